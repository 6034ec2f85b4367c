// Calls of functions, which inherit the context.
import { converted, elementwise } from "./elementwise.js";
import { BOOLEAN, INTEGER } from "./types.js";

export const FUNCTIONS = [
  "function larger(a, b) { r := a;  where (b > a) r := b;  return r; }",
  "function twice(f, a, b) { return f(f(a, b), a); }",
  "function halved(a) { k := a;  turns := 0;  while (k > 1 & turns < 9) { k := k div 2;  turns +:= 1; }  return k + turns; }",
];

export function calls(g, type) {
  const isPlain =
    type.frame.length > 0 &&
    type.cell.length === 0 &&
    type.element !== BOOLEAN &&
    (!g.mask || g.mask.length === type.frame.length);
  return [
    isPlain && (() => `${g.tape.pick(["larger(", "twice(larger, "])}${g.expression(type)}, ${g.expression(type)})`),
    isPlain && (() => converted(`halved(${g.expression({ ...type, element: INTEGER })})`, INTEGER, type.element)),
    ...(isPlain ? [] : elementwise(g, type)),
  ];
}
