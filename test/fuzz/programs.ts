// Well-typed ALP programs with arguments, as a fast-check arbitrary.
import fc from "fast-check";
import { anyArguments, anySizes } from "./arguments.js";
import { FUNCTIONS } from "./calls.js";
import { WHOLE_NUMBERS } from "./combining.js";
import { Generator } from "./generator.js";
import { topLevelStatement } from "./statements.js";
import { Tape } from "./tape.js";
import { anyElement, anyFrame, SIZES } from "./types.js";

const LONG_TEXT = 300;

function build([setting, tapes]) {
  const tape = new Tape(setting);
  // Most programs are small, since those find the most for their time.
  const [deepest, most] = tape.pick([
    [1, 3],
    [2, 2],
    [3, 1],
    [2, 1],
    [1, 2],
    [2, 2],
    [1, 4],
    [2, 3],
    [4, 1],
    [3, 4],
  ]);
  const g = new Generator(deepest, { element: anyElement(tape), frame: anyFrame(tape) });
  if (tape.oneIn(40)) g.fuel *= 4;
  const body = [];
  for (const numbers of tapes.slice(0, most))
    if (g.fuel > 0 && body.join().length < LONG_TEXT)
      body.push(topLevelStatement(Object.assign(g, { tape: new Tape(numbers) })));
  // Compiling costs far more than running, so each program is called twice, the second time with small arrays.
  const first = anySizes(tape, g.shapes, tape.oneIn(150) ? 40_000 : tape.oneIn(6) ? 3000 : 600);
  const constants = tape.oneIn(6) ? SIZES.filter(() => !tape.oneIn(3)) : [];
  const fixed = Object.fromEntries(constants.map((size) => [size, first[size]]));
  const calls = [first, anySizes(tape, g.shapes, 200, fixed)].map((sizes) => anyArguments(tape, g.parameters, sizes));
  const visible = g.variables.map(({ name }) => name);
  const results = new Set([...g.results, ...visible.filter((name) => g.unread.has(name))]);
  const text = body.join("\n");
  const groups = [
    `frame(${SIZES.join(", ")}, 0), boolean sizer`,
    ...g.parameters.map(({ attributes, name }) => `${attributes} ${name}`),
  ];
  const functions = [...WHOLE_NUMBERS, ...FUNCTIONS].filter((func) => text.includes(func.match(/function (\w+)/)[1]));
  const source = [
    ...constants.map((size) => `declare constant ${size} := ${fixed[size]};`),
    ...g.declarations,
    ...functions,
    `export function f(${groups.join(";\n    ")}) {`,
    text,
    `return ${[...results].join(", ") || "n"};`,
    "}",
  ].join("\n");
  return {
    source,
    calls,
    thresholds: { ...(!tape.oneIn(3) && { blockTime: 1 }), ...(tape.oneIn(3) && { longFunction: 0 }) },
  };
}

/** Most tapes are longer than what is read of them, since one that runs out gives only the dullest choices. */
const numbers = (most) => fc.noBias(fc.array(fc.nat(27_719), { maxLength: most, size: "max" }));

export const programs = fc
  .tuple(numbers(600), fc.noBias(fc.array(numbers(800), { minLength: 1, maxLength: 4 })))
  .map(build);
