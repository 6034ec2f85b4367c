// Expressions that work element by element. Each has exactly the type that is asked for.
import { anyElement, anyNumber, BOOLEAN, INTEGER, rangeOf } from "./types.js";

export const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

export function converted(text, from, to) {
  if (from.name === to.name) return text;
  return to === BOOLEAN ? `(${text} != 0)` : `(${text} as ${to.name})`;
}

const FLOATS = "1.0 0.0 -1.0 2.0 -0.0 0.5 1.0 0.0 nan inf -inf 0.25 -3.5 0.1 3.0 -2.0 256.0 1e-40 3e38".split(" ");

/** Mostly the numbers that some rewrite treats specially. */
export function integerValue(tape, element) {
  const [low, high] = rangeOf(element);
  const power = 1n << BigInt(tape.below(element.width));
  const width = BigInt(element.width);
  const usual = [1n, 0n, -1n, 2n, 0n, 1n];
  const value = tape.pick(
    tape.oneIn(2)
      ? [3n, 7n, 40n, -2n, low, high, low + 1n, power, power, power - 1n, -power, width, width - 1n]
      : usual,
  );
  return value < low || value > high ? high : value;
}

export function typed(value, element) {
  // The largest literal is a signed(64), and `as` wraps.
  return `((${typeof value === "bigint" ? BigInt.asIntN(64, value) : value}) as ${element.name})`;
}

export function literal(tape, element) {
  if (element === BOOLEAN) return tape.pick(["true", "false"]);
  return typed(element.kind === "float" ? tape.pick(FLOATS) : integerValue(tape, element), element);
}

/** The makers of such expressions. `g.expression` gives the whole shape, and `g.operand` perhaps less. */
export function elementwise(g, type) {
  const { tape } = g;
  const { element } = type;
  const whole = (other = element) => g.expression({ ...type, element: other });
  const part = (other = element) => g.operand({ ...type, element: other });
  const binary = (operators, of = element) =>
    tape.oneIn(2)
      ? `(${part(of)} ${tape.pick(operators)} ${whole(of)})`
      : `(${whole(of)} ${tape.pick(operators)} ${part(of)})`;
  const choice = () =>
    tape.oneIn(2)
      ? `(if ${type.cell.length > 0 ? whole(BOOLEAN) : g.condition(type.frame)} then ${part()} else ${part()})`
      : `(if ${part(BOOLEAN)} then ${whole()} else ${part()})`;
  const conversion = () => {
    const from = anyElement(tape);
    return converted(whole(from), from, element);
  };
  if (element === BOOLEAN) {
    const comparison = () => binary(COMPARISONS, g.anyNumber());
    return [
      comparison,
      comparison,
      () => binary(["&", "|", "^", "&&", "||", "==", "!="]),
      () => `(!${whole()})`,
      choice,
      () => `isnan(${whole(anyNumber(tape))})`,
      type.frame.length > 0 && (() => g.geometry(type)),
    ];
  }
  const common = [
    () => binary(["+", "-", "*"]),
    () => binary(["+", "*", "↑", "↓"]),
    choice,
    conversion,
    () => `${tape.pick(["abs", "sign", "-"])}(${whole()})`,
  ];
  const parenthesised = common.map((make) => () => `(${make()})`);
  if (element.kind === "float")
    return [
      ...parenthesised,
      () => binary(["/", "/", "mod"]),
      () => {
        const pixel = () =>
          tape.oneIn(4)
            ? tape.pick(["2", "(-3)", "0", "40000"])
            : `((${whole()} as ${tape.pick(["unsigned(8)", "signed(8)", "signed(16)"])}) as ${element.name})`;
        return `((((${whole()} as unsigned(8)) as ${element.name}) ${tape.pick(["+", "-", "*"])} ${pixel()}) ${tape.pick(["*", "-", "+"])} ${pixel()})`;
      },
      () => `${tape.pick(["sqrt", "floor", "ceil", "round", "trunc"])}(${whole()})`,
      () => `(${whole()} ** ${tape.pick([2, 3, 0, -1])})`,
    ];
  const divisor = () => (tape.oneIn(12) ? part() : `(${part()} | (1 as ${element.name}))`);
  return [
    ...parenthesised,
    () => binary(["&", "|", "^"]),
    () =>
      `(${whole()} ${tape.pick(["div", "mod"])} ${tape.oneIn(2) && element.width > 7 ? tape.pick([3, 4, 10, 32, 37]) : divisor()})`,
    () =>
      `(${whole()} ${tape.pick(["<<", ">>"])} ${tape.oneIn(2) ? part(INTEGER) : tape.pick([1, 3, 7, 8, 31, 32, 63, 64])})`,
    () =>
      tape.choose([
        () => `(~${whole()})`,
        () => converted(`popcount(${whole()})`, INTEGER, element),
        () => `(${whole()} ** (${part()} & (${element.width > 3 ? 3 : 0} as ${element.name})))`,
      ]),
  ];
}
