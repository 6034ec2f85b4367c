// From what the caller gives to the first IR.

import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compileError, refuseOption } from "../diagnostics/report.js";
import type { Resolver } from "../frontend/files.js";
import type { Supplied } from "../frontend/index.js";
import type { Statement } from "../frontend/syntax/ast.js";
import type { Scalar } from "../ir/element.js";
import type { Module } from "../ir/operations.js";
import { isIrText, parse } from "../ir/read/index.js";
import { verify } from "../ir/verify.js";
import { type CompileOptions, checkOptions } from "./options.js";

export interface Input {
  /** There is none if the input was IR. */
  readonly syntax?: readonly Statement[];
  readonly warnings: readonly Diagnostic[];
  readonly initial: Module;
}

/** A whole number is an integer constant. */
export function asConstant(value: number | bigint | boolean): Scalar {
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? BigInt(value) : value;
}

export function verified(module: Module, expected: string): Module {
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
  await checkOptions(options);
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
