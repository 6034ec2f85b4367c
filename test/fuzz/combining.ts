// The operators of reductions, scans and sends. A float sum or product may be grouped in any way, so its operands
// are made whole numbers so small that every grouping is exact.
import { BOOLEAN } from "./types.js";

export const WHOLE_NUMBERS = ["float", "double"].map(
  (name) => `function whole_${name}(x) { return if x - x == 0 then (x as signed(4)) as ${name} else x; }`,
);

export function anyOperator(tape, element, forSend = false) {
  const any = forSend ? ["↑", "↓"] : ["↑", "↓", "≡"];
  if (element === BOOLEAN) return tape.pick(forSend ? ["|", "&", "^"] : ["|", "&", "^", "≡"]);
  return tape.pick(["+", "+", "+", "*", "-", ...any, ...(element.kind === "integer" ? ["&", "|", "^"] : [])]);
}

export function exactFor(operator, text, element) {
  if (element.kind !== "float" || !"+-*".includes(operator)) return text;
  return operator === "*" ? `sign(${text})` : `whole_${element.name}(${text})`;
}

/** An operand that `operator` combines exactly. An input of whole numbers needs no operation to make it so. */
export function exactOperand(g, operator, type, make = () => g.shallow(type)) {
  const isSum = type.element.kind === "float" && "+-".includes(operator);
  return isSum && !g.tape.oneIn(3) ? g.input(type, { isWhole: true }) : exactFor(operator, make(), type.element);
}

/** Narrow integers widen, and a sum's sign of zero depends on its grouping. */
export function settled(operator, text, element) {
  if (element === BOOLEAN) return `(${text})`;
  return element.kind === "float" && "+-".includes(operator) ? `((${text}) + 0.0)` : `((${text}) as ${element.name})`;
}
