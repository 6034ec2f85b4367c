import { convertScalar, type ElementType, formatScalar, type Scalar } from "./element.js";
import { defaultLayout, type Layout, sameLayout, sharesCells } from "./layout.js";
import type { Op } from "./operations.js";

/** Extents are host `i32` values, so two arrays have one shape only if their types name the same values. */
export interface Shape {
  /** Empty for a host value. */
  readonly frame: readonly Value[];
  readonly cell: readonly Value[];
  readonly layout: Layout;
}

export interface Type extends Shape {
  readonly element: ElementType;
}

export interface Constant {
  readonly kind: "constant";
  /** Equal for equal values. */
  readonly key: string;
  readonly type: Type;
  readonly value: Scalar;
}

/** The result of an operation, or a parameter of a region. */
export interface Variable {
  readonly kind: "variable";
  readonly key: string;
  readonly type: Type;
  /** What dumps call it. */
  name?: string;
  /** The operation that defines it; parameters have none. */
  op?: Op;
}

export type Value = Constant | Variable;

export const SCALAR: Shape = { frame: [], cell: [], layout: defaultLayout(0) };

export function makeShape(frame: readonly Value[], cell: readonly Value[] = [], layout?: Layout): Shape {
  return { frame, cell, layout: layout && frame.length > 0 ? layout : defaultLayout(frame.length) };
}

export function makeType(element: ElementType, shape: Shape = SCALAR): Type {
  return { element, frame: shape.frame, cell: shape.cell, layout: shape.layout };
}

/** The shape with the same frame and layout, and another cell. */
export function withCell(shape: Shape, cell: readonly Value[]): Shape {
  return makeShape(shape.frame, cell, shape.layout);
}

export function constant(element: ElementType, value: Scalar): Constant {
  const converted = convertScalar(value, element);
  return { kind: "constant", key: `${formatScalar(converted)}:${element}`, type: makeType(element), value: converted };
}

export function int(value: number): Constant {
  return constant("i32", value);
}

export const TRUE = constant("bool", true);
export const FALSE = constant("bool", false);
export const ZERO = int(0);
export const ONE = int(1);

let variablesMade = 0;

export function variable(type: Type, name?: string): Variable {
  return { kind: "variable", key: `%${variablesMade++}`, type, name, op: undefined };
}

export function definition(value: Value): Op | undefined {
  return value.kind === "variable" ? value.op : undefined;
}

export function numberOf(value: Value): number | undefined {
  return value.kind === "constant" ? Number(value.value) : undefined;
}

export function same(a: Value, b: Value): boolean {
  return a.key === b.key;
}

export function sameValues(a: readonly Value[], b: readonly Value[]): boolean {
  return a.length === b.length && a.every((value, index) => same(value, b[index]));
}

export function sameExtents(a: Shape, b: Shape): boolean {
  return sameValues(a.frame, b.frame) && sameValues(a.cell, b.cell);
}

function sameShape(a: Shape, b: Shape): boolean {
  return sameExtents(a, b) && sameLayout(a.layout, b.layout);
}

export function sameType(a: Type, b: Type): boolean {
  return a.element === b.element && sameShape(a, b);
}

/** The frame's extents, then the cell's. Operations number axes in this order. */
export function extentsOf(shape: Shape): Value[] {
  return [...shape.frame, ...shape.cell];
}

export function rankOf(shape: Shape): number {
  return shape.frame.length + shape.cell.length;
}

export function isXector(value: Value): boolean {
  return value.type.frame.length > 0;
}

export function isArray(value: Value): boolean {
  return rankOf(value.type) > 0;
}

export function mapExtents<S extends Shape>(shape: S, change: (extent: Value) => Value): S {
  return rankOf(shape) === 0 ? shape : { ...shape, frame: shape.frame.map(change), cell: shape.cell.map(change) };
}

/** Whether a value can be repeated to fill a shape: a host value over the frame, a scalar over the cell. */
export function fits(value: Shape, shape: Shape): boolean {
  return (
    (value.frame.length === 0 || sameValues(value.frame, shape.frame)) &&
    (value.cell.length === 0 || sameValues(value.cell, shape.cell))
  );
}

/** The first frame and the first cell among some shapes. */
export function jointShape(shapes: readonly Shape[]): Shape {
  const framed = shapes.find((shape) => shape.frame.length > 0) ?? SCALAR;
  return withCell(framed, shapes.find((shape) => shape.cell.length > 0)?.cell ?? []);
}

/** All axes in memory, outermost first. A cell's elements are planes unless the layout interleaves them. */
export function memoryOrder(shape: Shape): number[] {
  const cell = shape.cell.map((_, axis) => shape.frame.length + axis);
  const { layout } = shape;
  return layout.slicewise || sharesCells(layout) ? [...layout.storage, ...cell] : [...cell, ...layout.storage];
}

const SMALL_CELL = 16;

/** Whether the cell is so small that kernels spell out its elements instead of looping over them. */
export function hasSmallCell(shape: Shape): boolean {
  const extents = shape.cell.map((extent) => numberOf(extent) ?? 0);
  return extents.every((extent) => extent > 0) && extents.reduce((a, b) => a * b, 1) <= SMALL_CELL;
}

/** The extents that a kernel over this shape loops over. */
export function loopExtents(shape: Shape): readonly Value[] {
  return hasSmallCell(shape) ? shape.frame : extentsOf(shape);
}

/** Equal for shapes that one nest of loops can cover. */
export function domainKey(shape: Shape): string {
  return `${shape.frame.length}|${loopExtents(shape).map((extent) => extent.key)}`;
}
