// Matrix products, in every transposition and order of loops.
import { exactOperand, settled } from "../combining.js";
import { converted, typed } from "../elementwise.js";
import { SIZES } from "../types.js";
import { frameOfRank, workspace } from "./parts.js";

/** A product whose frame has one axis (a matrix by a vector), two, or three (a batch of products). */
export function matrixProduct(g, type) {
  const { tape } = g;
  const { frame, element } = type;
  const outer = [[], ["i"], ["i", "j"], ["b", "i", "j"]][frame.length];
  const extents = { ...Object.fromEntries(outer.map((name, axis) => [name, frame[axis]])), k: tape.pick(SIZES) };
  const axis = tape.oneIn(3) ? tape.below(outer.length + 1) : outer.length;
  const loops = outer.toSpliced(axis, 0, "k");
  g.shapes.push(loops.map((name) => extents[name]));
  const arrays = new Map();
  const array = (names) => {
    const shape = names.map((name) => extents[name]);
    const factor = { ...type, frame: shape };
    // Any other expression might hold a `forall`, and they do not nest.
    if (!arrays.has(String(shape)) || tape.oneIn(2))
      arrays.set(String(shape), `(${exactOperand(g, "+", factor, () => g.variableOver(factor))})`);
    return arrays.get(String(shape));
  };
  const subscript = (name) =>
    tape.oneIn(14) ? tape.pick([`${extents[name]} - 1 - ${name}`, `(${name} + 1) mod ${extents[name]}`]) : name;
  const subscripted = (names) => {
    const stored = tape.shuffled(names);
    const read = tape.oneIn(5) ? `transpose${array(stored.toReversed())}` : array(stored);
    return `${read}(${stored.map(subscript).join(", ")})`;
  };
  const spread = (names) =>
    loops.reduce(
      (inner, name, at) => (names.includes(name) ? inner : `spread(${inner}, ${at}, ${extents[name]})`),
      array(loops.filter((name) => names.includes(name))),
    );
  const usesForall = !tape.oneIn(5);
  const factors = ["j", "i"].map((absent) => loops.filter((name) => name !== absent));
  const [combine, join] = tape.oneIn(4)
    ? tape.pick([
        ["↓", "+"],
        ["↑", "↓"],
        ["+", "-"],
      ])
    : ["+", "*"];
  const term = tape.shuffled(factors.map(usesForall ? subscripted : spread)).join(` ${join} `);
  const kept = usesForall && tape.oneIn(6) ? `if k ${tape.pick(["<=", "!=", ">"])} i then ${term} else 0` : term;
  const header = usesForall ? `forall (${loops.map((name) => `${name} < ${extents[name]}`).join(", ")}) ` : "";
  return settled("+", `${combine}/{axis ${axis}} ${header}(${kept})`, element);
}

export function product(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [2, 2, 2, 1, 3]), cell: [] };
  const value = matrixProduct(g, type);
  const other = g.anyNumber();
  return tape.choose([
    () => g.define(value, type),
    () => `${workspace(g, type)} ${tape.pick(["", "+", "-"])}:= ${typed(2, type.element)} * ${value};`,
    () => `where (${g.condition(type.frame)}) ${workspace(g, type)} := ${value};`,
    () => g.define(converted(`(${value} ↑ 0)`, type.element, other), { ...type, element: other }),
  ]);
}
