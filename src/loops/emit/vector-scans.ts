// A scan inside a vector loop.

import { range } from "../../ir/layout.js";
import { type Expr, type Local, operation } from "../loop-ir.js";
import { bytesOf, VECTOR_BYTES } from "../terms/lanes.js";
import { constant, truth } from "../terms/term.js";
import { type Action, identity } from "./actions.js";
import { shuffle } from "./vector-instructions.js";
import { combineRegisters } from "./vector-totals.js";
import type { Vectors } from "./vectors.js";

/** Scans each register in log steps, and binds the scan's placeholders. Gives the carry for the next vector. */
export function scanRegisters(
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
