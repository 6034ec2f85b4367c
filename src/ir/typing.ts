// The typing rule of each operation. The builder infers results with them and the verifier checks with them.

import { LIMITS } from "../diagnostics/limits.js";
import { compileError } from "../diagnostics/report.js";
import { convertScalar, type ElementType, isElementType, isInteger } from "./element.js";
import { formatType } from "./format.js";
import { layoutFault, range, selectAxes } from "./layout.js";
import type { Draft, OpKind, Region, Subscript } from "./operations.js";
import { COMBINERS, type Combiner, resultElement, SCALAR_FUNCTIONS } from "./scalar-functions.js";
import {
  extentsOf,
  fits,
  hasSmallCell,
  int,
  isArray,
  jointShape,
  makeShape,
  makeType,
  mapExtents,
  numberOf,
  rankOf,
  type Shape,
  same,
  sameExtents,
  sameType,
  sameValues,
  type Type,
  type Value,
  type Variable,
  variable,
  withCell,
} from "./types.js";

const MOST_REPORTED_VALUES = 4;

class Violation extends Error {}

function need(holds: boolean, complaint: () => string): void {
  if (!holds) throw new Violation(complaint());
}

function needHost(value: Value, element: ElementType, role: string): void {
  need(
    value.type.element === element && !isArray(value),
    () => `${role} must be a host ${element}, not ${formatType(value.type)}`,
  );
}

function needShape(shape: Shape): void {
  need(rankOf(shape) <= LIMITS.rank, () => `${rankOf(shape)} axes are more than the limit of ${LIMITS.rank}`);
  for (const extent of extentsOf(shape)) needHost(extent, "i32", "an extent");
  const fault = layoutFault(shape.layout, shape.frame.length);
  need(fault === undefined, () => `${fault}`);
}

function needFit(value: Value | undefined, element: ElementType, shape: Shape, role: string): void {
  if (!value) return;
  need(
    value.type.element === element && fits(value.type, shape),
    () => `${role} is ${formatType(value.type)}, which does not fit ${formatType(makeType(element, shape))}`,
  );
}

function needAxis(axis: number, shape: Shape): void {
  need(Number.isInteger(axis) && axis >= 0 && axis < rankOf(shape), () => `there is no axis ${axis}`);
}

function needSubscripts(subscripts: readonly Subscript[], indexed: Type, shape: Shape): void {
  needShape(shape);
  need(
    subscripts.length === rankOf(indexed),
    () => `${formatType(indexed)} takes ${rankOf(indexed)} subscripts, not ${subscripts.length}`,
  );
  for (const subscript of subscripts) {
    if (subscript.kind !== "axis") needFit(subscript, "i32", shape, "a subscript");
    else {
      needAxis(subscript.axis, shape);
      needHost(subscript.scale, "i32", "a subscript's scale");
      needHost(subscript.offset, "i32", "a subscript's offset");
    }
  }
}

function needCombiner(combine: Combiner, element: ElementType): void {
  const combines = COMBINERS.includes(combine) && resultElement(combine, [element, element]) !== undefined;
  need(combines, () => `'${combine}' does not combine ${element} values`);
}

/** The variables' types, with each variable that serves as an extent replaced by its counterpart. */
function instantiate(declared: readonly Variable[], actual: readonly Value[]): Type[] {
  const counterparts = new Map<Value, Value>(declared.map((each, index) => [each, actual[index]]));
  return declared.map(({ type }) => mapExtents(type, (extent) => counterparts.get(extent) ?? extent));
}

function needMatch(declared: readonly Variable[], actual: readonly Value[], role: string): void {
  need(actual.length === declared.length, () => `${role}: expected ${declared.length}, found ${actual.length}`);
  instantiate(declared, actual).forEach((type, index) => {
    need(
      sameType(type, actual[index].type),
      () => `${role}: expected ${formatType(type)}, found ${formatType(actual[index].type)}`,
    );
  });
}

/** Results like the carried values, whose extents may be earlier results. */
function carriedResults(carried: readonly Variable[], inits: readonly Value[], next: readonly Value[]): Variable[] {
  needMatch(carried, inits, "initial values");
  needMatch(carried, next, "values for the next turn");
  const results = new Map<Value, Variable>();
  for (const each of carried)
    results.set(
      each,
      variable(
        mapExtents(each.type, (extent) => results.get(extent) ?? extent),
        each.name,
      ),
    );
  return [...results.values()];
}

/** Where the branches' extents differ, both must have yielded them earlier. */
function branchResults(whenTrue: Region, whenFalse: Region): Variable[] {
  const [left, right] = [whenTrue.yields, whenFalse.yields];
  need(whenTrue.parameters.length + whenFalse.parameters.length === 0, () => "a branch takes no parameters");
  need(left.length === right.length, () => "the branches must yield equally many values");
  const results: Variable[] = [];
  left.forEach(({ type }, index) => {
    const others = extentsOf(right[index].type);
    let axis = 0;
    const joined = mapExtents(type, (extent) => {
      const other = others[axis++] ?? extent;
      if (same(extent, other)) return extent;
      return results.find((_, earlier) => same(left[earlier], extent) && same(right[earlier], other)) ?? extent;
    });
    results.push(variable(joined));
  });
  needMatch(results, right, "values of the second branch");
  return results;
}

type Rules = { [K in OpKind]: (op: Draft<K>) => Type | Variable[] };

const RULES: Rules = {
  map({ fn, args }) {
    need(Object.hasOwn(SCALAR_FUNCTIONS, fn), () => `there is no function '${fn}'`);
    const types = args.map((arg) => arg.type);
    const element = resultElement(
      fn,
      types.map((type) => type.element),
    );
    // A choice lives where its alternatives do.
    const shape = jointShape(fn === "select" ? [...types.slice(1), ...types] : types);
    const accepted = element !== undefined && types.every((type) => fits(type, shape));
    need(accepted, () => `'${fn}' does not take (${types.map((type) => formatType(type)).join(", ")})`);
    return makeType(element as ElementType, shape);
  },
  convert({ source, element }) {
    need(isElementType(element) && element !== "bool", () => `nothing converts to '${element}'`);
    return makeType(element, source.type);
  },
  coord({ shape, axis }) {
    needShape(shape);
    needAxis(axis, shape);
    return makeType("i32", shape);
  },
  fill({ source, shape }) {
    needShape(shape);
    needFit(source, source.type.element, shape, "the value");
    return makeType(source.type.element, shape);
  },
  table({ element, shape, values }) {
    needShape(shape);
    need(isElementType(element), () => `'${element}' is no element type`);
    const size = shape.cell.reduce((product, extent) => product * Math.max(0, numberOf(extent) ?? Number.NaN), 1);
    need(shape.frame.length === 0 && shape.cell.length > 0, () => "a table is a host array");
    need(size === values.length, () => `${values.length} values do not fill ${formatType(makeType(element, shape))}`);
    need(
      values.every((value) => Object.is(convertScalar(value, element), value)),
      () => `a value is not of type ${element}`,
    );
    return makeType(element, shape);
  },
  stack({ items }) {
    need(items.length > 0, () => "there is nothing to stack");
    const shape = jointShape(items.map((item) => item.type));
    for (const item of items) needFit(item, items[0].type.element, shape, "an item");
    const stacked = withCell(shape, [int(items.length), ...shape.cell]);
    needShape(stacked);
    return makeType(items[0].type.element, stacked);
  },
  recast({ source, shape }) {
    needShape(shape);
    const recast = makeShape(shape.frame, shape.cell, source.type.layout);
    const alike = shape.frame.length === source.type.frame.length && shape.cell.length === source.type.cell.length;
    need(
      alike,
      () => `${formatType(source.type)} has other axes than ${formatType(makeType(source.type.element, shape))}`,
    );
    return makeType(source.type.element, recast);
  },
  get({ source, subscripts, shape, outside }) {
    needSubscripts(subscripts, source.type, shape);
    needFit(outside, source.type.element, shape, "the value outside");
    return makeType(source.type.element, shape);
  },
  send({ target, subscripts, source, shape, mask, combine }) {
    need(isArray(target), () => "the target must be an array");
    needSubscripts(subscripts, target.type, shape);
    needFit(source, target.type.element, shape, "the value");
    needFit(mask, "bool", shape, "the mask");
    if (combine) needCombiner(combine, target.type.element);
    return target.type;
  },
  reduce({ combine, source: { type }, axes }) {
    needCombiner(combine, type.element);
    need(axes.length > 0 && axes.every((axis, k) => k === 0 || axis > axes[k - 1]), () => "the axes must ascend");
    for (const axis of axes) needAxis(axis, type);
    const kept = range(type.frame.length).filter((axis) => !axes.includes(axis));
    const cell = type.cell.filter((_, axis) => !axes.includes(type.frame.length + axis));
    return makeType(
      type.element,
      makeShape(
        kept.map((axis) => type.frame[axis]),
        cell,
        selectAxes(type.layout, kept),
      ),
    );
  },
  scan({ combine, source: { type }, axis, restart }) {
    needCombiner(combine, type.element);
    needAxis(axis, type);
    needFit(restart, "bool", type, "the restart flag");
    return type;
  },
  sort({ source: { type }, grade }) {
    need(rankOf(type) === 1, () => `only one axis can be sorted, not ${formatType(type)}`);
    return grade ? makeType("i32", type) : type;
  },
  check({ condition, mask, shape, values = [] }) {
    needShape(shape);
    needFit(condition, "bool", shape, "the condition");
    needFit(mask, "bool", shape, "the mask");
    need(values.length <= MOST_REPORTED_VALUES, () => `a check reports at most ${MOST_REPORTED_VALUES} values`);
    for (const value of values) {
      need(isInteger(value.type.element), () => "a check reports only integers");
      needFit(value, value.type.element, shape, "a reported value");
    }
    return [];
  },
  if({ condition, whenTrue, whenFalse }) {
    needHost(condition, "bool", "the condition");
    return branchResults(whenTrue, whenFalse);
  },
  for({ count, inits, body }) {
    needHost(count, "i32", "the count");
    need(body.parameters.length > 0, () => "the body must take the turn's number");
    needHost(body.parameters[0], "i32", "the turn's number");
    return carriedResults(body.parameters.slice(1), inits, body.yields);
  },
  while({ condition, inits, body }) {
    need(body.yields.length > 0, () => "the body must yield whether to go on");
    for (const value of [condition, body.yields[0]]) needHost(value, "bool", "the condition");
    return carriedResults(body.parameters, inits, body.yields.slice(1));
  },
  iterate({ condition, inits, body }) {
    const { frame } = condition.type;
    need(condition.type.element === "bool" && frame.length > 0, () => "the condition must be a boolean xector");
    need(condition.type.cell.length === 0, () => "the condition cannot have a cell");
    const all = [condition, ...inits];
    need(
      all.every(({ type }) => sameValues(type.frame, frame) && hasSmallCell(type)),
      () => "the carried values must have the condition's frame, and small cells",
    );
    need(body.yields.length === all.length, () => `the body must yield ${all.length} values`);
    need(body.parameters.length === all.length, () => `the body must take ${all.length} values`);
    all.forEach(({ type }, index) => {
      const parameter = body.parameters[index].type;
      need(
        parameter.element === type.element && sameExtents(parameter, type),
        () => `the body must take ${formatType(type)}`,
      );
      needFit(body.yields[index], type.element, type, "a value for the next turn");
    });
    return inits.map((init, index) => variable(init.type, body.parameters[index + 1].name));
  },
  kernel({ body }) {
    need(body.parameters.length === 0, () => "a kernel takes no parameters");
    return body.yields.map((value) => variable(value.type, value.kind === "variable" ? value.name : undefined));
  },
};

function reporting<T>(what: string, at: Draft["at"], attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    throw compileError({ code: "invalid-ir", message: `invalid ${what}: ${error.message}`, at });
  }
}

/** Fresh results for an operation, or an AlpError if it breaks its rule. */
export function inferResults(op: Draft): Variable[] {
  const inferred = reporting(`'${op.kind}'`, op.at, () => {
    need(Object.hasOwn(RULES, op.kind), () => "there is no such operation");
    return (RULES[op.kind] as (op: Draft) => Type | Variable[])(op);
  });
  return Array.isArray(inferred) ? inferred : [variable(inferred)];
}

/** Checks that an operation's results have the types that its rule gives. */
export function checkResults(op: Draft, results: readonly Variable[]): void {
  const inferred = inferResults(op);
  reporting(`'${op.kind}'`, op.at, () => needMatch(inferred, results, "results"));
}

export function checkType(type: Type, at: Draft["at"]): void {
  reporting("type", at, () => {
    need(isElementType(type.element), () => `'${type.element}' is no element type`);
    needShape(type);
  });
}
