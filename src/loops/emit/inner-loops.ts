// Folds and iterations at a single position.

import { add, convert, mul, not } from "../terms/build.js";
import { substitution } from "../terms/rewrite.js";
import { constant, int, type Term, truth } from "../terms/term.js";
import { type Action, noteFailure } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { foldParts, invariantsOf, isFold, iterationParts } from "./loop-parts.js";
import { sweep } from "./sweep.js";

/** A key holds the turn and the check above the position. */
const POSITIONS = 2 ** 32;

function fold(code: Code, term: Term): Cell[] {
  const { counter, count, inits, elements, combines, ordered } = foldParts(term);
  const cells = inits.map((init) => code.cell(init, "total"));
  const actions = cells.map(
    (cell, slot): Action => ({ kind: "accumulate", cell, combine: combines[slot], value: elements[slot] }),
  );
  sweep(code, counter, int(0), count, actions, { mayReorder: !ordered });
  return cells;
}

function iteration(code: Code, term: Term): Cell[] {
  const { carried, inits, nexts, tests, order } = iterationParts(term);
  const cells = inits.map((init, slot) => code.cell(init, carried[slot].name ?? ""));
  const passed = tests.length > 0 ? code.cell(constant("f64", 0), "passed") : undefined;
  code.whilst(
    () => code.read(cells[0]),
    () => {
      const instantiate = substitution(
        carried.map((each, slot) => [each, slot === 0 ? truth(true) : code.read(cells[slot])]),
      );
      for (const { holds, position, shown, site } of passed ? tests : []) {
        const count = code.read(passed as Cell);
        code.rarely(not(instantiate(holds)), () => {
          noteFailure(code, {
            site,
            order,
            key: add(mul(count, POSITIONS), convert(position, "f64")),
            values: shown.map(instantiate),
          });
          code.leave(code.escape);
        });
        code.write(passed as Cell, add(count, 1));
      }
      const updated = nexts.map((next) => code.let(instantiate(next)));
      updated.forEach((next, slot) => void code.write(cells[slot], next));
    },
  );
  return cells;
}

export function writeLoop(code: Code, term: Term): Cell[] {
  return isFold(term) ? fold(code, term) : iteration(code, term);
}

/** A fold goes as far out as it can. An iteration may not end, so it runs only where it is asked for. */
export function depthOfLoop(code: Code, term: Term): number {
  const depth = invariantsOf(term).reduce(
    (deepest, each) => Math.max(deepest, code.place(each).depth),
    code.scopes.outermostRead,
  );
  return isFold(term) ? code.scopes.home(depth) : code.scopes.depth;
}
