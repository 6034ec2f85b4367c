// Reductions and scans.
import { anyOperator, exactFor, settled } from "./combining.js";
import { converted } from "./elementwise.js";
import { matrixProduct } from "./idioms/products.js";
import { anyNumber, BOOLEAN, INTEGER, SIZES } from "./types.js";

export function collectives(g, type) {
  const { tape } = g;
  const { frame, cell, element } = type;
  const operator = anyOperator(tape, element);
  const over = (shape) => exactFor(operator, g.expression({ ...type, ...shape }), element);
  const finish = (text) => settled(operator, text, element);
  const extra = tape.pick(SIZES);
  const along = () =>
    cell.length > 0 && (frame.length === 0 || tape.oneIn(3))
      ? `cell ${tape.below(cell.length)}`
      : `axis ${tape.below(frame.length)}`;
  const flags = () => `(${g.expression({ element: BOOLEAN, frame, cell: frame.length === 0 ? cell : [] })})`;
  const scan = () => {
    const segments = tape.oneIn(3) ? flags() : "";
    const options = [
      along(),
      tape.oneIn(3) && "down",
      tape.oneIn(3) && "exclusive",
      segments && tape.oneIn(2) && "start",
    ];
    return finish(`${segments} ${operator}\\{${options.filter(Boolean).join(", ")}} ${over({})}`);
  };
  const partial = () => {
    const axis = tape.below(frame.length + 1);
    return finish(`${operator}/{axis ${axis}} ${over({ frame: frame.toSpliced(axis, 0, extra) })}`);
  };
  const isArray = frame.length + cell.length > 0;
  const extreme = () =>
    `${tape.pick(["argmax", "argmin"])}(${g.expression({ element: anyNumber(tape), frame: g.someFrame(), cell: [] })})`;
  return [
    isArray && scan,
    frame.length > 0 && (() => finish(`${flags()} ${operator}/{axis ${tape.below(frame.length)}} ${over({})}`)),
    frame.length > 0 && frame.length < 3 && partial,
    frame.length === 0 && (() => finish(`${operator}/ ${over({ frame: g.someFrame() })}`)),
    frame.length === 0 && (() => finish(`${operator}/ ${over({ frame: g.someFrame() })}`)),
    cell.length < 2 && (() => finish(`${operator}/{cell 0} ${over({ cell: [tape.pick(["3", "2", "p"]), ...cell] })}`)),
    frame.length === 2 && cell.length === 0 && element !== BOOLEAN && (() => matrixProduct(g, type)),
    !isArray && (() => converted(extreme(), INTEGER, element)),
  ];
}
