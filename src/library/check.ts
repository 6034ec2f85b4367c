import { AlpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Module } from "../ir/operations.js";
import { readInput } from "./input.js";
import type { CompileOptions } from "./options.js";

/** A program's errors and warnings. It is neither optimised nor run, and Binaryen is not loaded. */
export async function check(input: string | Module, options: CompileOptions = {}): Promise<readonly Diagnostic[]> {
  try {
    return (await readInput(input, options)).warnings;
  } catch (error) {
    if (error instanceof AlpError) return error.diagnostics;
    throw error;
  }
}
