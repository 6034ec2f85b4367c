// The last rewriting of a loop's actions: addresses step, and what a check has established needs no guard after it.
// A load that has lost its guard is safe only behind the check, so no later rewriting may let it leave the loop.

import { and, conjuncts, load, not } from "../terms/build.js";
import { type Rewrite, regroup, rewriter } from "../terms/rewrite.js";
import { dependsOn, isClosed, type Term, truth } from "../terms/term.js";
import { type Action, mapAction, mapActions } from "./actions.js";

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

/** A load keeps its guard if that is all that ties it to the position. */
function trusting(known: ReadonlyMap<Term, Term>): Rewrite {
  return rewriter(
    (term) => !isClosed(term),
    (term, original) => {
      const isLoosened = original.op === "load" && original.free.some((each) => !dependsOn(term, each));
      return isLoosened ? original : (known.get(original) ?? known.get(term) ?? term);
    },
  );
}

function trustChecks(actions: readonly Action[]): Action[] {
  const known = new Map<Term, Term>();
  let simplify = (term: Term): Term => term;
  return actions.map((original) => {
    const action = mapAction(original, simplify);
    const facts = action.kind === "check" ? conjuncts(action.holds).flatMap(consequences) : [];
    for (const [term, equal] of facts) known.set(term, equal);
    if (facts.length > 0) simplify = trusting(known);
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

export function readyToWrite(actions: readonly Action[], counter: Term): Action[] {
  return trustChecks(withSteppingAddresses(actions, counter));
}
