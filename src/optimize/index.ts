// The optimiser's table of contents, and the manager that runs it.

import { AlpError } from "../diagnostics/diagnostic.js";
import { internal } from "../diagnostics/report.js";
import type { Module } from "../ir/operations.js";
import { verify } from "../ir/verify.js";
import type { BuiltInPass, Level } from "./pass.js";
import { batchCommunication } from "./passes/batch-communication.js";
import { composeShifts } from "./passes/compose-shifts.js";
import { fuseKernels } from "./passes/fuse-kernels.js";
import { hoistInvariants } from "./passes/hoist-invariants.js";
import { localiseLoops } from "./passes/localise-loops.js";
import { lowerIndexing } from "./passes/lower-indexing.js";
import { mergeTurns } from "./passes/merge-turns.js";
import { planBuffers } from "./passes/plan-buffers.js";
import { proveChecks } from "./passes/prove-checks.js";
import { simplify } from "./passes/simplify.js";
import { widenUpdates } from "./passes/widen-updates.js";

export const PASSES: readonly BuiltInPass[] = [
  simplify,
  proveChecks,
  lowerIndexing,
  widenUpdates,
  composeShifts,
  hoistInvariants,
  mergeTurns,
  localiseLoops,
  fuseKernels,
  batchCommunication,
  planBuffers,
];

export interface OptimiseOptions {
  readonly level: Level;
  readonly disabled?: readonly string[];
  /** Whether to verify the IR after every pass. */
  readonly verifyEach?: boolean;
  /** Told of the module after each pass, and of each rewrite that a pass makes. */
  readonly afterPass?: (pass: string, module: Module) => void;
  readonly onRewrite?: (pass: string, rewrite: string) => void;
}

function blaming<T>(pass: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof AlpError)) throw error;
    return internal(`the pass '${pass}' made invalid IR: ${error.message}`);
  }
}

export function optimise(module: Module, options: OptimiseOptions, passes = PASSES): Module {
  const { level, disabled = [], verifyEach, afterPass, onRewrite } = options;
  const chosen = passes.filter((pass) => pass.level === 0 || (pass.level <= level && !disabled.includes(pass.name)));
  return chosen.reduce((before, pass) => {
    const after = blaming(pass.name, () => {
      const result = {
        sources: before.sources,
        functions: before.functions.map((func) => pass.run(func, (rewrite) => onRewrite?.(pass.name, rewrite))),
      };
      if (verifyEach) verify(result);
      return result;
    });
    afterPass?.(pass.name, after);
    return after;
  }, module);
}
