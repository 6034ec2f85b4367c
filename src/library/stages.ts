// The stages up to the final IR.

import { AlpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { compileError, refuseOption } from "../diagnostics/report.js";
import type { Resolver } from "../frontend/files.js";
import type { Supplied } from "../frontend/index.js";
import type { Statement } from "../frontend/syntax/ast.js";
import type { Scalar } from "../ir/element.js";
import type { Module } from "../ir/operations.js";
import { isIrText, parse } from "../ir/read/index.js";
import { verify } from "../ir/verify.js";
import { type OptimiseOptions, optimise } from "../optimize/index.js";
import { type CompileOptions, checkOptions, type Pass } from "./options.js";

export interface Stages {
  /** There is none if the input was IR. */
  readonly syntax?: readonly Statement[];
  readonly warnings: readonly Diagnostic[];
  readonly initial: Module;
  /** The module after each of the caller's own passes. */
  readonly custom: ReadonlyMap<string, Module>;
  /** What the built-in passes start from. Optimising it again with `settings` shows the stages between. */
  readonly prepared: Module;
  readonly settings: OptimiseOptions;
  readonly final: Module;
}

export type Input = Pick<Stages, "syntax" | "warnings" | "initial">;

/** A whole number is an integer constant. */
export function asConstant(value: number | bigint | boolean): Scalar {
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? BigInt(value) : value;
}

function verified(module: Module, expected: string): Module {
  if (!Array.isArray(module?.functions)) throw compileError({ code: "invalid-ir", message: `expected ${expected}` });
  verify(module);
  return module;
}

function readIr(input: string | Module, { filename, constants, layouts }: CompileOptions): Module {
  const [name] = Object.keys({ ...constants, ...layouts });
  if (name !== undefined)
    refuseOption(`IR declares no constants or layouts, so '${name}' cannot be replaced`, "compile the source instead");
  return typeof input === "string" ? parse(input, filename) : verified(input, "source text or an IR module");
}

/** Takes ALP source, a dump of IR, or an IR module. */
export async function readInput(
  input: string | Module,
  options: CompileOptions,
  spliced?: ReadonlyMap<string, Supplied>,
): Promise<Input> {
  checkOptions(options);
  if (typeof input !== "string" || isIrText(input)) return { initial: readIr(input, options), warnings: [] };
  // Only source text needs the parser.
  const { translate } = await import("../frontend/index.js");
  const { filename = "<source>", constants = {}, layouts, resolve } = options;
  const { module, syntax, warnings } = await translate(input, {
    filename,
    constants: new Map(Object.entries(constants).map(([name, value]) => [name, asConstant(value)])),
    spliced,
    layouts,
    resolve: resolve && checkedResolver(resolve),
  });
  return { initial: module, syntax, warnings };
}

function checkedResolver(resolve: Resolver): Resolver {
  return async (specifier, importer) => {
    const found = await resolve(specifier, importer);
    if (found && (typeof found.file !== "string" || typeof found.source !== "string"))
      throw new TypeError("the 'resolve' option must give { file, source }, both strings, or undefined");
    return found;
  };
}

function runCustomPass(pass: Pass, module: Module): Module {
  try {
    return verified({ sources: module.sources, ...pass.run(module) }, "a module as its result");
  } catch (cause) {
    const { diagnostics } = cause instanceof AlpError ? cause : compileError({ code: "pass", message: String(cause) });
    const blamed = diagnostics.map((each) => ({ ...each, message: `the pass '${pass.name}' failed: ${each.message}` }));
    throw Object.assign(new AlpError("compile", blamed), { cause });
  }
}

export function runPasses(input: Input, { optimize = 2, disablePasses, passes = [] }: CompileOptions): Stages {
  const custom = new Map<string, Module>();
  let prepared = input.initial;
  for (const pass of passes) {
    prepared = runCustomPass(pass, prepared);
    custom.set(pass.name, prepared);
  }
  const settings = { level: optimize, disabled: disablePasses?.slice() };
  return { ...input, custom, prepared, settings, final: optimise(prepared, settings) };
}
