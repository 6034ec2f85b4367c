// The `alp` template tag. Each value becomes a constant under a name of its own, so none is ever parsed.

import { compileError, splitLines } from "../diagnostics/report.js";
import type { Supplied } from "../frontend/index.js";
import type { ElementType } from "../ir/element.js";
import { ArgumentFault, type Nested, type ScalarValue, type Shaped, viewOf } from "../runtime/arrays.js";
import { inspect } from "../runtime/conversion.js";
import { elementOfDtype } from "../runtime/elements.js";
import { ARRAY_TYPES, type Dtype } from "../runtime/views.js";
import { asConstant, readInput } from "./input.js";
import { load, type Program } from "./program.js";

export type Interpolated = ScalarValue | Nested | ArrayLike<number | bigint> | Shaped;

const FILENAME = "<template>";
const STRING_OR_COMMENT = /"(?:\\.|[^"\\\n\r])*"|\/\/[^\r\n]*/g;

function scalar(value: unknown): ScalarValue {
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return asConstant(value);
  if (typeof value === "string")
    throw new ArgumentFault(
      "a string cannot be interpolated",
      "alp splices values, never text: use compile() for text",
    );
  throw new ArgumentFault("only numbers, booleans and rectangular arrays of them can be interpolated");
}

/** A typed array fixes the element type; a plain one leaves it to promotion, as a literal does. */
function elementOf(value: unknown, data: unknown): ElementType | undefined {
  if ((value as { dtype?: unknown }).dtype === "bool") return "bool";
  if (data instanceof Uint8ClampedArray) return "u8";
  const dtype = (Object.keys(ARRAY_TYPES) as Dtype[]).findLast((each) => data instanceof ARRAY_TYPES[each]);
  return dtype && (elementOfDtype(dtype).name as ElementType);
}

function supplied(value: unknown): Supplied {
  if (typeof value !== "object" || value === null) return scalar(value);
  const { shape, resident, data = resident ? viewOf(resident) : [] } = inspect(value, "the interpolated value");
  const values = Array.from(data, scalar);
  if (shape.length === 0) return values[0];
  // An integer constant must fit 64 bits, but beside a fraction it is a float anyway.
  const hasFloat = values.some((each) => typeof each === "number");
  return { values: hasFloat ? values.map(Number) : values, extents: shape, element: elementOf(value, data) };
}

/** Compiles a template. Its text is taken raw, so a scan is written `+\ x`. */
export async function alp(template: TemplateStringsArray, ...values: readonly Interpolated[]): Promise<Program> {
  if (!Array.isArray(template?.raw))
    throw compileError({ code: "template", message: "alp is a template tag", hint: "give a string to compile()" });
  let prefix = "_value";
  while (template.raw.some((text) => text.includes(prefix))) prefix = `_${prefix}`;
  // A space keeps a name apart from a word or number that it would touch.
  const source = template.raw
    .map((text, index) => (index > 0 ? text.replace(/^(?=[\p{L}\p{N}\p{M}_]|$)/u, " ") : text))
    .map((text, index) => (index < values.length ? text.replace(/(?<=[\p{L}\p{N}\p{M}_])$/u, " ") : text))
    .reduce((before, text, index) => `${before}${prefix}${index}_${text}`);
  const strings = (source.match(STRING_OR_COMMENT) ?? []).filter((text: string) => text[0] === '"').join();

  const spliced = new Map<string, Supplied>();
  values.forEach((value, index) => {
    const name = `${prefix}${index + 1}_`;
    try {
      spliced.set(name, supplied(value));
      if (strings.includes(name)) throw new ArgumentFault("a value cannot be interpolated into a string");
    } catch (error) {
      if (!(error instanceof ArgumentFault)) throw error;
      const lines = splitLines(source.slice(0, source.indexOf(name)));
      const column = lines[lines.length - 1].length + 1;
      const at = { file: FILENAME, line: lines.length, column, endColumn: column + name.length };
      const { message, hint } = error;
      throw compileError({ code: "template", message, hint, at }, new Map([[FILENAME, source]]));
    }
  });
  return load(await readInput(source, { filename: FILENAME }, spliced), {});
}
