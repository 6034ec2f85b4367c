import { substitution } from "../terms/rewrite.js";
import type { Term } from "../terms/term.js";
import { type Action, mapActions, perform } from "./actions.js";
import type { Cell, Code } from "./code.js";
import { findWindows } from "./windows.js";

/** How many positions back a window reaches. */
const SCALAR_WINDOW = 4;

export function scalarLoop(code: Code, counter: Term, position: Cell, end: Term, actions: readonly Action[]): void {
  code.advance(
    position,
    end,
    1,
    (index) => perform(code, mapActions(actions, substitution([[counter, index]]))),
    counter.bound,
  );
}

/** For a run that gets no vectors. */
export function slidingLoop(code: Code, counter: Term, position: Cell, end: Term, given: readonly Action[]): void {
  const { windows, actions } = findWindows(given, counter, () => SCALAR_WINDOW);
  if (windows.length === 0) return scalarLoop(code, counter, position, end, given);
  const first = code.read(position, true);
  const cells = windows.map((window) => window.initially(first, end).map((value) => code.cell(value, "earlier")));
  const turn = (index: Term): void => {
    const held = cells.map((row) => row.map((cell) => code.read(cell)));
    const earlier = windows.flatMap((window, at) =>
      window.earlier.map((name, back) => [name, held[at][back]] as const),
    );
    const instantiate = substitution([[counter, index], ...earlier]);
    windows.forEach(({ value }, at) => {
      const values = [instantiate(value), ...held[at]];
      cells[at].forEach((cell, back) => void code.write(cell, values[back]));
    });
    perform(code, mapActions(actions, instantiate));
  };
  code.advance(position, end, 1, turn, counter.bound);
}
