// The loop that performs actions on whole vectors of positions. If a check fails it stops before it has changed
// anything, and leaves that position to scalar code.

import { range } from "../../ir/layout.js";
import { type Expr, type Local, operation } from "../loop-ir.js";
import { add, and, convert, not, sub } from "../terms/build.js";
import { bytesOf, VECTOR_BYTES } from "../terms/lanes.js";
import { constant, isClosed, subterms, type Term, truth } from "../terms/term.js";
import { type Action, identity, mayFail, performStore } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { writeVectorLoop } from "./vector-inner-loops.js";
import { shapeOf, shuffle, splat, withLanes } from "./vector-instructions.js";
import { combineRegisters, laneIn, numeric, registerFor, VectorTotal } from "./vector-totals.js";
import { Vectors } from "./vectors.js";
import { findWindows, type Window } from "./windows.js";

/** Scans each register in log steps, and binds the scan's placeholders. Gives the carry for the next vector. */
function scanRegisters(
  vectors: Vectors,
  { combine, value, restart, before, after }: Action<"scan">,
  carried: Local,
): Expr {
  const { code } = vectors;
  const { lane } = value;
  const bytes = bytesOf(lane);
  const lanes = range(VECTOR_BYTES / bytes);
  const hold = (expr: Expr): Local => code.scopes.hold("v128", expr).expr;
  const shifted = (fill: Expr, vector: Expr, by: number): Expr =>
    shuffle(
      bytes,
      lanes.map((index) => lanes.length + index - by),
      fill,
      vector,
    );
  const last = (vector: Expr): Expr =>
    shuffle(
      bytes,
      lanes.map(() => lanes.length - 1),
      vector,
      vector,
    );
  const empty = identity(combine, lane);
  const [nothing, never] = [empty, truth(false)].map((term) => vectors.part(term, 0).expr);
  const following = (earlier: Expr, later: Expr, begun: Expr | undefined): Expr => {
    const cleared = (mask: Expr): Expr =>
      empty === constant(lane, 0)
        ? operation("v128.andnot", earlier, mask)
        : operation("v128.bitselect", nothing, earlier, mask);
    return combineRegisters(code, combine, lane, begun ? cleared(begun) : earlier, later);
  };
  let carry: Expr = hold(carried);
  const steps = vectors.registers(value).parts.map(({ expr }, part) => {
    let local = expr;
    /** The lanes whose segment begins among the elements that they hold so far. */
    let begun = restart === truth(false) ? undefined : vectors.part(restart, part, bytes).expr;
    for (let by = 1; by < lanes.length; by *= 2) {
      local = following(shifted(nothing, local, by), local, begun);
      begun &&= hold(operation("v128.or", begun, shifted(never, begun, by)));
    }
    const inclusive = following(carry, local, begun);
    const exclusive = hold(shifted(carry, inclusive, 1));
    // Through the register's own total, so that little waits for the last register.
    carry = following(carry, last(local), begun && last(begun));
    return [exclusive, inclusive];
  });
  [before, after].forEach(
    (name, which) =>
      void vectors.bind(
        lane,
        { bytes, parts: steps.map((step) => ({ expr: step[which], depth: code.scopes.depth })) },
        name,
      ),
  );
  return carry;
}

/** A shuffle pays only if it saves more than a load. */
function reachInVectors(term: Term, width: number): number {
  const lanes = VECTOR_BYTES / bytesOf(term.lane);
  const work = subterms([term], (each) => !isClosed(each) && each.op !== "load").filter((each) => !isClosed(each));
  const isWorthIt = work.length > 2 || term.op === "call";
  return term.lane !== "bool" && width >= lanes && isWorthIt ? Math.min(lanes, 4) : 0;
}

/** Starts a window ahead of the loop, and gives what binds its placeholders at each turn. */
function slide(code: Code, window: Window, initial: readonly Term[]): (vectors: Vectors) => void {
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

function storeAll(vectors: Vectors, stores: readonly Action<"store">[]): void {
  const { code, width } = vectors;
  const isWhole = (store: Action<"store">): boolean =>
    !store.update &&
    !store.collides &&
    isClosed(store.guard) &&
    vectors.direction(store.value.lane, store.address) !== undefined;
  const wholes = stores
    .filter(isWhole)
    .map((store) => ({ ...store, parts: vectors.registers(convert(store.value, numeric(store.value.lane))).parts }));
  const scattered = range(width).flatMap((index) =>
    stores
      .filter((store) => !isWhole(store))
      .map((store) => {
        const [value, guard] = [store.value, store.guard].map((term) => vectors.lane(term, index));
        return { ...store, address: vectors.addressIn(store.address, index), value, guard };
      }),
  );
  for (const {
    address,
    value: { lane },
    guard,
    parts,
  } of wholes) {
    const length = width * bytesOf(lane);
    code.when(guard, () =>
      parts.forEach(({ expr }, part) => {
        const { base, offset } = vectors.locate(lane, address, part);
        const operands = [
          code.expr(base),
          vectors.direction(lane, address) === 1 ? expr : vectors.reversed(bytesOf(lane), expr),
        ];
        const effect =
          length >= VECTOR_BYTES
            ? operation("v128.store", ...operands)
            : withLanes(`v128.store${length * 8}_lane`, [0], ...operands);
        code.scopes.append({ kind: "do", effect: { ...effect, offset } });
      }),
    );
  }
  for (const store of scattered) performStore(code, store);
}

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
