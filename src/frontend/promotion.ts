// Which element type operands meet at, and how each gets there.

import type { Builder } from "../ir/build/builder.js";
import {
  type ElementType,
  elementName,
  highest,
  isFloat,
  isInteger,
  isSigned,
  lowest,
  widthOf,
} from "../ir/element.js";
import { constant, type Value } from "../ir/types.js";
import type { Operand, Typed } from "./context.js";
import type { Verdict } from "./votes.js";

export interface Kind {
  readonly element: ElementType;
  readonly open?: boolean;
}

export function kindOf({ value, open }: Typed): Kind {
  return { element: value.type.element, open };
}

export function promote(b: Builder, x: Kind, y: Kind): Kind {
  const floats = [x, y].filter(({ element }) => isFloat(element));
  if (floats.length > 0) {
    const closed = floats.filter(({ open }) => !open);
    return closed.length === 0 ? floats[0] : (closed.find(({ element }) => element === "f64") ?? closed[0]);
  }
  if (x.element === "bool" || y.element === "bool") return x.element === "bool" ? y : x;
  if (isSigned(x.element) === isSigned(y.element)) return widthOf(x.element) >= widthOf(y.element) ? x : y;
  const [signed, unsigned] = isSigned(x.element) ? [x, y] : [y, x];
  if (widthOf(signed.element) > widthOf(unsigned.element)) return signed;
  const width = [16, 32, 64].find((each) => each > widthOf(unsigned.element));
  if (!width)
    b.reject(
      "type",
      `no type holds both ${elementName(signed.element)} and unsigned(64)`,
      "convert one side with 'as'",
    );
  return { element: `i${width}` };
}

export function holds(element: ElementType, value: bigint): boolean {
  return isFloat(element) || (value >= BigInt(lowest(element)) && value <= BigInt(highest(element)));
}

function integerOf(b: Builder, element: ElementType, value: bigint): Value {
  if (!holds(element, value))
    b.reject("range", `the constant ${value} does not fit ${elementName(element)}`, "'as' converts either side");
  return constant(element, value);
}

/** An operand on its own: a constant is an `integer`, or a `signed(64)` if it needs that. */
export function typed(b: Builder, operand: Operand): Typed {
  return typeof operand === "bigint"
    ? { value: integerOf(b, holds("i32", operand) ? "i32" : "i64", operand) }
    : operand;
}

/** Converts as `as` does. */
export function cast(b: Builder, operand: Operand, element: ElementType): Value {
  return typeof operand === "bigint" ? constant(element, operand) : b.convert(operand.value, element);
}

export function vote(b: Builder, operand: Operand, ballot: Verdict): void {
  if (typeof operand !== "bigint") for (const poll of operand.polls ?? []) poll.vote(b.at, ballot);
}

/** Whether an operand's type is only the default for a variable that nothing has voted on. */
export function isGuessed({ polls }: Typed): boolean {
  return polls?.some((poll) => !poll.guess.element) ?? false;
}

function voteOnEachOther(b: Builder, operands: readonly Operand[]): void {
  const voters = operands.filter((operand) => typeof operand !== "bigint");
  for (const operand of voters.filter(({ polls }) => polls)) {
    for (const other of voters) {
      if (other.polls?.some((poll) => operand.polls?.includes(poll))) continue;
      if (!isGuessed(other)) vote(b, operand, { element: other.open ? "f32" : other.value.type.element });
      const rank = other.value.type.frame.length;
      if (rank > 0 && !other.polls?.some((poll) => !poll.guess.rank)) vote(b, operand, { rank });
    }
  }
}

/** The type at which some operands meet. In arithmetic, booleans alone count as integers. */
export function commonKind(b: Builder, operands: readonly Operand[], arithmetic = false): Kind {
  voteOnEachOther(b, operands);
  const join = (x: Kind, y: Kind): Kind => promote(b, x, y);
  const kind = operands
    .flatMap((operand) => (typeof operand === "bigint" ? [] : [kindOf(operand)]))
    .reduce(join, { element: "bool" });
  if (kind.element !== "bool") return kind;
  const constants = operands.flatMap((operand) => (typeof operand === "bigint" ? [kindOf(typed(b, operand))] : []));
  return constants.reduce(join, { element: arithmetic ? "i32" : "bool" });
}

/** An operand at a type that it promotes to; a constant must fit. */
export function promoted(b: Builder, operand: Operand, { element }: Kind): Value {
  return typeof operand === "bigint" ? integerOf(b, element, operand) : b.convert(operand.value, element);
}

export function unify(b: Builder, operands: readonly Operand[], arithmetic = false): Kind & { values: Value[] } {
  const kind = commonKind(b, operands, arithmetic);
  return { ...kind, values: operands.map((operand) => promoted(b, operand, kind)) };
}

/** Like `unify`, but integers become open floats. */
export function unifyAsFloats(b: Builder, operands: readonly Operand[]): Kind & { values: Value[] } {
  voteOnEachOther(b, operands);
  const floats = operands.flatMap((operand) =>
    typeof operand !== "bigint" && isFloat(operand.value.type.element) ? [kindOf(operand)] : [],
  );
  const kind = floats.reduce((x, y) => promote(b, x, y), { element: "f64", open: true });
  return { ...kind, values: operands.map((operand) => cast(b, operand, kind.element)) };
}

/** Converts on assignment, which never drops a fraction or turns a number into a boolean silently. */
export function assignable(b: Builder, operand: Operand, element: ElementType, target: string): Value {
  vote(b, operand, { element });
  const from = typeof operand === "bigint" ? "i32" : operand.value.type.element;
  const refusal = `cannot give ${describe(operand)} to ${target}, which is ${elementName(element)}`;
  if (element === "bool" && from !== "bool") b.reject("type", refusal, "compare it, as in 'x != 0'");
  if (isInteger(element) && isFloat(from)) b.reject("type", refusal, `'as ${elementName(element)}' drops the fraction`);
  return cast(b, operand, element);
}

export function describe(operand: Operand): string {
  if (typeof operand === "bigint") return "an integer";
  const name = operand.open ? "float" : elementName(operand.value.type.element);
  return `${/^[iu]/.test(name) ? "an" : "a"} ${name}`;
}

/** An operand that must be an integer; a boolean counts as 0 or 1 only if `lenient`. */
export function integer(b: Builder, operand: Operand, role: string, lenient = false): Value {
  vote(b, operand, { element: "i32" });
  const { value } = typed(b, operand);
  if (lenient && value.type.element === "bool") return b.convert(value, "i32");
  if (isInteger(value.type.element)) return value;
  const hint = isFloat(value.type.element)
    ? "'div' divides integers, and 'as integer' drops a fraction"
    : "'as integer' gives 0 or 1";
  return b.reject("type", `${role} must be an integer, not ${describe(operand)}`, hint);
}

export function hostInteger(b: Builder, operand: Operand, role: string): Value {
  const value = integer(b, operand, role);
  if (value.type.frame.length + value.type.cell.length > 0)
    b.reject("type", `${role} must be a single host integer, not an array`);
  return value;
}

export function boolean(b: Builder, operand: Operand, role: string): Value {
  vote(b, operand, { element: "bool" });
  if (typeof operand !== "bigint" && operand.value.type.element === "bool") return operand.value;
  return b.reject("type", `${role} must be a boolean, not ${describe(operand)}`, "compare it, as in 'x != 0'");
}
