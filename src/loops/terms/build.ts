// Builds terms, simplifying as it goes. A number beside a term is a constant of that term's type.

import { convertScalar, highest, isFloat, isInteger, isSigned, lowest, type Scalar } from "../../ir/element.js";
import { applyScalar, type ScalarFunction } from "../../ir/scalar-functions.js";
import { bytesOf, type Lane } from "./lanes.js";
import {
  constant,
  type Fold,
  type Iteration,
  intern,
  isTrue,
  numberOf,
  type Operator,
  sameArgs,
  type Term,
  truth,
} from "./term.js";

export type Operand = Term | number | bigint;

const INT_MAX = 2 ** 31 - 1;
const COMMUTATIVE = new Set<Operator>(["add", "mul", "min", "max", "and", "or", "xor", "eq"]);
const PRIMITIVES = new Set<Operator>(["quotient", "copysign", "pow2", "exponent", "significand"]);
const COMPARISONS = new Set<Operator>(["eq", "lt", "le", "within"]);

const limits: Partial<Record<Lane, readonly [number, number]>> = {};

function limitsOf(lane: Lane): readonly [number, number] {
  limits[lane] ??= [Number(lowest(lane)), Number(highest(lane))];
  return limits[lane];
}

/** Bounds on an integer term, from what lies a few levels below it. */
export function rangeOf(term: Term, depth = 4): readonly [number, number] {
  const whole = limitsOf(term.lane);
  if (term.op === "constant") return [Number(term.value), Number(term.value)];
  if (term.bound) return [0, term.bound === true ? INT_MAX : (numberOf(term.bound) ?? INT_MAX) - 1];
  if (depth === 0 || !["convert", "min", "max", "and", "mod"].includes(term.op) || isFloat(term.args[0].lane))
    return whole;
  const [[lowA, highA], [lowB, highB] = whole] = term.args.map((arg) => rangeOf(arg, depth - 1));
  if (term.op === "min") return [Math.min(lowA, lowB), Math.min(highA, highB)];
  if (term.op === "max") return [Math.max(lowA, lowB), Math.max(highA, highB)];
  if (term.op === "convert")
    return lowA >= whole[0] && highA <= whole[1] && bytesOf(term.args[0].lane) < 8 ? [lowA, highA] : whole;
  return lowB < 0 ? whole : [0, term.op === "mod" ? Math.max(0, highB - 1) : highB];
}

function simplifyComparison(op: Operator, a: Term, b: Term): Term | undefined {
  if (isFloat(a.lane)) return undefined;
  if (a === b) return truth(op === "eq" || op === "le");
  if (a.lane === "bool") return b.op === "constant" ? (b.value ? a : not(a)) : not(xor(a, b));
  if (bytesOf(a.lane) === 8) return undefined;
  if ((op === "lt" || op === "within") && a.bound === b) return truth(true);
  if (op === "within" && a.op === "mod" && a.args[1] === b) return lt(0, b);
  const [[lowA, highA], [lowB, highB]] = [rangeOf(a), rangeOf(b)];
  if (op === "eq") return highA < lowB || highB < lowA ? truth(false) : undefined;
  if (op === "le") return highA <= lowB ? truth(true) : lowA > highB ? truth(false) : undefined;
  if (highA < lowB && (op === "lt" || lowA >= 0)) return truth(true);
  return lowA >= highB || (op === "within" && highA < 0) ? truth(false) : undefined;
}

function simplifyInteger(op: Operator, a: Term, b: Term): Term | undefined {
  const known = numberOf(b);
  if (op === "sub")
    return a === b
      ? constant(a.lane, 0)
      : b.op === "constant"
        ? add(a, neg(b))
        : numberOf(a) === 0
          ? neg(b)
          : undefined;
  if (op === "min" || op === "max") {
    if (bytesOf(a.lane) === 8) return undefined;
    const [[lowA, highA], [lowB, highB]] = [rangeOf(a), rangeOf(b)];
    return a === b || highA <= lowB ? (op === "min" ? a : b) : highB <= lowA ? (op === "min" ? b : a) : undefined;
  }
  if (known === 0) return ["mul", "and", "div", "mod"].includes(op) ? b : a;
  if (known === 1 && (op === "mul" || op === "div" || op === "mod")) return op === "mod" ? constant(a.lane, 0) : a;
  const regroups = known !== undefined && (op === "add" || op === "mul") && a.op === op && a.args[1].op === "constant";
  return regroups ? apply(op, a.args[0], apply(op, a.args[1], b)) : undefined;
}

function simplifyLogic(op: Operator, a: Term, b: Term): Term | undefined {
  if (b.op === "constant") return op === "xor" ? (b.value ? not(a) : a) : b.value === (op === "and") ? a : b;
  if (op === "xor") return undefined;
  if (a === b || (a.op === op && a.args.includes(b))) return a;
  if (b.op === op && b.args.includes(a)) return b;
  return (a.op === "not" && a.args[0] === b) || (b.op === "not" && b.args[0] === a) ? truth(op === "or") : undefined;
}

function simplifySelect([condition, a, b]: readonly Term[]): Term | undefined {
  if (condition.op === "constant") return condition.value ? a : b;
  if (condition.op === "not") return select(condition.args[0], b, a);
  if (a === b) return a;
  if (a.op === "select" && a.args[0] === condition) return select(condition, a.args[1], b);
  if (b.op === "select" && b.args[0] === condition) return select(condition, a, b.args[2]);
  if (a.op === "load" && a.args[1] === condition && b === constant(b.lane, 0)) return a;
  if (isInteger(a.lane) && a.op === "add" && a.args[0] === b && a.args[1].op === "constant")
    return add(b, select(condition, a.args[1], 0));
  if (a.lane !== "bool") return undefined;
  if (b.op === "constant") return b.value ? or(not(condition), a) : and(condition, a);
  return or(and(condition, a), and(not(condition), b));
}

function simplifyFloat(op: Operator, a: Term, b: Term): Term | undefined {
  const known = numberOf(b);
  if (op === "mul" && known === 1) return a;
  // Dividing by a power of two is exactly multiplying by its reciprocal.
  const isPowerOfTwo =
    known !== undefined &&
    Math.abs(Math.log2(Math.abs(known))) < 100 &&
    2 ** Math.round(Math.log2(Math.abs(known))) === Math.abs(known);
  return op === "divide" && isPowerOfTwo ? mul(a, 1 / known) : undefined;
}

function simplify(op: Operator, args: readonly Term[]): Term | undefined {
  const [a, b] = args;
  if (op === "select") return simplifySelect(args);
  if (COMPARISONS.has(op)) return simplifyComparison(op, a, b);
  if (b)
    return a.lane === "bool"
      ? simplifyLogic(op, a, b)
      : isFloat(a.lane)
        ? simplifyFloat(op, a, b)
        : simplifyInteger(op, a, b);
  if ((op === "not" || op === "neg") && a.op === op) return a.args[0];
  return op === "abs" && isInteger(a.lane) && !isSigned(a.lane) ? a : undefined;
}

/** The lane of the first operand that is a term, and is not a condition. */
function laneAmong(op: Operator, operands: readonly Operand[]): Lane {
  for (let index = Number(op === "select"); index < operands.length; index++) {
    const operand = operands[index];
    if (typeof operand === "object") return operand.lane;
  }
  return "i32";
}

export function apply(op: Operator, ...operands: Operand[]): Term {
  const own = laneAmong(op, operands);
  let args = operands as Term[];
  let isKnown = !PRIMITIVES.has(op);
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (typeof operand !== "object")
      args[index] = constant(index === 1 && (op === "shl" || op === "shr") ? "i32" : own, operand);
    isKnown &&= args[index].op === "constant";
  }
  const lane = COMPARISONS.has(op) ? "bool" : op === "popcount" ? "i32" : own;
  if (isKnown)
    return constant(
      lane,
      applyScalar(
        op as ScalarFunction,
        args.map((arg) => arg.value as Scalar),
        own,
      ),
    );
  if (COMMUTATIVE.has(op) && (args[0].op === "constant" || (args[1].op !== "constant" && args[0].id > args[1].id)))
    args = [args[1], args[0]];
  return simplify(op, args) ?? intern(op, lane, args);
}

const unary =
  (op: Operator) =>
  (a: Term): Term =>
    apply(op, a);
const binary =
  (op: Operator) =>
  (a: Operand, b: Operand): Term =>
    apply(op, a, b);

export const add = binary("add");
export const sub = binary("sub");
export const mul = binary("mul");
export const div = binary("div");
export const mod = binary("mod");
export const divide = binary("divide");
export const min = binary("min");
export const max = binary("max");
export const and = binary("and");
export const or = binary("or");
export const xor = binary("xor");
export const shl = binary("shl");
export const shr = binary("shr");
export const eq = binary("eq");
export const lt = binary("lt");
export const le = binary("le");
export const within = binary("within");
export const neg = unary("neg");
export const abs = unary("abs");
export const not = unary("not");

export function select(condition: Term, a: Operand, b: Operand): Term {
  return apply("select", condition, a, b);
}

export function all(conditions: readonly Term[]): Term {
  return conditions.reduce(and, truth(true));
}

/** The parts of a conjunction. */
export function conjuncts(condition: Term): Term[] {
  return condition.op === "and" ? condition.args.flatMap(conjuncts) : isTrue(condition) ? [] : [condition];
}

/** Conditions of which at least one holds exactly when this one does. */
export function disjuncts(condition: Term): Term[] {
  if (condition.op === "not") return conjuncts(condition.args[0]).map(not);
  return condition.op === "or" ? condition.args.flatMap(disjuncts) : [condition];
}

/** Between integers it wraps. A float becomes only an integer of 32 or 64 bits, and saturates. */
export function convert(term: Term, lane: Lane): Term {
  if (term.lane === lane) return term;
  if (term.op === "constant") return constant(lane, convertScalar(term.value as Scalar, lane));
  const [inner] = term.args;
  const keptEverything =
    term.op === "convert" &&
    !isFloat(inner.lane) &&
    !isFloat(term.lane) &&
    lowest(term.lane) <= lowest(inner.lane) &&
    highest(term.lane) >= highest(inner.lane);
  return keptEverything ? convert(inner, lane) : intern("convert", lane, [term]);
}

export function load(lane: Lane, address: Term, guard: Term = truth(true)): Term {
  return guard.op === "constant" && !guard.value ? constant(lane, 0) : intern("load", lane, [address, guard]);
}

export function call(name: string, lane: Lane, args: readonly Term[]): Term {
  return intern("call", lane, args, { name });
}

export function loop(kind: Fold | Iteration, args: readonly Term[]): Term {
  return intern("loop", "i32", args, { loop: kind });
}

export function result(of: Term, index: number): Term {
  return intern("result", of.args[index + Number(of.loop?.kind === "fold")].lane, [of], { value: index });
}

/** A term like another, with other arguments. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  if (sameArgs(args, term.args)) return term;
  if (term.op === "convert") return convert(args[0], term.lane);
  if (term.op === "load") return load(term.lane, args[0], args[1]);
  if (term.op === "call" || term.op === "loop" || term.op === "result") return intern(term.op, term.lane, args, term);
  return apply(term.op as Operator, ...args);
}
