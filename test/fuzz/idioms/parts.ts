// What several idioms are built from.
import { anyCell } from "../types.js";

/** A frame of one of some ranks: the program's usual one, if it can be. */
export function frameOfRank(g, ranks) {
  const { frame } = g.usual;
  if (ranks.includes(frame.length) && !g.tape.oneIn(3)) return frame;
  return (g.tape.oneIn(6) ? ["m", "n", "n"] : ["n", "m", "p"]).slice(0, g.tape.pick(ranks));
}

export function rareCell(g) {
  return g.tape.oneIn(3) ? anyCell(g.tape) : [];
}

/** A parameter to update in place, which is a result. */
export function workspace(g, type) {
  return g.output(g.parameter(type)).name;
}

/** The statements that `make` gives, under a mask once in `rarity` times. */
export function perhapsMasked(g, frame, make, rarity = 4) {
  if (!g.tape.oneIn(rarity)) return make();
  return `where (${g.condition(frame)}) { ${g.having({ mask: frame }, make)} }`;
}

/** Some statements, in a time loop once in `rarity` times. */
export function perhapsRepeated(g, text, rarity = 2) {
  if (!g.tape.oneIn(rarity)) return text;
  return `for (${g.fresh("t")} in 0:${g.tape.pick(["2", "3", "q mod 5"])}) {\n${text}\n}`;
}
