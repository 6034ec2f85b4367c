// Integers add in any order, so a stencil's sum can be taken column by column. A window then keeps each column.
//
//   a(j - 1) + a(j) + b(j - 1) + b(j)      ⟶      (a(j - 1) + b(j - 1)) + (a(j) + b(j))

import { isInteger } from "../../ir/element.js";
import { add } from "../terms/build.js";
import { type Rewrite, rewriter } from "../terms/rewrite.js";
import { isClosed, numberOf, type Term } from "../terms/term.js";

const MOST_ADDENDS = 64;

function addendsOf(sum: Term): Term[] {
  const addends = [sum];
  for (let at = 0; at < addends.length && addends.length <= MOST_ADDENDS; )
    if (addends[at].op === "add") addends.splice(at, 1, ...addends[at].args);
    else at++;
  return addends;
}

/** The row and the constant offset of an element that is loaded, and at most converted. */
function placeOf(term: Term): { row: number; offset: number } | undefined {
  if (term.op !== "load") return term.op === "convert" ? placeOf(term.args[0]) : undefined;
  const [address] = term.args;
  const offset = address.op === "add" ? numberOf(address.args[1]) : undefined;
  return offset === undefined ? { row: address.id, offset: 0 } : { row: address.args[0].id, offset };
}

function byColumns(sum: Term): Term {
  if (sum.op !== "add" || !isInteger(sum.lane)) return sum;
  const placed = addendsOf(sum).map((term) => ({ term, place: placeOf(term) }));
  const columns = new Map<number | undefined, Term[]>();
  for (const { term, place } of placed.toSorted((a, b) => (a.place?.row ?? 0) - (b.place?.row ?? 0)))
    columns.set(place?.offset, [...(columns.get(place?.offset) ?? []), term]);
  const tall = [...columns].filter(([offset, terms]) => offset !== undefined && terms.length > 1);
  return tall.length < 2 ? sum : [...columns.values()].map((terms) => terms.reduce(add)).reduce(add);
}

/** For terms whose addresses are regrouped. */
export function columnGrouper(): Rewrite {
  return rewriter((term) => !isClosed(term) && term.op !== "load" && term.op !== "loop", byColumns);
}
