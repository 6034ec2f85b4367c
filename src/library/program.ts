// A compiled program: one that runs, and can say how it was compiled.

import { emitWat, loadBinaryen } from "../backend-wasm/index.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { refuseOption } from "../diagnostics/report.js";
import type { Module } from "../ir/operations.js";
import type { Format } from "../ir/print.js";
import { type ExplainOptions, type Explanation, explain } from "../optimize/explain/index.js";
import type { Argument, ResidentArray, ScalarValue } from "../runtime/arrays.js";
import { instantiate, type Result, type Runnable } from "../runtime/index.js";
import { dumpStage, stageNames } from "./dumps.js";
import { type Input, readInput } from "./input.js";
import type { CompileOptions } from "./options.js";
import { runPasses, type Stages } from "./stages.js";
import { generate, loadableCode, loopsFor } from "./targets.js";

/**
 * Takes its arguments by position, and gives its result, or an array of them if there are several.
 * Only the source knows which, so the caller may name the type: `const [u, total]: [AlpArray, number] = f(x)`.
 */
export type Entry<Value> = <Results extends Value | Value[] = Value & Value[]>(
  ...args: (Argument | undefined)[]
) => Results;

export interface Program extends Omit<Runnable, "functions" | "resident"> {
  readonly functions: Readonly<Record<string, Entry<Result>>>;
  /** The same functions, whose array results stay in the runtime's memory. */
  readonly resident: Readonly<Record<string, Entry<ScalarValue | ResidentArray>>>;
  readonly warnings: readonly Diagnostic[];
  /** What `dump` can show, in the order of compilation. */
  readonly stages: readonly string[];
  dump(stage: string, format?: Format): string;
  /** How each place that moves data was lowered, and why. */
  explain(options?: ExplainOptions): Explanation;
}

/** Without `showsWat`, Binaryen stays unloaded. */
export async function dumper(stages: Stages, showsWat: boolean): Promise<Program["dump"]> {
  const binaryen = showsWat ? await loadBinaryen() : undefined;
  const wat = (): string =>
    binaryen ? emitWat(binaryen, loopsFor(stages.final, "wasm")) : ";; The target is JavaScript.";
  return (stage, format = "text") => {
    if (stage === "wat" && !showsWat) refuseOption(`the stage 'wat' needs the target "wasm"`);
    return dumpStage(stages, stage, format, wat);
  };
}

export async function load(input: Input, options: CompileOptions): Promise<Program> {
  const { target = "wasm", threads, maxMemory } = options;
  const stages = runPasses(input, options);
  const compiled = await generate(stages.final, target);
  const runnable = await instantiate(compiled.manifest, loadableCode(compiled), { threads, maxMemory });
  const explained = { prepared: stages.prepared, final: stages.final, kernelCounts: compiled.kernelCounts };
  return {
    ...(runnable as Runnable & Pick<Program, "functions" | "resident">),
    warnings: stages.warnings,
    stages: stageNames(stages).filter((stage) => stage !== "wat" || target === "wasm"),
    dump: await dumper(stages, target === "wasm"),
    explain: (explainOptions = {}) => explain(explained, explainOptions),
  };
}

/** Compiles ALP source, a dump of IR or an IR module, and loads it. */
export async function compile(input: string | Module, options: CompileOptions = {}): Promise<Program> {
  return load(await readInput(input, options), options);
}
