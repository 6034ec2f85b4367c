// Subscripts that are arithmetic on the coordinates.
import { exactOperand, settled } from "../combining.js";
import { anyArithmetic } from "../movement.js";
import { HOST, INTEGER } from "../types.js";
import { frameOfRank } from "./parts.js";

/** A gather whose subscript is any arithmetic on the coordinate and an extent. */
export function computedGather(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [1, 1, 2]), cell: [] };
  const { frame } = type;
  const subscripts = frame.map((extent, axis) => {
    const moving = `(i${axis} + ${tape.pick([1, 0, -1, 2])})`;
    const index = `(${anyArithmetic(tape, moving, tape.pick([extent, extent, "33"]))} ↑ 0) ↓ ${extent} - 1`;
    if (!tape.oneIn(4)) return index;
    // Where a choice settles on a host value, the read no longer depends on the position.
    const host = g.variableOver({ element: INTEGER, ...HOST });
    return `if ${tape.pick([`${moving} < 3`, `${host} > 0`])} then ${host} * ${tape.pick([1, 300_000_007])} else ${index}`;
  });
  const bounds = frame.map((extent, axis) => `i${axis} < ${extent}`);
  return g.define(`forall (${bounds.join(", ")}) ${g.input(type)}(${subscripts.join(", ")})`, type);
}

/** A sum over a window. Its edges are left out, masked, or off by one. */
export function convolution(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [1, 1, 2]), cell: [] };
  const { frame, element } = type;
  const [extent, taps] = [frame.at(-1), tape.pick(["3", "2", "(q mod 6)"])];
  g.shapes.push([...frame, "6"]);
  const source = `(${exactOperand(g, "+", type, () => g.variableOver(type))})`;
  const slip = () => (tape.oneIn(6) ? tape.pick([" + 1", " - 1"]) : "");
  const [isMasked, isUpward, shift] = [tape.oneIn(2), !tape.oneIn(3), tape.pick([0, 1, 2])];
  const moved = isUpward ? "j + k" : "j - k";
  const index = isMasked ? `${moved} - ${shift}` : isUpward ? moved : `${moved} + ${taps} - 1${slip()}`;
  const inside = [
    tape.pick([`${moved} >= ${shift}`, `${index} > -1`, `0 <= ${index}`]) + slip(),
    tape.pick([`${index} < ${extent}`, `${extent} + ${shift} > ${moved}`, `${index} <= ${extent} - 1`]) + slip(),
  ];
  const scaled = tape.oneIn(6) ? `(${index}) div 2` : index;
  const read = `${source}(${frame.length > 1 ? "i, " : ""}${scaled})`;
  const term = isMasked ? `if ${inside.join(" & ")} then ${read} else ${tape.pick([0, 1])}` : read;
  const length = isMasked ? extent : `(${extent} - ${taps} + 1${slip()} ↑ 0)`;
  const bounds = [...(frame.length > 1 ? [`i < ${frame[0]}`] : []), `j < ${length}`, `k < ${taps}`];
  const operator = tape.pick(["+", "+", "↑"]);
  return g.define(
    settled(operator, `${operator}/{axis ${frame.length}} forall (${bounds.join(", ")}) (${term})`, element),
  );
}
