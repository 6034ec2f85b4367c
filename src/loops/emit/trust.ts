// What a check has established needs no guard in the actions after it.

import { and, conjuncts, not } from "../terms/build.js";
import { replacement } from "../terms/rewrite.js";
import { isClosed, type Term, truth } from "../terms/term.js";
import { type Action, mapAction } from "./actions.js";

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

export function trustChecks(actions: readonly Action[]): Action[] {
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
