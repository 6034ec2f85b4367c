// Splits a loop into runs, within each of which every condition on the counter has one value and every wrapped
// or clamped subscript is a plain offset. A stencil's interior is one such run, and each edge is another.
//
//   if j > 0 then x((j - 1) mod n) else 0      ⟶      if first > 0 then x((first - 1) mod n + j - first) else 0

import {
  abs,
  add,
  all,
  and,
  conjuncts,
  convert,
  eq,
  le,
  lt,
  min,
  mod,
  mul,
  not,
  rebuild,
  sub,
  within,
} from "../terms/build.js";
import { type Linear, linearIn, replacement, rewriter, substitution } from "../terms/rewrite.js";
import { dependsOn, int, isClosed, isTrue, numberOf, subterms, type Term, truth } from "../terms/term.js";
import { type Action, mapActions, termsOf } from "./actions.js";

export interface Run {
  /** The actions as they are throughout the run, provided that `requires` holds. */
  readonly actions: readonly Action[];
  readonly requires: (end: Term) => Term;
  /** Unsigned distances from the first position to the last that is like it in some respect. */
  readonly reaches: readonly Term[];
}

const INT_MIN = -(2 ** 31);
/** Below this period, finding the runs costs more than it saves. */
const SHORTEST_PERIOD = 32;

/** So few positions wrap that they need no fast code, and the others then have constant offsets. */
function isSlightShift({ stride, rest }: Linear): boolean {
  return numberOf(stride) === 1 && Math.abs(numberOf(rest) ?? Infinity) <= 4;
}

/** The least and greatest that a sum of the counter and a fold's counter is over that fold. */
function endsOfFold(sum: Term, counter: Term): Term[] | undefined {
  const inner = sum.free.find((each) => each !== counter);
  const count = inner?.bound;
  if (sum.free.length !== 2 || !inner || typeof count !== "object" || !isClosed(count)) return undefined;
  const [own, step] = [counter, inner]
    .map((each) => linearIn(sum, each)?.stride)
    .map((stride) => stride && numberOf(stride));
  if (Math.abs(own ?? 0) !== 1 || Math.abs(step ?? 0) !== 1) return undefined;
  const ends = [int(0), sub(count, 1)].map((end) => substitution([[inner, end]])(sum));
  return step === 1 ? ends : ends.reverse();
}

/** The terms that addresses are computed from. */
function addressParts(actions: readonly Action[], counter: Term): Set<Term> {
  const loads = subterms(actions.flatMap(termsOf), (term) => dependsOn(term, counter)).filter(
    (term) => term.op === "load",
  );
  const roots = [
    ...loads.flatMap((term) => term.args),
    ...actions.flatMap((action) => (action.kind === "store" ? [action.address] : [])),
  ];
  return new Set(subterms(roots, (term) => dependsOn(term, counter) && term.op !== "load"));
}

/** The run that begins at `first`. */
export function findRun(actions: readonly Action[], counter: Term, first: Term): Run {
  const inAddress = addressParts(actions, counter);
  const reaches = new Set<Term>();
  const requirements: ((end: Term) => Term)[] = [];
  const at = ({ stride, rest }: Linear, position: Term): Term => add(rest, mul(position, stride));
  /** Ends the run before the value, which moves by one at each step, passes from `boundary - 1` to `boundary` or back. */
  const stopAt = (linear: Linear, ...boundaries: (Term | number)[]): void => {
    for (const boundary of boundaries)
      reaches.add(
        convert(
          numberOf(linear.stride) === 1 ? sub(sub(boundary, at(linear, first)), 1) : sub(at(linear, first), boundary),
          "u32",
        ),
      );
  };

  /** A comparison that also moves with a fold's counter has one value if it has that at both ends of the fold. */
  const settleAcrossFold = (term: Term, side: number): Term => {
    const ends = endsOfFold(term.args[side], counter);
    const isOrder = term.op === "lt" || term.op === "le";
    if (!ends || !(isOrder || (term.op === "within" && side === 0))) return term;
    const [atLow, atHigh] = ends.map((end) => settle(rebuild(term, term.args.with(side, end)), term));
    const [low, high] = ends.map(substitution([[counter, first]]));
    const holdsThroughout = isOrder ? and(eq(atLow, atHigh), le(low, high)) : and(atLow, atHigh);
    requirements.push(() => holdsThroughout);
    return isOrder ? atLow : truth(true);
  };

  const settle = (term: Term, original: Term): Term => {
    const { op, args } = term;
    if (args.length !== 2 || args[0].lane !== "i32" || isClosed(args[0]) === isClosed(args[1]) || op === "load")
      return term;
    const side = isClosed(args[0]) ? 1 : 0;
    const [moving, other] = [args[side], args[1 - side]];
    const linear = moving.free.length === 1 && moving.free[0] === counter ? linearIn(moving, counter) : undefined;
    if (!linear) return settleAcrossFold(term, side);
    const start = at(linear, first);
    const atStart = (): Term => rebuild(term, args.with(side, start));
    if (Math.abs(numberOf(linear.stride) ?? 0) !== 1) {
      if (op !== "within" || side === 1 || !inAddress.has(original)) return term;
      const cannotWrap = (end: Term): Term =>
        lt(mul(abs(convert(linear.stride, "f64")), convert(sub(sub(end, first), 1), "f64")), 2 ** 31);
      requirements.push((end) => all([atStart(), within(at(linear, sub(end, 1)), other), cannotWrap(end)]));
      return truth(true);
    }
    const overflow = moving === counter ? [] : [INT_MIN];
    if (op === "within" && side === 0) stopAt(linear, 0, other);
    else if (op === "eq") stopAt(linear, other, add(other, 1));
    else if (op === "lt" || op === "le")
      stopAt(linear, (op === "lt") === (side === 0) ? other : add(other, 1), ...overflow);
    else if (!inAddress.has(original)) return term;
    else if (op === "min" || op === "max") {
      stopAt(linear, op === "min" ? add(other, 1) : other, ...overflow);
      requirements.push(() => (op === "min" ? le(start, other) : le(other, start)));
      return moving;
    } else if (side !== 0) return term;
    else if (op === "mod" && other === counter.bound && isSlightShift(linear)) {
      stopAt(linear, 0, other);
      requirements.push(() => within(start, other));
      return moving;
    } else if ((op === "mod" || op === "div") && (numberOf(other) ?? SHORTEST_PERIOD) >= SHORTEST_PERIOD) {
      const wrapped = { stride: linear.stride, rest: sub(mod(start, other), mul(first, linear.stride)) };
      stopAt(wrapped, numberOf(linear.stride) === 1 ? other : 0);
      stopAt(linear, ...overflow);
      requirements.push(() => lt(0, other));
      return op === "mod" ? at(wrapped, counter) : atStart();
    } else return term;
    return atStart();
  };

  const settled = mapActions(
    actions,
    rewriter((term) => dependsOn(term, counter), settle),
  );
  const passed = settled.flatMap((action) => (action.kind === "check" && isClosed(action.holds) ? [action.holds] : []));
  return {
    actions: settled.filter((action) => action.kind !== "check" || !isClosed(action.holds)),
    requires: (end) => all([...passed, ...requirements.map((requirement) => requirement(end))]),
    reaches: [...reaches],
  };
}

/** Where a run ends, if the loop ends at `end`, which is past `first`. */
export function endOfRun({ reaches }: Run, first: Term, end: Term): Term {
  return add(add(convert(reaches.reduce(min, convert(sub(sub(end, first), 1), "u32")), "i32"), first), 1);
}

function isLikely({ op, args }: Term): boolean {
  if (op === "not") return !isLikely(args[0]);
  return op === "and" ? args.every(isLikely) : op === "or" ? args.some(isLikely) : op !== "eq";
}

/** The actions where each condition that is the same throughout the loop has its likely value, and what that assumes. */
export function likelyCase(actions: readonly Action[]): { actions: readonly Action[]; assumes: Term } {
  const terms = subterms(actions.flatMap(termsOf), (term) => !isClosed(term)).filter((term) => !isClosed(term));
  const guards = [
    ...terms.flatMap((term) => (term.op === "load" ? [term.args[1]] : [])),
    ...actions.flatMap((action) => (action.kind === "store" ? [action.guard] : [])),
  ];
  const assumed = new Map<Term, Term>();
  let assumes = truth(true);
  const assume = (condition: Term, value: boolean): void => {
    if (condition.op === "constant" || assumed.has(condition)) return;
    if (condition.op === "not") return assume(condition.args[0], !value);
    if (condition.op === (value ? "and" : "or")) return condition.args.forEach((part) => void assume(part, value));
    assumed.set(condition, truth(value));
    assumes = and(assumes, value ? condition : not(condition));
  };
  for (const part of guards.flatMap(conjuncts)) if (isClosed(part)) assume(part, true);
  for (const term of terms) {
    const condition = term.op === "select" && isClosed(term.args[0]) ? replacement(assumed)(term.args[0]) : undefined;
    if (condition) assume(condition, isLikely(condition));
  }
  return { actions: isTrue(assumes) ? actions : mapActions(actions, replacement(assumed)), assumes };
}
