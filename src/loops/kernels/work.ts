// A kernel as terms of its loops' counters, before it is dealt to threads and written as loops.

import type { Combiner } from "../../ir/scalar-functions.js";
import type { Shape } from "../../ir/types.js";
import { SCRATCH_BYTES } from "../../runtime/manifest.js";
import { type Action, mapActions } from "../emit/actions.js";
import type { Cell } from "../emit/code.js";
import { timePerPosition } from "../emit/costs.js";
import type { Target } from "../loop-ir.js";
import { mul } from "../terms/build.js";
import { type Lane, machineType } from "../terms/lanes.js";
import { substitution } from "../terms/rewrite.js";
import { symbol, type Term } from "../terms/term.js";
import { volumeOf } from "../unit/host.js";
import type { Partition } from "./partitions.js";
import type { Running, RunningScan } from "./reductions.js";

/** The target of a send that combines. Each block of senders but the first gets a private copy. */
export interface Bins {
  readonly combine: Combiner;
  readonly lane: Lane;
  readonly target: Term;
  readonly size: Term;
  /** The placeholder through which the stores reach their block's copy. */
  readonly own: Term;
  /** Brings a combined value back into the element type's range. */
  readonly wrap: (value: Term) => Term;
}

export interface Work {
  readonly purpose: string;
  readonly domain: Shape;
  /** One for each looped axis of the domain. Its bound is the axis's extent. */
  readonly counters: readonly Term[];
  readonly extents: readonly Term[];
  /** The axes of the loops, outermost first. */
  readonly order: readonly number[];
  /** Whether positions must be visited one at a time, in that order. */
  readonly sequential: boolean;
  /** Shows when a sequential kernel's blocks may still run at once. */
  readonly partition?: Partition;
  readonly scanAxis?: number;
  readonly scans: readonly RunningScan[];
  /** Checks and iterations, in the order in which they fail. */
  readonly steps: readonly Action[];
  readonly totals: readonly Running[];
  readonly stores: readonly Action<"store">[];
  readonly bins: readonly Bins[];
  /** The placeholder for where stores that are not wanted go. */
  readonly waste: Term;
}

/** The end of a thread's scratch space takes the stores that are not wanted. Traversals have the rest. */
export const USABLE_SCRATCH = SCRATCH_BYTES - 64;

export function innermost({ counters, order }: Work): Term {
  return counters[order[order.length - 1]];
}

export function scanActions(scans: readonly RunningScan[], cells: readonly Cell[]): Action[] {
  return scans.map((scan, index) => ({ ...scan, kind: "scan", cell: cells[index] }));
}

export function totalActions(totals: readonly Running[], cells: readonly Cell[]): Action[] {
  return totals.map((total, index) => ({ ...total, kind: "accumulate", cell: cells[index] }));
}

/** Rough nanoseconds, as a double. It depends on the sizes alone. */
export function timeOf(target: Target, work: Work): Term {
  const cells = (all: readonly Running[]): Cell[] =>
    all.map(({ value: { lane } }) => ({
      lane,
      local: { kind: "local", type: machineType(lane), name: "", mutable: true },
    }));
  const actions = [
    ...scanActions(work.scans, cells(work.scans)),
    ...work.steps,
    ...totalActions(work.totals, cells(work.totals)),
    ...work.stores,
  ];
  const fixed = [
    ...work.counters.filter((counter) => counter !== innermost(work)),
    ...work.bins.map((bins) => bins.own),
    work.waste,
  ];
  const inRow = substitution(fixed.map((each) => [each, symbol("i32", "", each.bound)]));
  return mul(volumeOf(work.extents), timePerPosition(target, mapActions(actions, inRow), innermost(work)));
}
