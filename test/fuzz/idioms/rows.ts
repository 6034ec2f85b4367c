// Host loops whose turns are independent, or nearly so, and that now and then run off an array's end.
import { anyOperator } from "../combining.js";
import { converted } from "../elementwise.js";
import { only } from "../movement.js";
import { INTEGER } from "../types.js";
import { frameOfRank, perhapsRepeated } from "./parts.js";

export function independentRows(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [1, 2, 2, 3]), cell: [] };
  const { frame, element } = type;
  const [a, t, axis] = [g.fresh("v"), g.fresh("t"), tape.below(frame.length)];
  const extent = frame[axis];
  g.shapes.push([extent, extent, "2"], [...frame, "2"]);
  // A `forall` gives each array the default layout.
  const coordinates = frame.map((_, at) => `i${at}`);
  const plain = () =>
    `forall (${frame.map((size, at) => `i${at} < ${size}`).join(", ")}) ${g.input(type)}(${coordinates})`;
  const b = g.fresh("v");
  const inner = frame.length === 2 && tape.oneIn(3) ? g.fresh("t") : undefined;
  const row = (array, index) => `${array}(${only(frame, axis, index, inner ?? ":")})`;
  const near = () =>
    tape.pick([t, t, `${t} + 1`, `${t} - 1`, `${extent} - 1 - ${t}`, `(${t} + 1) mod ${extent}`, `${t} - 2`, "0"]);
  const own = tape.oneIn(3) ? tape.pick([`${t} - 1`, `${extent} - 1 - ${t}`, `${t} + 1`]) : t;
  const operand = () =>
    tape.choose([
      () => row(b, near()),
      () => row(b, near()),
      () => row(a, own),
      () => row(a, near()),
      () => converted(`(${t} * 3 - ${inner ?? 1})`, INTEGER, element),
      () => `(↑/ ${b}(${only(frame, axis, frame.length > 1 ? near() : ":", ":")}))`,
    ]);
  const store = () =>
    `${row(a, own)} ${tape.oneIn(3) ? anyOperator(tape, element, true) : ""}:= ${operand()} ${tape.pick(["+", "-", "↓", "*"])} ${operand()};`;
  const range = tape.pick([`1:${extent} - 1`, `1:${extent} - 1`, `${extent} - 2:0:-1`, `0:${extent}`, `1:${extent}`]);
  const body = `{ ${tape.several(1, 2, store).join("  ")} }`;
  const loop = `for (${t} in ${range}) ${inner ? `for (${inner} in 0:${frame[1 - axis]}) ` : ""}${body}`;
  return [g.define(plain(), undefined, a), g.define(plain(), undefined, b), perhapsRepeated(g, loop, 5)].join("\n");
}
