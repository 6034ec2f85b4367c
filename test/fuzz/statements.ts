// Statements: assignments, sends, masks, branches and loops.
import { identities } from "./algebra.js";
import { anyOperator, exactFor } from "./combining.js";
import { idiom } from "./idioms/index.js";
import { MATH_FUNCTIONS } from "./idioms/pointwise.js";
import { chainOfMoves, foreignSubscript, hostSubscript, subscript } from "./movement.js";
import { anyNumber, BOOLEAN, DOUBLE, FLOAT, HOST, INTEGER } from "./types.js";

function assignment(g, variable = g.target()) {
  const { tape } = g;
  const { name, element, isUndeclared } = variable;
  const value = tape.oneIn(5) && !isUndeclared ? g.operand(variable) : g.expression(variable);
  // A value that nothing has read must not be lost, and nor must a loop's earlier turns.
  const keeps = g.unread.has(name) ? !g.mask || tape.oneIn(2) : g.nesting > 0 && tape.oneIn(3);
  const keeping = element === BOOLEAN ? "^" : tape.pick(["+", "-"]);
  g.unread.add(name);
  return `${name} ${keeps ? keeping : tape.oneIn(4) ? anyOperator(tape, element, true) : ""}:= ${value};`;
}

function partialStore(g) {
  const { tape } = g;
  const variable = g.target();
  const { name, frame, cell } = variable;
  const section = (extent) => tape.pick([":", `1:${extent}`, "::2", "::-1", `0:${extent} div 2`, `${extent} div 2:`]);
  const index = (extent) => (tape.oneIn(2) ? hostSubscript(g, extent) : section(extent));
  const place = `${frame.length > 0 && !g.mask ? `(${frame.map(index).join(", ")})` : ""}${cell.length > 0 && (g.mask || tape.oneIn(2)) ? `[${cell.map(index).join(", ")}]` : ""}`;
  const value = tape.choose([
    () => g.expression({ ...variable, ...HOST }),
    () => `(${g.expression(variable)})${place}`,
    () => `${name}${place}`,
    () => `(${frame.length > 0 ? `cshift(${name}, 0, 1)` : name})${place}`,
  ]);
  return `${name}${place} ${tape.oneIn(2) ? anyOperator(tape, variable.element, true) : ""}:= ${value};`;
}

/** A stencil that is written with sections, or as a send. */
function interiorUpdate(g) {
  const variable = g.target(g.someFrame());
  const { name, frame, element } = variable;
  const part = () => `(${frame.map((extent) => g.tape.pick([`1:${extent} - 1`, `:${extent} - 2`, "2:"])).join(", ")})`;
  const operator = g.tape.oneIn(2) ? anyOperator(g.tape, element, true) : "";
  const start = () => g.tape.pick([1, 0, 2]);
  const address = `(${frame.map((_, axis) => `coord(${name}${part()}, ${axis}) + ${start()}`).join(", ")})`;
  return `${name}${g.tape.oneIn(2) ? address : part()} ${operator}:= ${name}${part()} ${element === BOOLEAN ? "^" : "-"} (${g.expression(variable)})${part()};`;
}

function send(g) {
  const { tape } = g;
  const senders = g.someFrame(true);
  const variable = g.target(tape.pick([["n"], ["m"], senders, senders, [tape.pick(senders)]]));
  const { name, frame, element } = variable;
  const operator = tape.oneIn(3) ? "" : anyOperator(tape, element, true);
  const address = (extent) => {
    const own = g.coordinate(senders, Math.max(0, senders.indexOf(extent)));
    return tape.choose([
      () => subscript(g, extent, { frame: senders, cell: [] }),
      () => (senders.includes(extent) ? own : `${own} mod ${extent}`),
      () => `${g.coordinate(senders)} mod ${extent}`,
      () => `(${own} + 1) mod ${extent}`,
      () => foreignSubscript(g, extent, senders),
    ]);
  };
  // One subscript must be a xector, to give the send its frame.
  const moving = tape.below(frame.length);
  const subscripts = frame.map((extent, axis) =>
    axis !== moving && tape.oneIn(2) ? hostSubscript(g, extent) : address(extent),
  );
  const readsTarget = String(frame) === String(senders) && tape.oneIn(3);
  const sent = readsTarget ? chainOfMoves(g, variable, name) : g.operand({ ...variable, frame: senders });
  const value = exactFor(operator || "↑", sent, element);
  g.unread.add(name);
  const isSum = element.kind === "float" && operator && "+-*".includes(operator);
  const statement = `${name}(${subscripts.join(", ")}) ${operator}:= ${value};`;
  return isSum
    ? `{ everywhere ${name} := ${exactFor(operator, name, element)};  ${statement}  everywhere ${name} +:= 0.0; }`
    : statement;
}

function within(g, { counter, ...changes }, make = statement) {
  const variables = g.variables.length;
  g.fuel--;
  if (counter) g.variables.push({ name: counter, element: INTEGER, ...HOST, readOnly: true });
  const count = 1 + Number(g.tape.oneIn(3));
  const body = g.having({ nesting: g.nesting + 1, ...changes }, () => Array.from({ length: count }, () => make(g)));
  if (counter) g.variables.splice(variables, 1);
  return `{\n${body.join("\n")}\n}`;
}

function masked(g, make = statement) {
  const mask = g.mask ?? g.someFrame();
  const condition = g.condition(mask);
  return `where (${condition}) ${within(g, { mask }, make)}${g.tape.oneIn(3) ? ` else ${within(g, { mask }, make)}` : ""}`;
}

/** A statement that each position can run on its own. */
function localStatement(g) {
  const nests = g.nesting < 3 && g.fuel > 0;
  return g.tape.choose([
    () => assignment(g),
    () => assignment(g),
    () => assignment(g, g.output(g.parameter(g.anyType()))),
    nests && (() => masked(g, localStatement)),
    nests && (() => masked(g, localStatement)),
    () => (nests && g.tape.oneIn(2) ? xectorLoop(g) : g.tape.oneIn(4) ? assertion(g) : assignment(g)),
  ]);
}

function xectorLoop(g) {
  const { tape } = g;
  const frame = g.mask ?? g.someFrame();
  const turns = { name: g.fresh("turns"), element: INTEGER, frame, cell: [], readOnly: true };
  const isLocal = g.isLocal || !tape.oneIn(3);
  return g.having({ isLocal, mask: frame, depth: tape.pick([g.deepest - 1, g.deepest - 1, 0]) }, () => {
    const limit = `(${g.shallow({ element: INTEGER, frame, cell: [] })} & 3)`;
    const condition = tape.oneIn(3) ? ` ${tape.pick(["&", "&&"])} ${g.condition(frame)}` : "";
    g.variables.push(turns);
    const body = [`${turns.name} +:= 1;`, within(g, {}, isLocal ? localStatement : statement)];
    g.variables = g.variables.filter((variable) => variable !== turns);
    return `{ declare variable frame(${frame.join(", ")}), integer ${turns.name};
while (${turns.name} < ${limit}${condition}) { ${tape.shuffled(body).join(" ")} } }`;
  });
}

function hostLoop(g) {
  const counter = g.fresh("t");
  const range = g.tape.pick(["0:2", "0:3", "0:min(q, 4) - 2", "3:0:-2", "0:min(m, 3)", "1:2", "0:0"]);
  // A check that is the same at every turn may leave the loop, but must not fail if there is no turn.
  const first = g.tape.oneIn(4) ? assertion(g) : "";
  if (g.mask || !g.tape.oneIn(4)) return `for (${counter} in ${range}) { ${first} ${within(g, { counter })} }`;
  return `${counter} := 0;  while (${counter} < 3 & ${g.expression({ element: BOOLEAN, ...HOST })}) { ${first} ${counter} +:= 1; ${within(g, { counter })} }`;
}

/** Something that fails wherever a condition is false, and is kept from running there. It must stay so. */
function guardedError(g) {
  const { tape } = g;
  const frame = g.mask ?? (tape.oneIn(3) ? g.someFrame() : []);
  const [safe, turn] = [g.fresh("safe"), g.fresh("t")];
  const setUp = `${safe} := ${g.condition(frame)};`;
  const count = g.output(g.parameter({ element: INTEGER, frame, cell: [] })).name;
  const hazard = tape.choose([
    () => `assert(${safe}, "${g.fresh("guard ")}");`,
    () => `${count} +:= 7 ${tape.pick(["div", "mod"])} (${safe} as integer);`,
    () => `${count} +:= ${g.input({ element: INTEGER, frame: ["3"], cell: [] })}(if ${safe} then 1 else 3);`,
  ]);
  const rest = within(g, frame.length > 0 ? { mask: frame } : {}, assignment);
  const body = tape.oneIn(4) ? `${rest} ${hazard}` : `${hazard} ${rest}`;
  const guards =
    frame.length > 0
      ? [
          `where (${safe}) { ${body} }`,
          `where (${safe}) for (${turn} in 0:2) { ${body} }`,
          `for (${turn} in 0:2) where (${safe}) { ${body} }`,
          `${turn} := 2 * ${safe};  while (${turn} > 0) { ${body} ${turn} -:= 1; }`,
        ]
      : [
          `for (${turn} in 0:2 * ${safe}) { ${body} }`,
          `${turn} := 2 * ${safe};  while (${turn} > 0) { ${body} ${turn} -:= 1; }`,
          `if (${safe}) { ${body} }`,
          `for (${turn} in 0:2) if (${safe}) { ${body} }`,
        ];
  return `${setUp}  ${tape.pick(guards)}`;
}

function assertion(g) {
  const type = { element: anyNumber(g.tape), frame: g.mask ?? g.anyFrame(), cell: [] };
  return `assert(${g.expression(type)} != (${g.tape.pick([11, 1, 0])} as ${type.element.name}), "${g.fresh("assertion ")}");`;
}

export function statement(g) {
  const nests = g.nesting < 3 && g.fuel > 0;
  const condition = () =>
    g.tape.oneIn(8) ? g.tape.pick(["n == n", "n >= 0", "true"]) : g.expression({ element: BOOLEAN, ...HOST });
  return g.tape.choose([
    ...[assignment, assignment, assignment, partialStore, send, send].map((make) => () => make(g)),
    nests && (() => masked(g, send)),
    ...[masked, masked, xectorLoop, hostLoop, guardedError].map((make) => nests && (() => make(g))),
    nests && (() => `if (${condition()}) ${within(g, {})}${g.tape.oneIn(2) ? ` else ${within(g, {})}` : ""}`),
    () => (g.tape.oneIn(2) ? assertion(g) : assignment(g)),
    ...[interiorUpdate, interiorUpdate].map((make) => !g.mask && (() => make(g))),
    g.mask && nests && (() => `everywhere ${within(g, { mask: undefined })}`),
  ]);
}

function definition(g) {
  const type = g.anyType();
  const [name, value] = [g.fresh("v"), g.expression(type)];
  const isDeclared = type.frame.length === 0 || g.tape.oneIn(3);
  g.variables.push({ ...type, name, isUndeclared: !isDeclared });
  g.unread.add(name);
  if (g.tape.oneIn(3)) g.results.add(name);
  return `${isDeclared ? `declare variable ${g.attributes(type)} ${name};  ` : ""}${name} := ${value};`;
}

/** A result that nothing reads. One called `near…` or `loose…` is promised only approximately. */
function finalResult(g) {
  const { tape } = g;
  const real = { element: tape.pick([FLOAT, DOUBLE]), frame: g.someFrame(), cell: [] };
  const type = g.anyType(real.frame);
  const [stem, value] = tape.choose([
    () => ["packed", `pack(${g.expression({ ...real, element: BOOLEAN })}, ${g.expression(type)})`],
    () => ["near", `${tape.pick(MATH_FUNCTIONS)}(${g.expression(real)})`],
    () => [
      "near",
      tape.oneIn(2)
        ? `atan2(${g.expression(real)}, ${g.expression(real)})`
        : `${g.expression(real)} ** ${g.expression(real)}`,
    ],
    () => ["loose", `+${tape.pick(["/", "\\", "/{axis 0}", "\\{axis 0}"])} (1 + abs(${g.expression(real)}) ↓ 1000.1)`],
    () => ["grown", g.expression({ ...type, frame: ["n"] })],
  ]);
  const name = g.fresh(stem);
  g.results.add(name);
  const growth =
    stem === "grown" ? `  for (t in 0:2) if (size(${name}) != 3) ${name} := concat(${name}, ${name}(::2));` : "";
  return `${name} := ${value};${growth}`;
}

export function topLevelStatement(g) {
  return g.tape.pick([
    definition,
    statement,
    statement,
    idiom,
    definition,
    statement,
    idiom,
    identities,
    statement,
    finalResult,
  ])(g);
}
