// Expressions that move data: shifts, gets, sections and rearrangements.
import { converted, literal } from "./elementwise.js";
import { anyElement, INTEGER, SIZES } from "./types.js";

/** A subscript for an axis, which is now and then out of range. */
export function subscript(g, extent, shape) {
  const index = g.expression({ ...shape, element: INTEGER });
  return g.tape.oneIn(40) ? index : `${index} mod ${extent}`;
}

export function hostSubscript(g, extent) {
  return g.tape.choose([
    () => `${extent} div 2`,
    () => `${extent} - 1`,
    () => "0",
    () => subscript(g, extent, { frame: [], cell: [] }),
  ]);
}

function distance(g) {
  return g.tape.oneIn(4)
    ? g.expression({ element: INTEGER, frame: [], cell: [] })
    : `(${g.tape.pick([1, -1, 2, -3, 0, 5, -17])})`;
}

/** Two operands in either order, with one of the operators that loops reduce to steps. */
export function anyArithmetic(tape, a, b) {
  return `(${tape.shuffled([a, b]).join(` ${tape.pick(["mod", "mod", "div", "↓", "↑", "-"])} `)})`;
}

/** A subscript that is made of a frame's coordinates, for an axis whose extent may be quite another. */
export function foreignSubscript(g, extent, frame) {
  const { tape } = g;
  const axis = tape.below(frame.length);
  const [own, at] = [frame[axis], g.coordinate(frame, axis)];
  const index = tape.choose([
    () => at,
    () => at,
    () => `(${at} + ${distance(g)})`,
    () => `(${tape.pick([own, extent])} - 1 - ${at})`,
    () => `(${tape.pick([2, 3, -1, 0])} * ${at} + ${distance(g)})`,
    () => `(${at} ${tape.pick(["+", "-"])} ${g.coordinate(frame)})`,
    () => anyArithmetic(tape, `(${at} + ${tape.pick([1, 0, -1, 2])})`, tape.pick([own, own, extent, "33"])),
  ]);
  const fenced = (bound) =>
    tape.pick([`${index} mod ${bound}`, `min(max(${index}, 0), ${bound} - 1)`, `max(min(${index}, ${bound} - 1), 0)`]);
  // These hold only if the extents happen to suit.
  const risky = () => tape.pick([at, at, index, fenced(own), `min(${index}, ${extent} - 1)`]);
  return tape.oneIn(3) ? risky() : fenced(extent);
}

/** Reads an array of other extents at the coordinates of a frame. */
function foreignGet(g, type) {
  const { tape } = g;
  const source = tape.pick([["m"], ["n"], ["p"], ["m", "p"], type.frame.toReversed()]);
  const array = `(${g.expression({ ...type, frame: source })})`;
  if (!tape.oneIn(4)) return `${array}(${source.map((extent) => foreignSubscript(g, extent, type.frame)).join(", ")})`;
  const subscripts = source.map(() => g.coordinate(type.frame));
  const inside = subscripts.map((each, axis) => `${each} < ${source[axis]}`).join(" & ");
  return `(if ${inside} then ${array}(${subscripts.join(", ")}) else ${g.operand(type)})`;
}

function dotted(g, extent) {
  return g.tape.choose([
    () => ".",
    () => `(. + ${distance(g)}) mod ${extent}`,
    () => `min(max(. + ${distance(g)}, 0), ${extent} - 1)`,
    () =>
      g.tape.pick([
        `${extent} - 1 - .`,
        "max(. - 1, 0)",
        `min(. + 2, ${extent} - 1)`,
        ". div 2",
        `(2 * . + 1) mod ${extent}`,
        ".",
      ]),
    () =>
      g.tape.oneIn(10)
        ? g.tape.pick([". + 1", ". - 1", "2 * .", `. * ${distance(g)} + ${distance(g)}`])
        : hostSubscript(g, extent),
  ]);
}

export const only = (frame, axis, text, other) => frame.map((_, each) => (each === axis ? text : other)).join(", ");

/** Moves that are alike, so that they may be composed, or may cancel. */
export function chainOfMoves(g, { frame, element }, array) {
  const { tape } = g;
  const axis = tape.below(frame.length);
  const fill = literal(tape, element);
  const at = (inner, index, other = ".") => `(${inner})(${only(frame, axis, index, other)})`;
  const moves = [
    (inner, d) => `eoshift(${inner}, ${axis}, ${d})`,
    (inner, d) => `cshift(${inner}, ${axis}, ${d})`,
    (inner, d) => `eoshift(${inner}, ${axis}, ${d}, ${tape.oneIn(3) ? literal(tape, element) : fill})`,
    (inner, d) => at(inner, `min(max(. + ${d}, 0), ${frame[axis]} - 1)`),
    (inner, d) => `transpose(cshift(transpose(${inner}), ${axis}, ${d}))`,
    (inner) => at(inner, "::-1", ":"),
  ];
  const usual = tape.pick(moves);
  const distances = tape.several(2, 3, () => tape.pick([1, -1, 1, -1, 2, -2]));
  return distances.reduce((inner, d) => (tape.oneIn(5) ? tape.pick(moves) : usual)(inner, d), array);
}

function ofFrames(g, type) {
  const { tape } = g;
  const { frame, element } = type;
  const axis = tape.below(frame.length);
  const same = () => g.expression(type);
  const over = (other) => g.expression({ ...type, frame: other });
  const shiftBy = () => (tape.oneIn(6) ? g.expression({ element: INTEGER, frame, cell: [] }) : distance(g));
  const shift = (inner) =>
    tape.oneIn(2)
      ? `cshift(${inner}, ${axis}, ${shiftBy()})`
      : `eoshift(${inner}, ${axis}, ${shiftBy()}${tape.oneIn(2) ? `, ${tape.oneIn(2) ? g.operand(type) : literal(tape, element)}` : ""})`;
  const order = tape.shuffled([...frame.keys()]);
  const half = `${frame[axis]} div 2`;
  return [
    () => shift(same()),
    () => shift(shift(same())),
    () => chainOfMoves(g, type, same()),
    () => foreignGet(g, type),
    () => foreignGet(g, type),
    () =>
      `(${same()})(${frame.map((extent, each) => (each === axis ? `(. + ${distance(g)}) mod ${extent}` : dotted(g, extent))).join(", ")})`,
    () =>
      `(${same()})(${frame.map((extent, each) => (each === axis ? tape.pick([".", ".", ". + 0", "1 * ."]) : dotted(g, extent))).join(", ")})`,
    () =>
      `(if ${g.coordinate(frame, axis)} > 0 then (${same()})(${only(frame, axis, ". - 1", ".")}) else ${g.operand(type)})`,
    () => {
      const source = tape.pick([["n"], ["m"], ["n", "m"]]);
      return `(${over(source)})(${source.map((extent) => subscript(g, extent, { frame, cell: [] })).join(", ")})`;
    },
    () => `transpose(${over(frame.map((_, each) => frame[order.indexOf(each)]))}, ${order.join(", ")})`,
    () => `reshape(${over(order.map((each) => frame[each]))}, ${frame.join(", ")})`,
    frame.length > 1 && (() => `spread(${over(frame.toSpliced(axis, 1))}, ${axis}, ${frame[axis]})`),
    () => `(${same()})(${only(frame, axis, tape.pick(["::-1", `0:${frame[axis]}`]), ":")})`,
    () =>
      `concat((${same()})(${only(frame, axis, `${half}:`, ":")}), (${same()})(${only(frame, axis, `:${half}`, ":")}), ${axis})`,
    frame.length === 1 &&
      type.cell.length === 0 &&
      (() =>
        tape.choose([
          () => `sort(${same()})`,
          () =>
            converted(
              `${tape.pick(["grade", "rank"])}(${g.expression({ ...type, element: anyElement(tape) })})`,
              INTEGER,
              element,
            ),
        ])),
    type.cell.length === 0 && (() => `xector(${g.expression({ element, frame: [], cell: frame })})`),
  ];
}

export function movement(g, type) {
  const { tape } = g;
  const { frame, cell, element } = type;
  const slice = () => {
    const [extent, axis] = [tape.pick(SIZES), tape.below(frame.length + 1)];
    const wider = frame.toSpliced(axis, 0, extent);
    return `(${g.expression({ ...type, frame: wider })})(${only(wider, axis, hostSubscript(g, extent), ":")})`;
  };
  const element0 = () => {
    const extent = tape.pick(["2", "3", "p"]);
    const index = tape.oneIn(2) ? hostSubscript(g, extent) : subscript(g, extent, { frame, cell: [] });
    return `(${g.expression({ ...type, cell: [extent] })})[${index}]`;
  };
  const table = () =>
    `[${[0, 1, 2].map(() => literal(tape, element)).join(", ")}][${tape.oneIn(4) && frame.length === 0 ? tape.below(3) : subscript(g, "3", type)}]`;
  const items = Number(cell[0]);
  const item = (index) =>
    index === 0
      ? g.expression({ ...type, cell: cell.slice(1) })
      : index < 3 && cell.length === 1
        ? g.operand({ ...type, cell: [] })
        : literal(tape, element);
  return [
    ...(frame.length > 0 ? ofFrames(g, type) : []),
    frame.length < 3 && slice,
    cell.length === 0 && element0,
    cell.length === 0 && table,
    items > 0 &&
      cell.length === 1 &&
      (() => `[${Array.from({ length: items }, (_, index) => item(index)).join(", ")}]`),
    cell.length === 1 && (() => `(${g.expression(type)})[::-1]`),
    frame.length === 0 && cell.length > 0 && (() => `host(${g.expression({ element, frame: cell, cell: [] })})`),
  ];
}
