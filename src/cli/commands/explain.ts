import { readInput } from "../../library/input.js";
import { runPasses } from "../../library/stages.js";
import { loopsFor } from "../../library/targets.js";
import { explain } from "../../optimize/explain/index.js";
import { MACHINES } from "../../optimize/explain/machines.js";
import { MOST_NODES } from "../../optimize/explain/options.js";
import { formatExplanation } from "../explanation.js";
import {
  assignments,
  type CommonFlags,
  chooseEntry,
  compileOptions,
  oneOf,
  scalarValue,
  wholeNumber,
} from "../flags.js";
import { readSource } from "../sources.js";
import { paintFor, print, report } from "../terminal.js";

export interface ExplainFlags extends CommonFlags {
  readonly entry?: string;
  readonly size?: readonly string[];
  readonly nodes?: string;
  readonly machine?: string;
  readonly json?: boolean;
}

export async function explainCommand(file: string, moreSizes: readonly string[], flags: ExplainFlags): Promise<void> {
  const options = await compileOptions(flags);
  const sizes = assignments([...(flags.size ?? []), ...moreSizes], "--size NAME=NUMBER");
  const machines = Object.keys(MACHINES) as (keyof typeof MACHINES)[];
  const question = {
    sizes: Object.fromEntries(sizes.map(([name, text]) => [name, Number(scalarValue(`--size ${name}`, text))])),
    nodes: flags.nodes === undefined ? undefined : wholeNumber("--nodes", flags.nodes, 1, MOST_NODES),
    machine: flags.machine === undefined ? undefined : oneOf("--machine", flags.machine, machines),
  };
  const { text, ...place } = await readSource(file);
  const { prepared, final, warnings } = runPasses(await readInput(text, { ...options, ...place }), options);
  report(warnings);
  const entry = chooseEntry(final.functions, flags.entry).name;
  const { kernelCounts } = loopsFor(final, options.target ?? "wasm");
  const explanation = explain({ prepared, final, kernelCounts }, { ...question, entry });
  print(flags.json ? JSON.stringify(explanation, null, 2) : formatExplanation(explanation, paintFor(process.stdout)));
}
