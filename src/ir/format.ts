// How dumps spell values, types and the fields of operations.

import { formatScalar, type Scalar } from "./element.js";
import { type FieldSort, fieldsOf } from "./fields.js";
import { formatLayout } from "./layout.js";
import type { Draft, Subscript } from "./operations.js";
import { numberOf, type Shape, type Type, type Value, type Variable } from "./types.js";

export type Namer = (variable: Variable) => string;

const byName: Namer = (variable) => (variable.name ? `%${variable.name}` : variable.key);
const byKey: Namer = (variable) => variable.key;

export function formatValue(value: Value, nameOf: Namer = byName): string {
  if (value.kind === "variable") return nameOf(value);
  return value.type.element === "i32" || value.type.element === "bool" ? formatScalar(value.value) : value.key;
}

function formatValues(values: readonly Value[], nameOf: Namer): string {
  return values.map((value) => formatValue(value, nameOf)).join(", ");
}

function formatShape({ frame, cell, layout }: Shape, nameOf: Namer = byName): string {
  const clauses = formatLayout(layout);
  return (
    (frame.length > 0 ? `(${formatValues(frame, nameOf)})` : "") +
    (cell.length > 0 ? `[${formatValues(cell, nameOf)}]` : "") +
    (clauses ? `<${clauses}>` : "")
  );
}

export function formatType(type: Type, nameOf: Namer = byName): string {
  return type.element + formatShape(type, nameOf);
}

function formatSubscript(subscript: Subscript, nameOf: Namer): string {
  if (subscript.kind !== "axis") return formatValue(subscript, nameOf);
  const { axis, scale, offset, edge } = subscript;
  const distance = numberOf(offset);
  let text = `.${axis}`;
  if (numberOf(scale) !== 1) text += ` * ${formatValue(scale, nameOf)}`;
  if (distance !== undefined && distance < 0) text += ` - ${-distance}`;
  else if (distance !== 0) text += ` + ${formatValue(offset, nameOf)}`;
  return edge ? `${text} ${edge}` : text;
}

/** A field's content, for every sort but regions and locations. */
export function formatField(sort: FieldSort, content: unknown, nameOf: Namer): string {
  switch (sort) {
    case "value":
      return formatValue(content as Value, nameOf);
    case "values":
      return `(${formatValues(content as Value[], nameOf)})`;
    case "subscripts":
      return `(${(content as Subscript[]).map((subscript) => formatSubscript(subscript, nameOf)).join(", ")})`;
    case "shape":
    case "result-shape":
      return formatShape(content as Shape, nameOf);
    case "numbers":
    case "scalars":
      return `(${(content as Scalar[]).map(formatScalar).join(", ")})`;
    case "text":
      return JSON.stringify(content);
    default:
      return String(content);
  }
}

/** Equal for operations that compute the same thing, if their regions do. */
export function operationKey(op: Draft, nameOf = byKey): string {
  let key: string = op.kind;
  for (const [{ name, sort }, content] of fieldsOf(op))
    if (sort !== "locations" && sort !== "region" && name !== "step")
      key += ` ${name}=${formatField(sort, content, nameOf)}`;
  return key;
}
