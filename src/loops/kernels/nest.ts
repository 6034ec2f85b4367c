// The loops around a sweep.

import { type Action, mapActions } from "../emit/actions.js";
import type { Code } from "../emit/code.js";
import { sweep } from "../emit/sweep.js";
import { add, eq, min, select, sub } from "../terms/build.js";
import { substitution } from "../terms/rewrite.js";
import { int, type Term, truth } from "../terms/term.js";
import type { Range } from "../unit/launch.js";

/** One way to visit the positions of some ranges, which has one for each of the kernel's counters. */
export interface Traversal {
  /** The fewest positions along an axis that are worth a call. */
  readonly granule: number;
  write(code: Code, ranges: readonly Range[], actions: readonly Action[], scratch: Term): void;
}

/** The values of the counters whose loops are open. */
export type Bindings = readonly (readonly [Term, Term])[];

const ENDLESS = 0x7fffffff;

function stretches(code: Code, { first, end }: Range, length: Term, step: Term, body: (range: Range) => void): void {
  code.count(
    "start",
    first,
    end,
    (start) => body({ first: start, end: code.let(add(start, min(sub(end, start), length)), "stop", true) }),
    step,
  );
}

/** Visits the unbroken stretches of a range, cut to some length if one is given. */
export function forEachSpan(code: Code, range: Range, longest: number | undefined, body: (span: Range) => void): void {
  const cut = (span: Range): void => (longest ? stretches(code, span, int(longest), int(longest), body) : body(span));
  if (!range.cyclic) cut(range);
  else {
    const { run, stride } = range.cyclic;
    // The runs of a lone node touch.
    const touch = eq(stride, run);
    stretches(code, range, select(touch, ENDLESS, run), select(touch, ENDLESS, stride), cut);
  }
}

/** Visits each position of some axes, the first outermost. */
export function forEachPosition(
  code: Code,
  counters: readonly Term[],
  ranges: readonly Range[],
  axes: readonly number[],
  body: (bindings: Bindings) => void,
  outer: Bindings = [],
): void {
  if (axes.length === 0) body(outer);
  else {
    const counter = counters[axes[0]];
    const inner = (index: Term): void =>
      forEachPosition(code, counters, ranges, axes.slice(1), body, [...outer, [counter, index]]);
    forEachSpan(code, ranges[axes[0]], undefined, ({ first, end }) =>
      code.advance(code.cell(first, counter.name ?? ""), end, 1, inner, counter.bound),
    );
  }
}

export function sweepSpan(
  code: Code,
  counter: Term,
  { first, end }: Range,
  actions: readonly Action[],
  bindings: Bindings,
  longest?: number,
): void {
  sweep(code, counter, first, end, mapActions(actions, substitution(bindings)), { longest });
}

export function store(address: Term, value: Term): Action<"store"> {
  return { kind: "store", address, value, guard: truth(true) };
}
