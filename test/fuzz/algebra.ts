// Expressions of the shapes that algebraic rewrites look for: a special constant on either side of any operator,
// an operand that is repeated, and an operation that undoes another.
import { COMPARISONS, converted, integerValue, literal, typed } from "./elementwise.js";
import { anyElement, BOOLEAN, HOST } from "./types.js";

const OPERATORS = {
  boolean: ["&", "|", "^", "&&", "||", "==", "!="],
  float: ["+", "-", "*", "/", "+", "-", "*", "/", "↑", "↓", "mod"],
  integer: ["+", "-", "*", "+", "-", "*", "&", "|", "^", "div", "mod", "<<", ">>", "↑", "↓"],
};

const UNARY = { boolean: ["!"], float: ["-", "-", "abs", "sign", "floor"], integer: ["-", "-", "~", "abs", "sign"] };

const divides = (operator, element) => element.kind === "integer" && ["div", "mod"].includes(operator);

function joined(a, operator, b, element) {
  return divides(operator, element) ? `(if ${b} != 0 then ${a} ${operator} ${b} else ${a})` : `(${a} ${operator} ${b})`;
}

function withConstant(tape, text, operator, element) {
  if (tape.oneIn(2)) return joined(literal(tape, element), operator, text, element);
  const constant = divides(operator, element)
    ? typed(integerValue(tape, element) || -1n, element)
    : literal(tape, element);
  return `(${text} ${operator} ${constant})`;
}

function numeric(g, type, operand) {
  const { tape } = g;
  const { element } = type;
  const first = tape.pick(OPERATORS[element.kind]);
  const second = () => (tape.oneIn(2) ? tape.pick(OPERATORS[element.kind]) : first);
  const unary = (text) => `(${tape.pick(UNARY[element.kind])}(${text}))`;
  const once = () => withConstant(tape, operand(type), first, element);
  const ofTwo = (make) => () => make(operand(type), operand(type));
  const either = (x, y) => tape.shuffled([x, y]);
  return [
    once,
    once,
    once,
    once,
    () => withConstant(tape, once(), second(), element),
    () => {
      const x = operand(type);
      return joined(x, first, tape.oneIn(3) ? unary(x) : x, element);
    },
    ofTwo((x, y) => {
      const [a, b] = either(joined(x, first, y, element), tape.pick([x, y]));
      return joined(a, second(), b, element);
    }),
    () => (tape.oneIn(2) ? unary(unary(operand(type))) : unary(once())),
    ofTwo((x, y) => {
      const other = tape.oneIn(2) ? literal(tape, element) : y;
      const comparison = tape.pick(element === BOOLEAN ? ["==", "!="] : COMPARISONS);
      const [a, b] = tape.pick([either(x, other), [x, x], either(x, unary(x)), [other, literal(tape, element)]]);
      return `(if ${x} ${comparison} ${other} then ${a} else ${b})`;
    }),
    () => {
      const between = anyElement(tape);
      return converted(converted(operand(type), element, between), between, element);
    },
  ];
}

function comparisons(g, type, operand) {
  const { tape } = g;
  const number = { ...type, element: g.anyNumber() };
  const compared = (text) => withConstant(tape, text, tape.pick(COMPARISONS), number.element);
  const withItself = (x) => `(${x} ${tape.pick(COMPARISONS)} ${x})`;
  return [
    () => compared(operand(number)),
    () => withItself(operand(number)),
    () => `(!${compared(operand(number))})`,
    () => compared(tape.choose(numeric(g, number, operand))),
  ];
}

/** The makers of such expressions. */
export function algebra(g, type, operand = (each) => g.expression(each)) {
  return type.element === BOOLEAN && !g.tape.oneIn(3) ? comparisons(g, type, operand) : numeric(g, type, operand);
}

/** Many of them, each a result, so that nothing can hide a wrong one. On the host they cost almost nothing. */
export function identities(g) {
  const { tape } = g;
  const shape = tape.oneIn(3) ? { frame: g.someFrame(), cell: [] } : HOST;
  const one = () => {
    const type = { ...shape, element: tape.oneIn(6) ? BOOLEAN : g.anyNumber() };
    return g.define(tape.choose(algebra(g, type, (each) => g.variableOver(each))));
  };
  return (shape === HOST ? tape.several(1, 30, one) : tape.several(1, 5, one)).join("\n");
}
