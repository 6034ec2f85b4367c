// Checks what a caller hands to the builder, who may be writing JavaScript, and turns it into the IR's own terms.

import type { Location } from "../../diagnostics/diagnostic.js";
import { plural } from "../../diagnostics/report.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import type { Builder as Core } from "../build/builder.js";
import {
  ELEMENT_TYPES_HINT,
  type ElementType,
  highest,
  isElementType,
  isFloat,
  isInteger,
  lowest,
} from "../element.js";
import { formatType } from "../format.js";
import { defaultLayout, type Layout, layoutFault } from "../layout.js";
import { constant, isArray, numberOf, type Shape, type Value } from "../types.js";
import type { Literal, Operand, ShapeSpec } from "./builder.js";

const LARGEST_EXTENT = 2 ** 31 - 1;

export function isValue(given: unknown): given is Value {
  const { kind, type } = (given ?? {}) as Partial<Value>;
  return (kind === "constant" || kind === "variable") && type !== undefined;
}

export function isLiteral(given: unknown): given is Literal {
  return typeof given === "number" || typeof given === "bigint" || typeof given === "boolean";
}

export function isRecord(given: unknown): given is Record<string, unknown> {
  return Object.prototype.toString.call(given) === "[object Object]" && !isValue(given);
}

export function describe(given: unknown): string {
  if (isValue(given)) return formatType(given.type);
  if (Array.isArray(given)) return `a list of ${given.length}`;
  if (typeof given === "string") return `'${given}'`;
  if (given instanceof Promise) return "a promise";
  return typeof given === "function" ? "a function" : typeof given === "object" && given ? "an object" : String(given);
}

function naturalElement(literals: readonly unknown[]): ElementType {
  if (literals.every((each) => typeof each === "boolean")) return "bool";
  const isFractional = (each: unknown): boolean => typeof each === "number" && !Object.is(each | 0, each);
  return literals.some(isFractional) ? "f64" : literals.some((each) => typeof each === "bigint") ? "i64" : "i32";
}

export class Arguments {
  /** Extents that need no check. */
  readonly sizes = new Set<Value>();

  constructor(
    readonly core: Core,
    /** What a value has become, if a pass is rewriting its function. */
    private readonly current: (value: Value) => Value = (value) => value,
  ) {}

  refuse(message: string, hint?: string): never {
    return this.core.reject("invalid-ir", message, hint);
  }

  expected(role: string, wanted: string, given: unknown, hint?: string): never {
    return this.refuse(`${role} must be ${wanted}, not ${describe(given)}`, hint);
  }

  text(given: string, role: string): string {
    return typeof given === "string" ? given : this.expected(role, "a string", given);
  }

  list<T>(given: readonly T[], role: string, length?: number): T[] {
    if (Array.isArray(given) && given.length === (length ?? given.length)) return Array.from(given);
    return this.expected(role, length === undefined ? "a list" : `a list of ${length}`, given);
  }

  callback<F>(given: F, role: string): F {
    return typeof given === "function" ? given : this.expected(role, "a function", given);
  }

  /** A misspelt option would otherwise change a result without a word. */
  options<T extends object>(given: T | undefined, role: string, known: readonly (keyof T & string)[]): Partial<T> {
    if (given === undefined) return {};
    if (!isRecord(given)) this.expected(role, "an object", given);
    const stray = Object.keys(given).find((name) => !(known as readonly string[]).includes(name));
    if (stray === undefined) return given;
    const hint = didYouMean(stray, known) ?? `the choices are ${known.join(", ")}`;
    return this.refuse(`there is no '${stray}' in ${role}`, hint);
  }

  element(given: ElementType): ElementType {
    return isElementType(given)
      ? given
      : this.refuse(`there is no element type ${describe(given)}`, ELEMENT_TYPES_HINT);
  }

  axis(given: number, rank: number): number {
    if (Number.isInteger(given) && given >= 0 && given < rank) return given;
    return this.refuse(
      `there is no axis ${describe(given)} among ${plural(rank, "axis", "axes")}`,
      "axes count from 0",
    );
  }

  location(given: Location): Location {
    const { file, line, column, endLine = line, endColumn, caller } = isRecord(given) ? given : ({} as Location);
    const counts = [line, column, endLine, endColumn ?? 1].every((each) => each === (each | 0) && each >= 1);
    if (typeof file !== "string" || !counts || endLine < line)
      this.refuse("a position needs a file's name, and lines and columns that count from 1");
    const end = endColumn !== undefined && { endLine, endColumn };
    return { file, line, column, ...end, ...(caller && { caller: this.location(caller) }) };
  }

  literal(given: Literal, element = naturalElement([given])): Value {
    if (!isLiteral(given)) this.expected("an operand", "a value, a number or a boolean", given);
    const isWhole = typeof given === "bigint" || Number.isSafeInteger(given);
    const fits = isInteger(element)
      ? isWhole && given >= lowest(element) && given <= highest(element)
      : isFloat(element) !== (typeof given === "boolean");
    return fits ? constant(element, given) : this.refuse(`${given} is not a value of type ${element}`);
  }

  /** A literal becomes a constant of type `element`. */
  value(given: Operand, element?: ElementType): Value {
    if (!isValue(given)) return this.literal(given, element);
    const value = this.current(given);
    if (this.core.sees(value)) return value;
    const hint = "a loop's body or a branch passes a value out by returning it";
    return this.refuse("this value belongs to another function, or to a loop or branch that has ended", hint);
  }

  /** Operands whose literals take the type of the first that is a value. */
  alike(given: readonly Operand[], fallback = naturalElement(given)): Value[] {
    const element = given.find(isValue)?.type.element ?? fallback;
    return given.map((each) => this.value(each, element));
  }

  typed(given: Operand, element: ElementType, role: string): Value {
    const value = this.value(given, element);
    return value.type.element === element ? value : this.expected(role, `of type ${element}`, value);
  }

  /** A value of this element type, made to fit a shape. */
  fitted(given: Operand, element: ElementType, shape: Shape, role: string): Value {
    const subject = `the shapes of ${role} and of its operation`;
    return this.core.conform(this.typed(given, element, role), shape, { subject });
  }

  mask(given: Operand | undefined, shape: Shape): Value | undefined {
    return given === undefined ? undefined : this.fitted(given, "bool", shape, "the mask");
  }

  array(given: Value, role: string): Value {
    const value = this.value(given);
    return isArray(value) ? value : this.expected(role, "a xector or an array", value);
  }

  integer(given: Operand, role: string): Value {
    const value = this.value(given);
    return isInteger(value.type.element) ? value : this.expected(role, "an integer", value);
  }

  hostInteger(given: Operand, role: string): Value {
    const value = this.integer(given, role);
    return isArray(value) ? this.expected(role, "a host integer", value) : value;
  }

  extents(given: readonly Operand[] = []): Value[] {
    return this.list(given, "the extents").map((each) => {
      const extent = this.hostInteger(each, "an extent");
      const number = numberOf(extent) ?? 0;
      if (number < 0 || number > LARGEST_EXTENT) this.expected("an extent", `from 0 to ${LARGEST_EXTENT}`, number);
      return this.sizes.has(extent) ? extent : this.core.extent(extent);
    });
  }

  layout(given: Partial<Layout> | undefined, rank: number): Layout {
    const plain = defaultLayout(rank);
    const clauses = Object.entries(this.options(given, "a layout", Object.keys(plain) as (keyof Layout)[]));
    const copies = clauses.flatMap(([name, clause]) => {
      if (clause === undefined) return [];
      if (Array.isArray(plain[name as keyof Layout])) return [[name, this.list(clause as unknown[], `'${name}'`)]];
      return [[name, typeof clause === "boolean" ? clause : this.expected(`'${name}'`, "true or false", clause)]];
    });
    const layout: Layout = { ...plain, ...Object.fromEntries(copies) };
    const fault = layoutFault(layout, rank);
    return fault ? this.refuse(fault) : layout;
  }

  shape(given: ShapeSpec | undefined): Shape {
    // The extents of a value's own type have been checked already.
    const isType = given instanceof Object && Object.hasOwn(given, "element");
    const spec = isType ? given : this.options(given, "a shape", ["frame", "cell", "layout"]);
    const { frame = [], cell = [], layout } = spec;
    const [outer, inner] = [frame, cell].map((list) => (isType ? this.alike(list) : this.extents(list)));
    return this.core.shape(outer, inner, this.layout(layout, outer.length));
  }
}
