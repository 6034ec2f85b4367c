import { AlpError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { check } from "../../library/check.js";
import { EXIT } from "../errors.js";
import { type CommonFlags, compileOptions } from "../flags.js";
import { readSource } from "../sources.js";
import { print, report } from "../terminal.js";

export async function checkCommand(file: string, flags: CommonFlags & { readonly json?: boolean }): Promise<void> {
  const options = await compileOptions(flags);
  const diagnostics = await readSource(file).then(
    ({ text, ...place }) => check(text, { ...options, ...place }),
    (error): readonly Diagnostic[] => {
      if (error instanceof AlpError) return error.diagnostics;
      throw error;
    },
  );
  if (flags.json) print(JSON.stringify(diagnostics, null, 2));
  else report(diagnostics);
  if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = EXIT.failure;
}
