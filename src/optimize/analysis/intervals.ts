// Bounds on an integer array that follows from several coordinates, such as the `i + p` of a convolution. They are
// host arithmetic, in doubles.

import type { Builder } from "../../ir/build/builder.js";
import type { Op } from "../../ir/operations.js";
import { constant, definition, extentsOf, isArray, numberOf, type Value } from "../../ir/types.js";

/** If `exact` holds, each element is a number between the bounds, modulo 2³². */
interface Interval {
  readonly low: Value;
  readonly high: Value;
  readonly exact: readonly Value[];
}

const DEEPEST = 6;
const DEEPEST_MASK = 8;

const real = (value: number): Value => constant("f64", value);

function isBetween(b: Builder, { low, high, exact }: Interval, from: Value, end: Value): Value[] {
  return [...exact, b.map("ge", low, from), b.map("lt", high, end)];
}

function isUnwrapped(b: Builder, interval: Interval): Value[] {
  return isBetween(b, interval, real(-(2 ** 31)), real(2 ** 31));
}

function combine(b: Builder, { fn, args }: Op<"map">, x: Interval, y: Interval): Interval | undefined {
  const exact = [...x.exact, ...y.exact];
  if (fn === "add") return { low: b.map(fn, x.low, y.low), high: b.map(fn, x.high, y.high), exact };
  if (fn === "sub") return { low: b.map(fn, x.low, y.high), high: b.map(fn, x.high, y.low), exact };
  const unwrapped = (): Value[] => [x, y].flatMap((each) => isUnwrapped(b, each));
  if (fn === "min" || fn === "max")
    return { low: b.map(fn, x.low, y.low), high: b.map(fn, x.high, y.high), exact: unwrapped() };
  if (fn === "div" && (numberOf(args[1]) ?? 0) > 0) {
    const [low, high] = [x.low, x.high].map((bound) => b.map("floor", b.map("divide", bound, y.low)));
    return { low, high, exact: unwrapped() };
  }
  if (fn !== "mul" || args.every(isArray)) return undefined;
  const ends = [b.map(fn, x.low, y.low), b.map(fn, x.high, y.high)];
  const product = { low: b.map("min", ...ends), high: b.map("max", ...ends), exact: unwrapped() };
  return { ...product, exact: isBetween(b, product, real(-(2 ** 40)), real(2 ** 40)) };
}

/** What a mask says of a value wherever it holds: that it is at least, or at most, a host integer plus `shift`. */
interface Fact {
  readonly value: Value;
  readonly side: "low" | "high";
  readonly limit: Value;
  readonly shift: number;
}

function factsOf(mask: Value | undefined, depth = 0): Fact[] {
  const op = mask && depth <= DEEPEST_MASK ? definition(mask) : undefined;
  if (op?.kind !== "map") return [];
  if (op.fn === "and") return op.args.flatMap((arg) => factsOf(arg, depth + 1));
  if (!["lt", "le", "gt", "ge"].includes(op.fn) || op.args.every(isArray)) return [];
  const [value, limit] = isArray(op.args[0]) ? op.args : op.args.toReversed();
  const isBelow = op.fn.startsWith("l") === (value === op.args[0]);
  return [{ value, limit, side: isBelow ? "high" : "low", shift: op.fn.endsWith("t") ? (isBelow ? -1 : 1) : 0 }];
}

function narrowed(b: Builder, interval: Interval, { side, limit, shift }: Fact): Interval {
  const bound = b.map("add", b.convert(limit, "f64"), real(shift));
  return {
    ...interval,
    [side]: b.map(side === "low" ? "max" : "min", interval[side], bound),
    exact: isUnwrapped(b, interval),
  };
}

/** A host condition under which an index lies within an extent wherever a mask holds. */
export function surelyWithin(b: Builder, index: Value, extent: Value, mask: Value | undefined): Value | undefined {
  const facts = factsOf(mask);
  const analyse = (value: Value, depth: number): Interval | undefined => {
    const op = definition(value);
    if (!isArray(value)) return { low: b.convert(value, "f64"), high: b.convert(value, "f64"), exact: [] };
    if (op?.kind === "coord")
      return { low: real(0), high: b.map("sub", b.convert(extentsOf(op.shape)[op.axis], "f64"), real(1)), exact: [] };
    if (op?.kind === "fill" || op?.kind === "recast") return intervalOf(op.source, depth + 1);
    if (op?.kind !== "map" || op.args.length !== 2) return undefined;
    const [x, y] = op.args.map((arg) => intervalOf(arg, depth + 1));
    return x && y && combine(b, op, x, y);
  };
  const intervalOf = (value: Value, depth: number): Interval | undefined => {
    const own = value.type.element === "i32" && depth <= DEEPEST ? analyse(value, depth) : undefined;
    const known = facts.filter((fact) => fact.value === value && isArray(value));
    return own && known.reduce((interval, fact) => narrowed(b, interval, fact), own);
  };
  const interval = intervalOf(index, 0);
  return interval && b.all(...new Set(isBetween(b, interval, real(0), b.convert(extent, "f64"))));
}
