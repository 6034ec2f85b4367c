// The element types, shapes and layouts of generated programs.

export const integer = (signed, width) => ({
  kind: "integer",
  signed,
  width,
  name: `${signed ? "signed" : "unsigned"}(${width})`,
});

export const INTEGER = integer(true, 32);
export const BOOLEAN = { kind: "boolean", name: "boolean" };
export const FLOAT = { kind: "float", name: "float" };
export const DOUBLE = { kind: "float", name: "double" };

export const HOST = { frame: [], cell: [] };

const USUAL = [
  INTEGER,
  FLOAT,
  BOOLEAN,
  DOUBLE,
  ...[8, 16, 32, 64].flatMap((width) => [integer(false, width), integer(true, width)]),
  FLOAT,
  INTEGER,
];

export function anyElement(tape) {
  return tape.oneIn(6) ? integer(tape.oneIn(2), 1 + tape.below(64)) : tape.pick(USUAL);
}

export function anyNumber(tape) {
  const element = anyElement(tape);
  return element === BOOLEAN ? INTEGER : element;
}

export const SIZES = ["n", "m", "p", "q"];

export function anyFrame(tape) {
  return tape.pick([
    ["n"],
    ["n", "m"],
    ["n"],
    ["n", "m"],
    [],
    ["m", "n"],
    ["m"],
    ["n", "n"],
    ["n", "m", "p"],
    ["p", "n", "q", "m"],
  ]);
}

/** Kernels spell out small cells, and loop over the others. */
export function anyCell(tape) {
  return tape.oneIn(4) ? tape.pick([["2"], ["3"], ["p"], ["2", "2"], ["1"], ["17"], ["q", "2"]]) : [];
}

export function anyClauses(tape, rank) {
  const each = (choices) => Array.from({ length: rank }, () => tape.pick(choices)).join(", ");
  const clauses = [
    tape.oneIn(2) && `distribute(${each(["block", "serial", "cyclic", "cyclic(3)", "cyclic(16)"])})`,
    tape.oneIn(2) && `storage(${tape.shuffled([...Array(rank).keys()]).join(", ")})`,
    tape.oneIn(3) && `over(${each([1, 2, 4])})`,
    tape.oneIn(5) && `weight(${each([1, 4])})`,
    tape.oneIn(8) && `order(${each(["news", "send"])})`,
  ];
  return clauses.filter(Boolean).join(" ");
}

export function rangeOf({ signed, width }) {
  return signed ? [-(1n << BigInt(width - 1)), (1n << BigInt(width - 1)) - 1n] : [0n, (1n << BigInt(width)) - 1n];
}
