// Operations that a machine lacks, in terms of those that it has.

import { isFloat, isSigned } from "../../ir/element.js";
import {
  and,
  apply,
  convert,
  div,
  divide,
  eq,
  lt,
  mul,
  neg,
  not,
  or,
  rangeOf,
  select,
  shl,
  shr,
  sub,
  xor,
} from "./build.js";
import { bytesOf, integerLane } from "./lanes.js";
import { intern, subterms, type Term } from "./term.js";

function powerOfTwo({ op, value }: Term): number | undefined {
  return op === "constant" && typeof value === "bigint" && value > 0n && (value & (value - 1n)) === 0n
    ? value.toString(2).length - 1
    : undefined;
}

function floorQuotient(a: Term, b: Term, inVector: boolean): Term {
  const { lane } = a;
  const minusOne = isSigned(lane) ? eq(b, -1) : undefined;
  let quotient: Term;
  if (bytesOf(lane) < 8 && (inVector || b.op !== "constant")) {
    // The float quotient of two integers half as wide never rounds across a whole number.
    const real = bytesOf(lane) < 4 ? "f32" : "f64";
    quotient = convert(
      convert(apply("floor", divide(convert(a, real), convert(b, real))), lane === "u32" ? lane : "i32"),
      lane,
    );
  } else {
    const divisor = select(minusOne ? or(eq(b, 0), minusOne) : eq(b, 0), 1, b);
    quotient = apply("quotient", a, divisor);
    const rest = sub(a, mul(quotient, divisor));
    const exact = rangeOf(a)[0] >= 0 && rangeOf(b)[0] >= 0;
    if (!exact) quotient = sub(quotient, convert(and(not(eq(rest, 0)), lt(xor(rest, divisor), 0)), lane));
  }
  return select(eq(b, 0), 0, minusOne ? select(minusOne, neg(a), quotient) : quotient);
}

/** A sum of narrow integers, taken in 32 bits and then wrapped. */
function wrappedOnce(term: Term): Term | undefined {
  const isSum = ({ op, lane }: Term): boolean => (op === "add" || op === "sub") && bytesOf(lane) < 4;
  if (!isSum(term) || !term.args.some(isSum)) return undefined;
  const widened = (each: Term, depth: number): Term =>
    isSum(each) && depth > 0
      ? apply(each.op as "add" | "sub", ...each.args.map((arg) => widened(arg, depth - 1)))
      : convert(each, "i32");
  return convert(widened(term, 6), term.lane);
}

/** An equal term that is nearer to the machine, if this one is not an instruction. */
export function expand(term: Term, inVector: boolean): Term | undefined {
  const { op, lane, args } = term;
  const [a, b] = args;
  if (op === "div" || op === "mod") {
    const bits = powerOfTwo(b);
    if (bits !== undefined) return op === "div" ? shr(a, bits) : and(a, sub(b, 1));
    return op === "div" ? floorQuotient(a, b, inVector) : select(eq(b, 0), 0, sub(a, mul(div(a, b), b)));
  }
  const isWholeNumber = a !== undefined && !isFloat(a.lane) && a.lane !== "bool";
  if (!isWholeNumber) return undefined;
  if ((op === "min" || op === "max") && (!inVector || bytesOf(lane) === 8))
    return select(lt(a, b), ...((op === "min" ? [a, b] : [b, a]) as [Term, Term]));
  if (!inVector) return op === "abs" ? select(lt(a, 0), neg(a), a) : wrappedOnce(term);
  const doublings = op === "mul" ? powerOfTwo(b) : undefined;
  if (doublings !== undefined) return shl(a, doublings);
  if (op === "mul" && bytesOf(lane) === 1)
    return intern("convert", lane, [
      mul(convert(a, integerLane(isSigned(lane), 2)), convert(b, integerLane(isSigned(lane), 2))),
    ]);
  if ((op === "lt" || op === "le") && a.lane === "u64")
    return apply(op, ...args.map((arg) => convert(xor(arg, 1n << 63n), "i64")));
  return undefined;
}

/** A choice between integers by data, as arithmetic. JavaScript would branch, and often guess wrong. */
export function withoutBranch({ op, lane, args: [condition, a, b] }: Term): Term | undefined {
  if (op !== "select" || isFloat(lane) || bytesOf(lane) === 8 || condition.op === "within") return undefined;
  const isExtreme = condition.args.includes(a) && condition.args.includes(b);
  const isOnData = subterms([condition], (term) => term.op !== "load").some((term) => term.op === "load");
  return isOnData && !isExtreme ? xor(b, and(xor(a, b), neg(convert(condition, lane)))) : undefined;
}
