// Arrays that the host changes a row or an element at a time.
import { anyOperator } from "../combining.js";
import { literal } from "../elementwise.js";
import { only } from "../movement.js";
import { HOST, INTEGER } from "../types.js";
import { frameOfRank, perhapsRepeated, workspace } from "./parts.js";

const anyUpdate = (tape, element) => `${tape.oneIn(2) ? anyOperator(tape, element, true) : ""}:=`;

export function rowLoop(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [2, 2, 2, 3]), cell: [] };
  const { frame, element } = type;
  const [a, t, axis] = [workspace(g, type), g.fresh("t"), tape.below(frame.length)];
  const extent = frame[axis];
  // The interpreter copies the array at every turn.
  g.shapes.push([extent, extent, "2"], [...frame, "2"]);
  const line = { ...type, frame: frame.toSpliced(axis, 1) };
  const row = (index, array = a, rest = ":") => `${array}(${only(frame, axis, index, rest)})`;
  const other = () => row(t, `(${g.shallow(type)})`);
  const [range, last] = tape.pick([
    [`1:${extent}`, `${t} - 1`],
    [`${extent} - 2:-1:-1`, `${t} + 1`],
    [`0:${extent}`, `(${t} + 1) mod ${extent}`],
    [`1:${extent}:2`, "0"],
  ]);
  const join = () => tape.pick(["+", "-", "↓", "↑", "*"]);
  const store = (value) => `${row(t)} ${anyUpdate(tape, element)} ${value};`;
  const recurrences = [
    () => store(`${row(last)} ${join()} ${other()}`),
    () =>
      store(
        `(${row(last)} ${join()} ${tape.pick(["cshift", "eoshift"])}(${row(last)}, 0, ${tape.pick([1, -1])})) + ${other()}`,
      ),
    () => store(`${tape.pick(["↓", "↑"])}\\ (${row(last)} + ${other()})`),
    () => `${row(t, a, "1:")} := ${row(last, a, "1:")} ${join()} ${row(tape.pick([t, last]), a, "1:")};`,
    () => `${row(t)}, ${row(last)} := ${row(last)}, ${row(t)};`,
    () =>
      `${workspace(g, { ...type, frame: [extent] })}(${t}) := ${tape.pick(["↓", "↑"])}/ ${row(t)} * ${g.shallow(line)};`,
    () => {
      const carried = workspace(g, line);
      return `${carried} := ${carried} ${join()} ${other()};  ${store(carried)}`;
    },
    () =>
      `where (coord(${a}, ${axis}) ${tape.pick([">", "!="])} ${t}) ${a} -:= spread(${row(t)}, ${axis}, ${extent}) * ${g.shallow(type)};`,
    () => `${row(`${t} + 1:`)} -:= spread(${row(t)}, ${axis}, ${extent} - ${t} - 1);`,
    () => `where (${row(last)} > 0) ${workspace(g, line)} +:= ${row(t)};`,
  ];
  return `for (${t} in ${range}) {\n${tape.several(1, 2, () => tape.choose(recurrences)).join("\n")}\n}`;
}

export function elementUpdates(g) {
  const { tape } = g;
  const element = g.anyNumber();
  const shape = tape.choose([
    () => ({ frame: frameOfRank(g, [1, 1, 2]), cell: [] }),
    () => ({ frame: ["9"], cell: [] }),
    () => ({ frame: [], cell: tape.pick([["5"], ["17"], ["3", "3"], ["p"]]) }),
    () => ({ frame: frameOfRank(g, [1]), cell: tape.pick([["4"], ["2", "2"]]) }),
  ]);
  const type = { element, ...shape };
  const a = workspace(g, type);
  const isCell = shape.cell.length > 0;
  const index = (extent) =>
    tape.oneIn(8)
      ? `${g.variableOver({ element: INTEGER, ...HOST })} mod ${extent}`
      : Number(extent)
        ? tape.below(Number(extent))
        : tape.pick(["0", `${extent} - 1`, `${extent} div 2`, `${tape.below(9)} mod ${extent}`]);
  const place = () =>
    isCell ? `${a}[${shape.cell.map(index).join(", ")}]` : `${a}(${shape.frame.map(index).join(", ")})`;
  const value = () =>
    tape.choose([
      () => literal(tape, element),
      () => g.variableOver({ element, ...HOST }),
      place,
      () => `${place()} ${tape.pick(["+", "-", "*"])} ${place()}`,
    ]);
  const swap = (x, y) => `${x}, ${y} := ${y}, ${x};`;
  const update = () => {
    if (!tape.oneIn(5)) return `${place()} ${anyUpdate(tape, element)} ${value()};`;
    // A copy that is taken on the way must not see the updates after it.
    return tape.oneIn(2) ? g.define(tape.pick([a, place()])) : swap(place(), place());
  };
  return perhapsRepeated(g, tape.several(2, tape.oneIn(6) ? 40 : 8, update).join("\n"), 4);
}
