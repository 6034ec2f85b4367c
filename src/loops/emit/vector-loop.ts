import { add, and, not, sub } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { type Action, mayFail } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { writeVectorLoop } from "./vector-inner-loops.js";
import { storeAll } from "./vector-memory.js";
import { scanRegisters } from "./vector-scans.js";
import { laneIn, registerFor, VectorTotal } from "./vector-totals.js";
import { reachInVectors, slide } from "./vector-windows.js";
import { Vectors } from "./vectors.js";
import { findWindows } from "./windows.js";

/** Advances `position` toward `end` for as long as whole vectors of `width` positions fit. */
export function vectorLoop(
  code: Code,
  counter: Term,
  position: Cell,
  end: Term,
  width: number,
  given: readonly Action[],
): void {
  const start = code.read(position, true);
  const { windows, actions } = findWindows(given, counter, (term) => reachInVectors(term, width));
  const slides = windows.map((window) => slide(code, window, window.initially(start, end)));
  const vectorEnd = add(start, and(sub(end, start), -width));
  const totals = actions
    .filter((action) => action.kind === "accumulate")
    .map((action) => new VectorTotal(code, action));
  const scans = actions.filter((action) => action.kind === "scan");
  const running = scans.map(({ cell }) => registerFor(code, cell, code.read(cell)));
  const stores = actions.filter((action) => action.kind === "store");

  const body = (first: Term): void => {
    const vectors = new Vectors(code, counter, first, width, writeVectorLoop);
    for (const step of slides) step(vectors);
    const carries = scans.map((scan, index) => scanRegisters(vectors, scan, running[index]));
    for (const action of actions) {
      if (action.kind === "force") vectors.part(action.value, 0);
      else if (action.kind === "check")
        code.branch(vectors.any(not(action.holds)), "cold", () => code.leave(code.escape));
    }
    for (const total of totals) total.add(vectors);
    storeAll(vectors, stores);
    running.forEach((register, index) => void code.assign(register, carries[index]));
  };
  const loop = (): void => code.advance(position, vectorEnd, width, body, counter.bound);
  if (actions.some(mayFail)) code.escapable("vectors", loop);
  else loop();
  scans.forEach(({ cell }, index) => void code.write(cell, laneIn(code, cell, running[index], 0)));
  for (const total of totals) total.finish(width);
}
