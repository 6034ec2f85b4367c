// From the first IR to the final one.

import { AlpError } from "../diagnostics/diagnostic.js";
import { compileError } from "../diagnostics/report.js";
import type { Module } from "../ir/operations.js";
import { type OptimiseOptions, optimise } from "../optimize/index.js";
import { type Input, verified } from "./input.js";
import type { CompileOptions, Pass } from "./options.js";

export interface Stages extends Input {
  /** The module after each of the caller's own passes. */
  readonly custom: ReadonlyMap<string, Module>;
  /** What the built-in passes start from. Optimising it again with `settings` shows the stages between. */
  readonly prepared: Module;
  readonly settings: OptimiseOptions;
  readonly final: Module;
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
