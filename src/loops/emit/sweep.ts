// The innermost loop. Each run gets the fastest code that is valid for it, and plain scalar code takes what is left.

import { and, conjuncts, eq, load, lt, not, or, sub } from "../terms/build.js";
import { regroup, replacement, rewriter, substitution } from "../terms/rewrite.js";
import { dependsOn, isClosed, isTrue, subterms, type Term, truth } from "../terms/term.js";
import { type Action, mapAction, mapActions, perform, termsOf } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { estimate, followsCounter } from "./costs.js";
import { foldMerger, foldOrderer, foldParts, isFold } from "./loop-parts.js";
import { endOfRun, findRun, likelyCase } from "./runs.js";
import { vectorLoop } from "./vector-loop.js";
import { findWindows } from "./windows.js";

/** A body with more terms than this is not copied for the sake of its likely case. */
const LARGEST_SPECIALISED = 150;
const SCALAR_WINDOW = 4;

/** What a true condition says of bounds. One that is the same throughout the loop may guard a load ahead of it. */
function consequences(fact: Term): [Term, Term][] {
  const isBound = (term: Term): boolean => term.op === "within" && !isClosed(term);
  if (isBound(fact)) return [[fact, truth(true)]];
  const side = fact.op === "or" ? fact.args.findIndex(isBound) : -1;
  if (side < 0) return [];
  const mask = not(fact.args[1 - side]);
  const guard = and(mask, fact.args[side]);
  return guard.op === "and" ? [[guard, mask]] : [];
}

/** What a check has established needs no guard in the actions after it. */
function trustChecks(actions: readonly Action[]): Action[] {
  const known = new Map<Term, Term>();
  let simplify = (term: Term): Term => term;
  return actions.map((original) => {
    const action = mapAction(original, simplify);
    const facts = action.kind === "check" ? conjuncts(action.holds).flatMap(consequences) : [];
    for (const [term, equal] of facts) known.set(term, equal);
    if (facts.length > 0) simplify = replacement(known);
    return action;
  });
}

function withSteppingAddresses(actions: readonly Action[], counter: Term): Action[] {
  const regrouped = mapActions(
    actions,
    rewriter(
      (term) => dependsOn(term, counter),
      (term) => (term.op === "load" ? load(term.lane, regroup(term.args[0], counter), term.args[1]) : term),
    ),
  );
  return regrouped.map((action) =>
    action.kind === "store" ? { ...action, address: regroup(action.address, counter) } : action,
  );
}

export function scalarLoop(code: Code, counter: Term, position: Cell, end: Term, actions: readonly Action[]): void {
  const stepping = withSteppingAddresses(actions, counter);
  code.advance(
    position,
    end,
    1,
    (index) => perform(code, mapActions(stepping, substitution([[counter, index]]))),
    counter.bound,
  );
}

/** The scalar loop of a target that has no faster one. */
function slidingLoop(code: Code, counter: Term, position: Cell, end: Term, given: readonly Action[]): void {
  const { windows, actions } = findWindows(withSteppingAddresses(given, counter), counter, () => SCALAR_WINDOW);
  if (windows.length === 0) return scalarLoop(code, counter, position, end, given);
  const first = code.read(position, true);
  const cells = windows.map((window) => window.initially(first, end).map((value) => code.cell(value, "earlier")));
  const turn = (index: Term): void => {
    const held = cells.map((row) => row.map((cell) => code.read(cell)));
    const earlier = windows.flatMap((window, at) =>
      window.earlier.map((name, back) => [name, held[at][back]] as const),
    );
    const instantiate = substitution([[counter, index], ...earlier]);
    windows.forEach(({ value }, at) => {
      const values = [instantiate(value), ...held[at]];
      cells[at].forEach((cell, back) => void code.write(cell, values[back]));
    });
    perform(code, mapActions(actions, instantiate));
  };
  code.advance(position, end, 1, turn, counter.bound);
}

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
export function prefersInnerVectors({ target }: Code, actions: readonly Action[], counter: Term): boolean {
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

/** Performs actions for each value of a counter from `from` up to `end`. It is their only placeholder. */
export function sweep(
  code: Code,
  counter: Term,
  from: Term,
  end: Term,
  given: readonly Action[],
  mayReorder = true,
): void {
  const merged = trustChecks(mapActions(given, foldMerger(given.flatMap(termsOf))));
  const vectorises = code.target.simd && mayReorder && !prefersInnerVectors(code, merged, counter);
  const actions = vectorises ? mapActions(merged, foldOrderer(counter)) : merged;
  const position = code.cell(from, counter.name ?? "i");
  const target = { ...code.target, simd: vectorises };

  const fastLoop = (body: readonly Action[], runEnd: Term, onlyVectors: boolean): void => {
    const { width } = estimate(target, body, counter);
    if (width > 1) coverWithVectors(code, counter, position, runEnd, width, withSteppingAddresses(body, counter));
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
    code.when(requires, () =>
      code.when(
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
    scalarLoop(code, counter, position, runEnd, actions);
  };
  if (findRun(actions, counter, from).reaches.length === 0) oneRun(from);
  else
    code.whilst(
      () => lt(code.read(position), end),
      () => oneRun(code.read(position, true)),
    );
}
