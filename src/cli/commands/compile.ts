// `alpc FILE`: writes a module, or prints a stage.

import { dirname, join, resolve } from "node:path";
import { emit } from "../../library/emit.js";
import { readInput } from "../../library/input.js";
import type { CompileOptions } from "../../library/options.js";
import { dumper } from "../../library/program.js";
import { FIXED_STAGES, PASS_NAMES } from "../../library/stage-names.js";
import { runPasses } from "../../library/stages.js";
import { fail, UsageError } from "../errors.js";
import { writeAtomically } from "../files/index.js";
import { type CommonFlags, compileOptions, oneOf } from "../flags.js";
import { showProgress } from "../progress.js";
import { readSource } from "../sources.js";
import { print, report } from "../terminal.js";

export interface CompileFlags extends CommonFlags {
  readonly outDir?: string;
  readonly dump?: string;
  readonly format?: string;
}

async function printStage(file: string, stage: string, formatName: string, options: CompileOptions): Promise<void> {
  oneOf("--dump", stage, [...FIXED_STAGES, ...PASS_NAMES]);
  const format = oneOf("--format", formatName, ["text", "json", "dot"]);
  if (format === "dot" && (stage === "wat" || stage === "js"))
    throw new UsageError(`the stage '${stage}' is code, and has no 'dot' format`);
  const { text, ...place } = await readSource(file);
  showProgress("compiling");
  const stages = runPasses(await readInput(text, { ...options, ...place }), options);
  const dump = await dumper(stages, stage === "wat" || stage === "all");
  const shown = dump(stage, format);
  report(stages.warnings);
  print(shown);
}

async function writeModule(file: string, folder: string, options: CompileOptions): Promise<void> {
  const { text, ...place } = await readSource(file);
  showProgress("compiling");
  const { files, warnings } = await emit(text, { ...options, ...place });
  report(warnings);
  const placed = files.map(({ name, content }) => ({ path: join(folder, name), content }));
  if (placed.some(({ path }) => resolve(path) === resolve(file)))
    fail(
      "file",
      `the module would overwrite its source, '${file}'`,
      "name the source .alp, or choose a folder with -o",
    );
  writeAtomically(placed);
}

export async function compileCommand(file: string, flags: CompileFlags): Promise<void> {
  const { dump, format, outDir } = flags;
  if (dump === undefined && format !== undefined) throw new UsageError("--format needs --dump");
  if (dump !== undefined && outDir !== undefined)
    throw new UsageError("--dump writes no file, so it takes no -o", "redirect its output: --dump ir > prog.air");
  const options = await compileOptions(flags);
  await (dump === undefined
    ? writeModule(file, outDir ?? dirname(file), options)
    : printStage(file, dump, format ?? "text", options));
}
