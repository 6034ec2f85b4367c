// The 128-bit instructions for each term. A boolean is a mask: all ones or all zeros in a lane of some size.

import { isFloat, isSigned } from "../../ir/element.js";
import { range } from "../../ir/layout.js";
import { type Expr, FLOAT_FORMATS, i32, type Operation, operation } from "../loop-ir.js";
import { rangeOf } from "../terms/build.js";
import { bytesOf, type Lane, VECTOR_BYTES } from "../terms/lanes.js";
import { isClosed, numberOf, type Term } from "../terms/term.js";
import { constantExpr, signSuffix } from "./instructions.js";

export function integerShape(bytes: number): string {
  return `i${bytes * 8}x${VECTOR_BYTES / bytes}`;
}

export function shapeOf(lane: Lane): string {
  return isFloat(lane) ? `${lane}x${VECTOR_BYTES / bytesOf(lane)}` : integerShape(bytesOf(lane));
}

export function withLanes(name: string, lanes: readonly number[], ...args: Expr[]): Operation {
  return { kind: "operation", name, args, lanes };
}

export function splat(lane: Lane, value: Expr): Expr {
  return operation(`${shapeOf(lane)}.splat`, value);
}

/** Picks lanes of some size from two vectors, as if they were one. */
export function shuffle(bytes: number, lanes: readonly number[], a: Expr, b: Expr): Expr {
  return withLanes(
    "i8x16.shuffle",
    lanes.flatMap((lane) => range(bytes).map((byte) => lane * bytes + byte)),
    a,
    b,
  );
}

export function extractLane(lane: Lane, vector: Expr, index: number): Expr {
  return withLanes(`${shapeOf(lane)}.extract_lane${bytesOf(lane) < 4 ? signSuffix(lane) : ""}`, [index], vector);
}

/** The lower or upper half of a vector's lanes, each twice as wide. */
export function widen(from: Lane, to: Lane, upper: boolean, vector: Expr): Expr {
  if (!isFloat(to))
    return operation(`${shapeOf(to)}.extend_${upper ? "high" : "low"}_${shapeOf(from)}${signSuffix(from)}`, vector);
  const half = upper ? shuffle(8, [1, 1], vector, vector) : vector;
  return operation(isFloat(from) ? "f64x2.promote_low_f32x4" : `f64x2.convert_low_i32x4${signSuffix(from)}`, half);
}

/** Two vectors' lanes in one, each half as wide. `fits` says that no integer is out of the narrower signed or unsigned range. */
export function narrow(from: Lane, to: Lane, low: Expr, high: Expr, fits = false): Expr {
  const bytes = bytesOf(to);
  if (isFloat(from)) {
    const name = to === "f32" ? "f32x4.demote_f64x2_zero" : `i32x4.trunc_sat_f64x2${signSuffix(to)}_zero`;
    return shuffle(8, [0, 2], operation(name, low), operation(name, high));
  }
  if (fits && bytes < 4) return operation(`${shapeOf(to)}.narrow_${shapeOf(from)}${signSuffix(to)}`, low, high);
  return shuffle(
    bytes,
    range(VECTOR_BYTES / bytes).map((lane) => 2 * lane),
    low,
    high,
  );
}

/** The next type on the way of a conversion, of which each step at most doubles or halves the size. */
export function conversionStep(from: Lane, to: Lane): Lane | undefined {
  const [source, target] = [bytesOf(from), bytesOf(to)];
  if (isFloat(from)) return isFloat(to) || target === 4 ? to : undefined;
  if (isFloat(to))
    return source === 8 ? (to === "f64" ? to : undefined) : source === 4 ? to : (`i${source * 16}` as Lane);
  if (target <= 2 * source && source <= 2 * target) return to;
  return (target > source ? `i${source * 16}` : `i${source * 4}`) as Lane;
}

/** Whether one instruction, or a short sequence, computes a term that does not expand. */
export function isVectorOperation({ op, lane, args }: Term): boolean {
  if (op === "convert") return args[0].lane === "bool" || conversionStep(args[0].lane, lane) !== undefined;
  return op === "shl" || op === "shr" ? isClosed(args[1]) : op !== "popcount" && op !== "quotient" && op !== "call";
}

/** The engines' own float minimum and maximum spend many instructions on the payload of a NaN. */
function floatExtreme({ op, lane, args }: Term, a: Expr, b: Expr): Expr {
  const name = `${shapeOf(lane)}.p${op}`;
  if (numberOf(args[1])) return operation(name, a, b);
  const [forward, backward] = [operation(name, a, b), operation(name, b, a)];
  if (op === "min") return operation("v128.or", forward, backward);
  return operation(
    "v128.or",
    operation("v128.and", forward, backward),
    operation(`${shapeOf(lane)}.ne`, forward, backward),
  );
}

function floatPart({ op, lane }: Term, a: Expr, b: Expr, hoist: (constant: Expr) => Expr): Expr {
  const { fraction, bias } = FLOAT_FORMATS[lane as "f32" | "f64"];
  const [shape, bits] = [shapeOf(lane), integerShape(bytesOf(lane))];
  const all = (value: number): Expr => hoist(splat(lane, constantExpr({ lane, value })));
  const bitselect = (chosen: Expr, other: Expr, mask: Expr): Expr => operation("v128.bitselect", chosen, other, mask);
  if (op === "copysign") return bitselect(b, a, all(-0));
  if (op === "significand") return operation("v128.or", operation("v128.andnot", a, all(-Infinity)), all(1));
  // In a float between 2^fraction and twice that, the low bits are a whole number.
  const whole = 2 ** fraction;
  if (op === "pow2") return operation(`${bits}.shl`, operation(`${shape}.add`, a, all(whole + bias)), i32(fraction));
  return operation(
    `${shape}.sub`,
    operation("v128.or", operation(`${bits}.shr_u`, a, i32(fraction)), all(whole)),
    all(whole + bias),
  );
}

/** Puts each half of an integer in the fraction of a large double. Only the last addition rounds. */
function longToDouble(source: Term, vector: Expr, hoist: (constant: Expr) => Expr): Expr {
  const all = (value: number): Expr => hoist(splat("f64", constantExpr({ lane: "f64", value })));
  const [low, high] = rangeOf(source);
  if (low >= 0 && high < 2 ** 52)
    return operation("f64x2.sub", operation("v128.or", vector, all(2 ** 52)), all(2 ** 52));
  const sign = isSigned(source.lane) ? 2 ** 63 : 0;
  const upper = operation("v128.xor", operation("i64x2.shr_u", vector, i32(32)), all(2 ** 84 + sign));
  const lower = shuffle(4, [0, 5, 2, 7], vector, all(2 ** 52));
  return operation("f64x2.add", operation("f64x2.sub", upper, all(2 ** 84 + sign + 2 ** 52)), lower);
}

/** For a term whose operands all have lanes of one size, but for the scalar count of a shift. */
export function vectorInstruction(term: Term, [a, b, c]: readonly Expr[], hoist: (constant: Expr) => Expr): Expr {
  const { op, lane, args } = term;
  const from = args[0].lane;
  const shape = shapeOf(from);
  switch (op) {
    case "and":
    case "or":
    case "xor":
      return operation(`v128.${op}`, a, b);
    case "not":
      return operation("v128.not", a);
    case "select":
      return numberOf(args[2]) === 0 && !Object.is(args[2].value, -0)
        ? operation("v128.and", b, a)
        : operation("v128.bitselect", b, c, a);
    case "convert":
      if (isFloat(from) === isFloat(lane)) return a;
      if (lane === "f64") return longToDouble(args[0], a, hoist);
      return operation(
        isFloat(lane) ? `f32x4.convert_i32x4${signSuffix(from)}` : `i32x4.trunc_sat_f32x4${signSuffix(lane)}`,
        a,
      );
    case "min":
    case "max":
      return isFloat(lane) ? floatExtreme(term, a, b) : operation(`${shape}.${op}${signSuffix(lane)}`, a, b);
    case "shr":
    case "lt":
    case "le":
      return operation(`${shape}.${op}${signSuffix(from)}`, a, b);
    case "within":
      return operation("i32x4.lt_u", a, b);
    case "copysign":
    case "pow2":
    case "exponent":
    case "significand":
      return floatPart(term, a, b, hoist);
    default:
      return operation(`${shape}.${op === "divide" ? "div" : op === "round" ? "nearest" : op}`, ...(b ? [a, b] : [a]));
  }
}

export function maskLane(bytes: number): Lane {
  return `i${bytes * 8}` as Lane;
}

export function fitsWithin(lane: Lane, [low, high]: readonly [number, number]): boolean {
  const limit = 2 ** (bytesOf(lane) * 8 - Number(isSigned(lane)));
  return low >= (isSigned(lane) ? -limit : 0) && high < limit;
}
