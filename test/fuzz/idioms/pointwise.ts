// Look-ups in tiny tables, and math functions that only some positions need.
import { literal, typed } from "../elementwise.js";
import { DOUBLE, FLOAT, INTEGER, integer } from "../types.js";
import { perhapsMasked, perhapsRepeated } from "./parts.js";

export const MATH_FUNCTIONS = ["exp", "log", "log2", "sin", "cos", "tan", "atan", "tanh"];

export function tableLookUp(g) {
  const { tape } = g;
  const [element, frame] = [g.anyElement(), g.someFrame()];
  const length = tape.pick([4, 2, 3, 8, 16, 5, 1, 9, 17, 32]);
  const keys = { element: tape.pick([INTEGER, INTEGER, integer(false, 8), integer(true, 16)]), frame, cell: [] };
  const index = (extent) =>
    tape.choose([
      () => g.input(keys, { below: extent + Number(tape.oneIn(10)) }),
      () => `${g.shallow(keys)} mod ${extent}`,
      () => `${g.shallow(keys)} & ${extent - 1}`,
      () => `min(max(${g.shallow(keys)}, 0), ${extent - 1})`,
      () => `${g.coordinate(frame)} mod ${extent}`,
    ]);
  const table = (shape) => `(${g.shallow({ element, frame: [], cell: [], ...shape })})`;
  const lookUp = () =>
    tape.choose([
      () => `[${Array.from({ length }, () => literal(tape, element)).join(", ")}][${index(length)}]`,
      () => `${table({ cell: [`${length}`] })}[${index(length)}]`,
      () => `${table({ frame: [`${length}`] })}(${index(length)})`,
      () => `${table({ cell: ["2", `${length}`] })}[${index(2)}, ${index(length)}]`,
      () => `${table({ frame: ["q"] })}(${g.shallow({ ...keys, element: INTEGER })} mod q)`,
      () => {
        const links = g.input({ element: keys.element, frame: [], cell: ["8"] }, { below: length });
        return `${table({ cell: [`${length}`] })}[${links}[${index(8)}]]`;
      },
    ]);
  return perhapsMasked(g, frame, () => g.define(lookUp(), { element, frame, cell: [] }));
}

/** Nothing else reads these results, since the interpreter's differ from them a little. */
export function mathUnderMask(g) {
  const { tape } = g;
  const type = { element: tape.pick([FLOAT, DOUBLE]), frame: g.someFrame(), cell: [] };
  const { frame, element } = type;
  const isCompound = tape.oneIn(2);
  const name = g.fresh(isCompound ? "compound" : "near");
  const start = g.define(g.variableOver(type), undefined, name);
  const x = g.variableOver(type);
  const call = (argument = tape.oneIn(2) ? g.shallow(type) : x) =>
    tape.oneIn(6)
      ? tape.pick([`atan2(${argument}, ${x})`, `(abs(${argument}) ** ${x})`])
      : `${tape.pick(MATH_FUNCTIONS)}(${argument})`;
  const value = () =>
    tape.choose([
      call,
      isCompound && (() => `${call()} ${tape.pick(["+", "*", "/"])} ${call()}`),
      isCompound && (() => call(`${typed("0.5", element)} * ${call(name)}`)),
    ]);
  const store = () => `${name} := ${g.having({ mask: frame }, value)};`;
  const where = (body) => `where (${g.having({ mask: frame }, () => g.condition(frame))}) ${body}`;
  const masked = tape.choose([
    () => where(store()),
    () => `${where(store())} else ${store()}`,
    () => where(`{ ${store()}  ${where(store())} }`),
    () => `${name} := if ${g.condition(frame)} then ${value()} else ${tape.oneIn(2) ? value() : name};`,
    () => {
      const left = g.fresh("left");
      return `${left} := ${g.shallow({ ...type, element: INTEGER })} & 3;  while (${left} > 0) { ${store()}  ${left} -:= 1; }`;
    },
  ]);
  return `${start}\n${perhapsRepeated(g, masked, 5)}`;
}
