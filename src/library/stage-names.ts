// The names that options and flags may give to passes and stages.

import { refuseOption } from "../diagnostics/report.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { PASSES } from "../optimize/index.js";

/** The stages that are not named after a pass. */
export const FIXED_STAGES: readonly string[] = ["ast", "ir", "final", "wat", "js", "all"];

export const PASS_NAMES: readonly string[] = PASSES.map(({ name }) => name);

export function checkDisabledPass(name: string): void {
  const pass = PASSES.find((each) => each.name === name);
  if (!pass)
    refuseOption(`there is no pass '${name}'`, didYouMean(name, PASS_NAMES) ?? `they are ${PASS_NAMES.join(", ")}`);
  if (pass.level === 0) refuseOption(`the pass '${name}' is needed at every level, and cannot be disabled`);
}

export function checkOwnPasses(passes: readonly { readonly name: string }[]): void {
  const taken = new Set([...FIXED_STAGES, ...PASS_NAMES]);
  for (const { name } of passes) {
    if (taken.has(name)) refuseOption(`there is already a stage named '${name}'`, "give each pass a name of its own");
    taken.add(name);
  }
}
