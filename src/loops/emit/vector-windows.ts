// A window inside a vector loop: earlier values are shuffled out of this register and the last.

import { range } from "../../ir/layout.js";
import { bytesOf, VECTOR_BYTES } from "../terms/lanes.js";
import { isClosed, subterms, type Term } from "../terms/term.js";
import type { Code } from "./code.js";
import { shapeOf, shuffle, splat, withLanes } from "./vector-instructions.js";
import type { Vectors } from "./vectors.js";
import type { Window } from "./windows.js";

/** A shuffle pays only if it saves more than a load. */
export function reachInVectors(term: Term, width: number): number {
  const lanes = VECTOR_BYTES / bytesOf(term.lane);
  const work = subterms([term], (each) => !isClosed(each) && each.op !== "load").filter((each) => !isClosed(each));
  const isWorthIt = work.length > 2 || term.op === "call";
  return term.lane !== "bool" && width >= lanes && isWorthIt ? Math.min(lanes, 4) : 0;
}

/** Starts a window ahead of the loop, and gives what binds its placeholders at each turn. */
export function slide(code: Code, window: Window, initial: readonly Term[]): (vectors: Vectors) => void {
  const { lane } = window.value;
  const bytes = bytesOf(lane);
  const lanes = range(VECTOR_BYTES / bytes);
  const values = initial.map((value) => code.expr(value));
  const top = values.reduce(
    (vector, value, back) => withLanes(`${shapeOf(lane)}.replace_lane`, [lanes.length - 1 - back], vector, value),
    splat(lane, values[0]),
  );
  const last = code.scopes.hold("v128", top, undefined, "earlier", true).expr;
  return (vectors) => {
    const parts = vectors.registers(window.value).parts.map(({ expr }) => expr);
    const before = [code.scopes.hold("v128", last).expr, ...parts];
    window.earlier.forEach((name, back) => {
      const picked = lanes.map((index) => lanes.length + index - back - 1);
      const shifted = parts.map((part, at) => code.scopes.hold("v128", shuffle(bytes, picked, before[at], part)));
      vectors.bind(lane, { bytes, parts: shifted }, name);
    });
    code.assign(last, parts[parts.length - 1]);
  };
}
