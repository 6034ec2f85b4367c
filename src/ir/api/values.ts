// The builder's methods that make values and compute with them element by element.

import { SCALAR_FUNCTIONS, type ScalarFunction } from "../scalar-functions.js";
import { type Constant, isXector, jointShape, rankOf, type Value } from "../types.js";
import type { Arguments } from "./arguments.js";
import type { Builder, Elementwise, Operand } from "./builder.js";

type Methods = "constant" | "table" | "coord" | "fill" | "stack" | "convert" | "move" | "check";

function aligned({ core }: Arguments, values: readonly Value[]): Value[] {
  const shape = jointShape(values.map((value) => value.type));
  return values.map((value) => core.conform(value, shape, { subject: "the operands' shapes" }));
}

function apply(take: Arguments, fn: ScalarFunction, operands: readonly Operand[]): Value {
  const { parameters, domain } = SCALAR_FUNCTIONS[fn];
  take.list(operands, `the operands of '${fn}'`, parameters.length);
  const generic = take.alike(
    operands.filter((_, index) => parameters[index] === "T"),
    domain === "float" ? "f64" : undefined,
  );
  const args = parameters.map((parameter, index) =>
    parameter === "T" ? (generic.shift() as Value) : take.value(operands[index], parameter),
  );
  return take.core.value({ kind: "map", fn, args: aligned(take, args) });
}

export function elementwiseMethods(take: Arguments): Elementwise {
  const methods = (Object.keys(SCALAR_FUNCTIONS) as ScalarFunction[]).map((fn) => [
    fn,
    (...operands: Operand[]) => apply(take, fn, operands),
  ]);
  return Object.fromEntries(methods);
}

export function valueMethods(take: Arguments): Pick<Builder, Methods> {
  const { core } = take;
  return {
    constant: (value, element) => take.literal(value, element === undefined ? undefined : take.element(element)),
    table(literals, element, extents) {
      take.element(element);
      const values = take.list(literals, "a table").map((each) => (take.literal(each, element) as Constant).value);
      return core.value({ kind: "table", values, element, shape: take.shape({ cell: extents ?? [values.length] }) });
    },
    coord(spec, axis) {
      const shape = take.shape(spec);
      return core.coord(shape, take.axis(axis, rankOf(shape)));
    },
    fill(given, spec) {
      const [value, shape] = [take.value(given), take.shape(spec)];
      const filled = core.fill(take.fitted(value, value.type.element, shape, "the value"), shape);
      return spec?.layout ? core.move(filled, shape.layout) : filled;
    },
    stack: (items) => core.value({ kind: "stack", items: aligned(take, take.alike(take.list(items, "the items"))) }),
    convert: (value, element) => core.convert(take.value(value), take.element(element)),
    move(given, layout) {
      const value = take.value(given);
      if (!isXector(value)) take.expected("a value with a layout", "a xector", value);
      return core.move(value, take.layout(layout, value.type.frame.length));
    },
    check(given, message, options) {
      const known = take.options(options, "the options of 'check'", ["mask", "values", "code", "hint"]);
      const { code = "assert", hint, values = [], mask = true } = known;
      const [condition, active, ...shown] = aligned(take, [
        take.typed(given, "bool", "the condition"),
        take.typed(mask, "bool", "the mask"),
        ...take.list(values, "the values").map((each) => take.integer(each, "a reported value")),
      ]);
      const fault = {
        code: take.text(code, "the code"),
        message: take.text(message, "the message"),
        hint: hint === undefined ? hint : take.text(hint, "the hint"),
      };
      core.check(condition, fault, { values: shown, mask: mask === true ? undefined : active });
    },
  };
}
