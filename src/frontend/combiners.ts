import type { Combiner } from "../ir/scalar-functions.js";

/** The operators that mean the same in a reduction, in a scan and before `:=`. */
export const COMBINERS: Record<string, Combiner> = {
  "+": "add",
  "*": "mul",
  "↑": "max",
  max: "max",
  "↓": "min",
  min: "min",
  "&": "and",
  "|": "or",
  "^": "xor",
};
