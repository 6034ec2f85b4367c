// A kernel that uses its coordinates only to walk whole arrays in order needs one loop, however many axes it has.
// Short rows then cost nothing.
//
//   y(i · m + j) := x(i · m + j)      ⟶      y(k) := x(k), for k < n · m

import { defaultLayout, sameLayout } from "../../ir/layout.js";
import { extentsOf, makeShape } from "../../ir/types.js";
import { type Action, mapAction, mapActions, termsOf } from "../emit/actions.js";
import { mul } from "../terms/build.js";
import { linearIn, substitution } from "../terms/rewrite.js";
import { dependsOn, int, isTrue, placeholder, subterms, type Term } from "../terms/term.js";
import type { Work } from "./work.js";

/** Whether an address moves as far for one step of an axis as for all the steps of the next one in. */
function walksInOrder({ counters, extents, order }: Work, address: Term): boolean {
  const strides = order.map((axis) => linearIn(address, counters[axis])?.stride);
  const unit = strides[order.length - 1];
  const expected = (place: number): Term =>
    mul(
      order.slice(place + 1).reduce((volume, axis) => mul(volume, extents[axis]), int(1)),
      unit as Term,
    );
  return unit?.op === "constant" && strides.every((stride, place) => stride === expected(place));
}

export function flattened(work: Work): Work {
  const { domain, counters, extents, order, steps, stores, totals } = work;
  const isPlain = sameLayout(domain.layout, defaultLayout(domain.frame.length));
  // A check ranks its failures in row-major order.
  const keepsOrder = steps.length === 0 || order.every((axis, place) => axis === place);
  if (counters.length < 2 || work.scans.length > 0 || !isPlain || !keepsOrder) return work;

  const walks = new Set<Term>();
  const varies = (term: Term): boolean => counters.some((counter) => dependsOn(term, counter));
  const isWalk = (term: Term): boolean => term.lane === "i32" && walksInOrder(work, term);
  const shown = steps.flatMap((step) => (step.kind === "check" ? step.values : []));
  const roots = [...[...steps, ...stores].flatMap(termsOf), ...shown, ...totals.map(({ value }) => value)];
  const terms = subterms(roots, (term) => varies(term) && !(isWalk(term) && walks.add(term)));
  // An array with all these positions shows that their number is an integer.
  const accesses = [
    ...terms.filter(({ op }) => op === "load").map(({ args }) => args),
    ...stores.map(({ address, guard }) => [address, guard]),
  ];
  const spansArray = accesses.some(([address, guard]) => walks.has(address) && isTrue(guard));
  if (!spansArray || counters.some((counter) => terms.includes(counter))) return work;

  const volume = extents.reduce(mul);
  const flat = placeholder("i32", "k", volume);
  const inLine = substitution(order.map((axis, place) => [counters[axis], place === order.length - 1 ? flat : int(0)]));
  return {
    ...work,
    domain: makeShape(extentsOf(domain).slice(0, 1)),
    counters: [flat],
    extents: [volume],
    order: [0],
    steps: mapActions(steps, inLine),
    stores: stores.map((store) => mapAction(store, inLine) as Action<"store">),
    totals: totals.map((total) => ({ ...total, value: inLine(total.value) })),
  };
}
