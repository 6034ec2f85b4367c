import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { refuseOption } from "../diagnostics/report.js";
import type { Module } from "../ir/operations.js";
import { readInput } from "./input.js";
import type { CompileOptions } from "./options.js";
import { runPasses } from "./stages.js";
import { generate } from "./targets.js";

export interface EmittedFile {
  /** Named after the option `filename`: `heat.mjs` for `src/heat.alp`. */
  readonly name: string;
  readonly content: string | Uint8Array<ArrayBuffer>;
}

export interface Emitted {
  readonly files: readonly EmittedFile[];
  readonly warnings: readonly Diagnostic[];
}

/** A file's name without its folder and extension. What has no file, such as `<stdin>`, is called `program`. */
function stemOf(filename = ""): string {
  return filename.replace(/^(.*[/\\]|<.*>$)/s, "").replace(/(?<=.)\.[^.]*$/s, "") || "program";
}

/** The files of a module that runs without alpc. Nothing is written or loaded. */
export async function emit(
  input: string | Module,
  options: Omit<CompileOptions, "threads" | "maxMemory"> = {},
): Promise<Emitted> {
  const { final, warnings } = runPasses(await readInput(input, options), options);
  const { threads, maxMemory } = options as CompileOptions;
  if ((threads ?? maxMemory) !== undefined)
    refuseOption("'threads' and 'maxMemory' are not part of a generated module", "pass them to its load()");
  const { manifest, code } = await generate(final, options.target ?? "wasm");
  // These hold the runtime's text, which a program that only compiles need not download.
  const { moduleText, declarationsText } = await import("../package/index.js");
  const stem = stemOf(options.filename);
  const files = [
    ...(typeof code === "string" ? [] : [{ name: `${stem}.wasm`, content: code.wasm }]),
    { name: `${stem}.mjs`, content: moduleText(manifest, code) },
    { name: `${stem}.d.mts`, content: declarationsText(manifest) },
  ];
  return { files, warnings };
}
