// The innermost loop. Each run gets the fastest code that is valid for it, and plain scalar code takes what is left.

import { eq, lt, not, or, sub } from "../terms/build.js";
import { dependsOn, isClosed, isTrue, subterms, type Term, truth } from "../terms/term.js";
import { type Action, mapActions, termsOf } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { estimate, followsCounter } from "./costs.js";
import { foldMerger, foldOrderer, foldParts, isFold, outerFolds } from "./loop-parts.js";
import { endOfRun, findRun, likelyCase } from "./runs.js";
import { scalarLoop, slidingLoop } from "./scalar-loop.js";
import { readyToWrite } from "./trust.js";
import { vectorLoop } from "./vector-loop.js";

/** A body with more terms than this is not copied for the sake of its likely case. */
const LARGEST_SPECIALISED = 150;

/** Where doing a position twice does no harm, a last vector that overlaps the others leaves nothing to scalar code. */
function coverWithVectors(
  code: Code,
  counter: Term,
  position: Cell,
  end: Term,
  width: number,
  actions: readonly Action[],
): void {
  if (!actions.every((action) => action.kind === "store" && action.repeatable))
    return vectorLoop(code, counter, position, end, width, actions);
  code.repeat("overlap", (label) => {
    const start = code.read(position, true);
    vectorLoop(code, counter, position, end, width, actions);
    const reached = code.read(position, true);
    code.when(or(eq(reached, start), eq(reached, end)), () => code.leave(label));
    code.write(position, sub(end, width));
  });
}

/** Whether the folds in some actions read memory in order along their own counters, but not along this one. */
function prefersInnerVectors({ target }: Code, actions: readonly Action[], counter: Term): boolean {
  const terms = subterms(actions.flatMap(termsOf), (term) => dependsOn(term, counter));
  return terms
    .filter((term) => isFold(term) && dependsOn(term, counter) && !foldParts(term).ordered)
    .some((fold) => {
      const { counter: inner, elements } = foldParts(fold);
      const loads = subterms(elements, (term) => dependsOn(term, inner)).filter(
        (term) => term.op === "load" && dependsOn(term, inner),
      );
      const gathers = (along: Term): number =>
        loads.filter((term) => dependsOn(term.args[0], along) && !followsCounter(target, term, term.args[0], along))
          .length;
      return gathers(inner) < gathers(counter);
    });
}

interface SweepOptions {
  /** Whether totals may take their elements in another order. */
  readonly mayReorder?: boolean;
  /** A power of two that the number of positions does not exceed, so that no vector need be wider. */
  readonly longest?: number;
}

/** Performs actions for each value of a counter from `from` up to `end`. It is their only placeholder. */
export function sweep(
  code: Code,
  counter: Term,
  from: Term,
  end: Term,
  given: readonly Action[],
  { mayReorder = true, longest = Infinity }: SweepOptions = {},
): void {
  const merged = mapActions(given, foldMerger(given.flatMap(termsOf)));
  const vectorises = code.target.simd && mayReorder && !prefersInnerVectors(code, merged, counter);
  const actions = vectorises ? mapActions(merged, foldOrderer(counter)) : merged;
  const position = code.cell(from, counter.name ?? "i");
  const target = { ...code.target, simd: vectorises };

  // Once, for all runs and all their versions.
  for (const fold of outerFolds(actions.flatMap(termsOf)).filter(isClosed)) code.place(fold);

  const fastLoop = (special: readonly Action[], runEnd: Term, onlyVectors: boolean): void => {
    const body = readyToWrite(special, counter);
    const width = Math.min(estimate(target, body, counter).width, longest);
    if (width > 1) coverWithVectors(code, counter, position, runEnd, width, body);
    else if (!onlyVectors) slidingLoop(code, counter, position, runEnd, body);
  };
  const oneRun = (first: Term): void => {
    const run = findRun(actions, counter, first);
    const runEnd = run.reaches.length > 0 ? code.let(endOfRun(run, first, end), "runEnd", true) : end;
    const likely =
      estimate(target, run.actions, counter).size <= LARGEST_SPECIALISED || !vectorises
        ? likelyCase(run.actions)
        : { actions: run.actions, assumes: truth(true) };
    const requires = run.requires(runEnd);
    const isGeneral = run.reaches.length === 0 && isTrue(requires) && isTrue(likely.assumes);
    const guards = run.actions.map((action) =>
      action.kind === "store" && isClosed(action.guard) ? action.guard : truth(true),
    );
    const busy = guards.reduce(or, truth(false));
    code.vouching(requires, () =>
      code.vouching(
        likely.assumes,
        () => fastLoop(likely.actions, runEnd, isGeneral),
        () =>
          code.when(
            not(busy),
            () => code.write(position, runEnd),
            () => fastLoop(run.actions, runEnd, true),
          ),
      ),
    );
    scalarLoop(code, counter, position, runEnd, readyToWrite(actions, counter));
  };
  if (findRun(actions, counter, from).reaches.length === 0) oneRun(from);
  else
    code.whilst(
      () => lt(code.read(position), end),
      () => oneRun(code.read(position, true)),
    );
}
