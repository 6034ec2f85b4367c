// Substitution, and the reading of an index as a linear function of a counter.

import { add, apply, mul, neg, rebuild, sub } from "./build.js";
import { dependsOn, int, isClosed, type Term } from "./term.js";

export type Rewrite = (term: Term) => Term;

/** Rewrites terms from the bottom up, each once. Those that `enters` refuses stay as they are. */
export function rewriter(enters: (term: Term) => boolean, change: (rebuilt: Term, original: Term) => Term): Rewrite {
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    if (!enters(term)) return term;
    let changed = done.get(term);
    if (!changed) {
      changed = change(rebuild(term, term.args.map(visit)), term);
      done.set(term, changed);
    }
    return changed;
  };
  return visit;
}

/** Puts terms in the place of placeholders. */
export function substitution(pairs: readonly (readonly [Term, Term])[]): Rewrite {
  const bindings = new Map(pairs);
  return rewriter(
    (term) => term.free.some((each) => bindings.has(each)),
    (term, original) => bindings.get(original) ?? term,
  );
}

/** Puts terms in the place of others, wherever these are or appear. */
export function replacement(replaced: ReadonlyMap<Term, Term>): Rewrite {
  const enters = (term: Term): boolean => !isClosed(term) || term.lane === "bool" || replaced.has(term);
  return rewriter(enters, (term, original) => replaced.get(original) ?? replaced.get(term) ?? term);
}

/** `stride · counter + rest`, modulo 2³², where neither part depends on the counter. */
export interface Linear {
  readonly stride: Term;
  readonly rest: Term;
}

const readings = new WeakMap<Term, Map<Term, Linear | undefined>>();

function readLinear(term: Term, counter: Term): Linear | undefined {
  if (term.lane !== "i32" || !["add", "sub", "neg", "mul"].includes(term.op)) return undefined;
  const [a, b] = term.args.map((arg) => linearIn(arg, counter));
  if (term.op === "neg") return a && { stride: neg(a.stride), rest: neg(a.rest) };
  if (!a || !b) return undefined;
  if (term.op !== "mul")
    return {
      stride: (term.op === "add" ? add : sub)(a.stride, b.stride),
      rest: (term.op === "add" ? add : sub)(a.rest, b.rest),
    };
  const [varying, factor] = dependsOn(term.args[0], counter) ? [a, term.args[1]] : [b, term.args[0]];
  return dependsOn(factor, counter)
    ? undefined
    : { stride: mul(varying.stride, factor), rest: mul(varying.rest, factor) };
}

export function linearIn(term: Term, counter: Term): Linear | undefined {
  if (!dependsOn(term, counter)) return { stride: int(0), rest: term };
  if (term === counter) return { stride: int(1), rest: int(0) };
  const known = readings.get(counter) ?? new Map<Term, Linear | undefined>();
  readings.set(counter, known);
  if (!known.has(term)) known.set(term, readLinear(term, counter));
  return known.get(term);
}

/** A sum, as the constant among its terms and the rest. */
function splitConstant(sum: Term, depth = 6): readonly [Term, Term] {
  const { op, args } = sum;
  if (op === "constant") return [int(0), sum];
  const distributes = op === "add" || op === "sub" || (op === "mul" && args[1].op === "constant");
  if (!distributes || depth === 0) return [sum, int(0)];
  const [a, b] = args.map((arg) => splitConstant(arg, depth - 1));
  return op === "mul" ? [mul(a[0], args[1]), mul(a[1], args[1])] : [apply(op, a[0], b[0]), apply(op, a[1], b[1])];
}

/** The same address, as a part for outside the counter's loop, a product, and a constant. */
export function regroup(address: Term, counter: Term): Term {
  const linear = linearIn(address, counter);
  if (!linear?.rest.free.every((each) => each.bound !== undefined)) return address;
  const [rest, offset] = splitConstant(linear.rest);
  return add(add(rest, mul(counter, linear.stride)), offset);
}
