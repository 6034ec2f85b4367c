// What a caller may ask of the compiler, and the checks that it makes sense.

import { refuseOption } from "../diagnostics/report.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { Resolver } from "../frontend/files.js";
import type { Module } from "../ir/operations.js";
import type { Level } from "../optimize/pass.js";
import type { LoadOptions } from "../runtime/index.js";
import type { TargetName } from "./targets.js";

/** A rewrite of the caller's own. Its result is verified. */
export interface Pass {
  readonly name: string;
  run(module: Module): Module;
}

export interface CompileOptions extends LoadOptions {
  /** The default is `"wasm"`. */
  readonly target?: TargetName;
  /** The default is 2. */
  readonly optimize?: Level;
  /** What errors call the source, and what its imports are relative to. */
  readonly filename?: string;
  /** New values for declared constants. */
  readonly constants?: Readonly<Record<string, number | bigint | boolean>>;
  /** New clauses for declared layouts. */
  readonly layouts?: Readonly<Record<string, string>>;
  readonly disablePasses?: readonly string[];
  /** These run first, in order. */
  readonly passes?: readonly Pass[];
  /** Reads imported files. Without it, only the standard library can be imported. */
  readonly resolve?: Resolver;
}

/** What an option must be, in words and as a test. */
type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const isScalar = (value: unknown): boolean => ["number", "bigint", "boolean"].includes(typeof value);
const isRecord = (value: unknown): value is object => Object.prototype.toString.call(value) === "[object Object]";
const isPass = (value: unknown): boolean => isText((value as Pass)?.name) && typeof (value as Pass).run === "function";

const RULES: Readonly<Record<keyof CompileOptions, Rule>> = {
  target: ['"wasm" or "js"', (value) => value === "wasm" || value === "js"],
  optimize: ["0, 1 or 2", (value) => value === 0 || value === 1 || value === 2],
  filename: ["a string", isText],
  constants: ["an object of numbers and booleans", (value) => isRecord(value) && Object.values(value).every(isScalar)],
  layouts: ["an object of strings", (value) => isRecord(value) && Object.values(value).every(isText)],
  disablePasses: ["an array of names", (value) => Array.isArray(value) && value.every(isText)],
  passes: ["an array of { name, run }", (value) => Array.isArray(value) && value.every(isPass)],
  resolve: ["a function", (value) => typeof value === "function"],
  threads: ["a whole number from 1 up", (value) => Number.isInteger(value) && (value as number) >= 1],
  maxMemory: ["a positive number of bytes", (value) => typeof value === "number" && value > 0],
};

export async function checkOptions(options: CompileOptions): Promise<void> {
  if (!isRecord(options)) refuseOption("the options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) refuseOption(`there is no option '${name}'`, didYouMean(name, Object.keys(RULES)));
    const [expected, accepts] = RULES[name as keyof CompileOptions];
    if (value === undefined || accepts(value)) continue;
    const given = isText(value) ? `, not "${value}"` : isScalar(value) ? `, not ${value}` : "";
    refuseOption(`the option '${name}' must be ${expected}${given}`);
  }
  const { disablePasses = [], passes = [] } = options;
  if (disablePasses.length + passes.length === 0) return;
  // This loads the optimiser, which merely checking a program does not need.
  const { checkDisabledPass, checkOwnPasses } = await import("./stage-names.js");
  disablePasses.forEach(checkDisabledPass);
  checkOwnPasses(passes);
}
