// Sums of many shifted copies of an array, in each of the ways to write one.
import { literal, typed } from "../elementwise.js";
import { chainOfMoves } from "../movement.js";
import { frameOfRank, perhapsMasked, perhapsRepeated, rareCell, workspace } from "./parts.js";

const span = (low, high) => Array.from({ length: high - low + 1 }, (_, step) => low + step);

/** Each is a distance for every axis. */
function anyOffsets(tape, rank) {
  const origin = Array(rank).fill(0);
  const axes = tape.shuffled([...origin.keys()]);
  const box = (along, distances) =>
    along.reduce((points, axis) => points.flatMap((point) => distances.map((d) => point.with(axis, d))), [origin]);
  const offsets = tape.choose([
    () => axes.flatMap((axis) => [origin.with(axis, -1), origin.with(axis, 1)]),
    () => [origin, ...axes.flatMap((axis) => box([axis], tape.oneIn(3) ? [-2, -1, 1, 2] : [-1, 1]))],
    () => box(axes.slice(0, 1), span(-tape.below(5), 1 + tape.below(5))),
    () => (rank === 3 && tape.oneIn(2) ? box(axes, [0, 1]) : box(axes.slice(0, tape.oneIn(6) ? 3 : 2), [-1, 0, 1])),
    () => tape.several(2, 6, () => origin.map(() => tape.pick([0, 1, -1, 0, 2, -3, 5]))),
  ]);
  return tape.choose([
    () => offsets,
    () => offsets,
    () => tape.shuffled(offsets),
    () =>
      offsets.length > 2 ? offsets.toSpliced(tape.pick([offsets.length >> 1, tape.below(offsets.length)]), 1) : offsets,
  ]);
}

const moved = (d) => (d === 0 ? "." : `. ${d < 0 ? "-" : "+"} ${Math.abs(d)}`);

/** Ways to read at an offset that are safe at every position. */
function anyEdge(g, { frame, element }) {
  const nested = (name, fill) => (array, offset) =>
    offset.reduce((inner, d, axis) => (d === 0 ? inner : `${name}(${inner}, ${axis}, ${d}${fill})`), array);
  const dotted = (fence) => (array, offset) =>
    `${array}(${offset.map((d, axis) => (d === 0 ? "." : fence(moved(d), frame[axis]))).join(", ")})`;
  return g.tape.choose([
    () => nested("cshift", ""),
    () => nested("eoshift", g.tape.oneIn(2) ? `, ${literal(g.tape, element)}` : ""),
    () => dotted((index, extent) => `(${index}) mod ${extent}`),
    () => dotted((index, extent) => `min(max(${index}, 0), ${extent} - 1)`),
  ]);
}

function sumOf(tape, terms, element) {
  const weight = () => typed(tape.pick(element.kind === "float" ? ["0.25", "2.0", "0.1", "-1.0"] : [2, 3, 1]), element);
  const sum = (list, operators) => `(${list.reduce((total, term) => `${total} ${tape.pick(operators)} ${term}`)})`;
  const half = terms.length >> 1;
  return tape.choose([
    () => sum(terms, ["+"]),
    () => `${weight()} * ${sum(terms, ["+"])}`,
    () => sum(terms, ["+", "+", "-"]),
    () =>
      sum(
        terms.map((term) => (tape.oneIn(3) ? term : `${weight()} * ${term}`)),
        ["+"],
      ),
    () => `${sum(terms.slice(0, half), ["+"])} ${tape.pick(["+", "-"])} ${sum(terms.slice(half), ["+"])}`,
    () => sum(terms, [tape.pick(element.kind === "float" ? ["↑", "↓"] : ["↑", "↓", "|", "^"])]),
  ]);
}

export function shiftedTwice(g) {
  const type = g.anyType(g.someFrame());
  return g.define(chainOfMoves(g, type, g.shallow(type)), type);
}

export function stencil(g) {
  const { tape } = g;
  const type = { element: g.anyNumber(), frame: frameOfRank(g, [1, 2, 2, 3]), cell: rareCell(g) };
  const { frame, element } = type;
  const offsets = anyOffsets(tape, frame.length);
  const u = workspace(g, type);
  const v = tape.oneIn(3) ? workspace(g, type) : u;
  // Narrow pixels are often summed in a wider type.
  const wide = tape.oneIn(4) ? g.anyNumber() : element;
  const total = (read) => {
    const terms = offsets.map((offset) => (wide === element ? read(offset) : `(${read(offset)} as ${wide.name})`));
    return `${tape.pick(["", "", "+", "-"])}:= (${sumOf(tape, terms, wide)}) as ${element.name};`;
  };
  const [before, after] = [-1, 1].map((sign) =>
    frame.map((_, axis) => Math.max(0, ...offsets.map((offset) => sign * offset[axis]))),
  );
  const whole = () => {
    const read = anyEdge(g, type);
    return perhapsMasked(g, frame, () => `${v} ${total((offset) => read(u, offset))}`);
  };
  const interior = () => {
    const inside = frame.map(
      (extent, axis) => `coord(${u}, ${axis}) >= ${before[axis]} & coord(${u}, ${axis}) < ${extent} - ${after[axis]}`,
    );
    return `where (${inside.join(" & ")}) ${v} ${total((offset) => `${u}(${offset.map(moved).join(", ")})`)}`;
  };
  const sections = () => {
    const section = (offset) =>
      `(${offset.map((d, axis) => `${before[axis] + d}:${frame[axis]} - ${after[axis] - d}`).join(", ")})`;
    return `${v}${section(frame.map(() => 0))} ${total((offset) => `${u}${section(offset)}`)}`;
  };
  const step = tape.choose([whole, whole, whole, interior, sections, sections]);
  return perhapsRepeated(g, u === v ? step : `${step}\n${u}, ${v} := ${v}, ${u};`);
}
