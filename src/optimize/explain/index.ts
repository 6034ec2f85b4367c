// Explains an entry point: where its source moves data, what is left of that after fusion, and how much crosses
// between nodes.

import type { Module } from "../../ir/operations.js";
import type { ExplainedStep, ExplainOptions, Explanation, MachineName } from "./explanation.js";
import { Frames } from "./frames.js";
import { KnownValues } from "./known-values.js";
import { MACHINES } from "./machines.js";
import { checkOptions } from "./options.js";
import { findSites } from "./sites.js";
import { explainSteps } from "./steps.js";

export type * from "./explanation.js";

export interface Explainable {
  /** The module before and after the built-in passes. */
  readonly prepared: Module;
  readonly final: Module;
  /** For each function. */
  readonly kernelCounts: readonly number[];
}

function modelOf(machine: MachineName, steps: readonly ExplainedStep[]): Explanation["model"] {
  const times = steps.map(({ microseconds }) => microseconds ?? Number.NaN);
  const total = Math.round(times.reduce((a, b) => a + b, 0) * 10) / 10;
  return { machine, description: MACHINES[machine].description, microseconds: Number.isNaN(total) ? null : total };
}

export function explain({ prepared, final, kernelCounts }: Explainable, options: ExplainOptions = {}): Explanation {
  const index = checkOptions(final, options);
  const func = final.functions[index];
  const machine = options.machine && MACHINES[options.machine];
  const nodes = options.nodes ?? machine?.nodes;
  const known = new KnownValues(func, options.sizes ?? {});
  const frames = new Frames(known, nodes);
  func.body.parameters.forEach((parameter, slot) => void frames.add(parameter, func.inputs[slot].name));
  func.body.yields.forEach((result, slot) => void frames.add(result, func.outputs[slot]));
  const sites = findSites(prepared.functions[index], func, prepared.sources ?? new Map());
  const steps = explainSteps(func.body, { sites, frames, known, nodes, machine });
  return {
    entry: func.name,
    nodes: nodes ?? null,
    sites: sites.sites,
    steps,
    kernels: kernelCounts[index],
    frames: frames.all,
    missingSizes: [...new Set(func.inputs.map(({ name }) => name))].filter((name) => known.missing.has(name)),
    ...(options.machine && { model: modelOf(options.machine, steps) }),
  };
}
