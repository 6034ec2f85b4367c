// Scans, and the sends and gets that they steer.
import { anyOperator, exactOperand, settled } from "../combining.js";
import { BOOLEAN, INTEGER, integer } from "../types.js";
import { frameOfRank, perhapsMasked, rareCell, workspace } from "./parts.js";

const anyLine = (g) => ({ element: g.anyElement(), frame: frameOfRank(g, [1]), cell: rareCell(g) });

/** How many of the positions before each have a flag, or a count. */
function countBefore(tape, flag) {
  return tape.pick([`(+\\{exclusive} ${flag})`, `(+\\{exclusive} ${flag})`, `((+\\ ${flag}) - ${flag})`]);
}

/** Each position that is kept goes to the place that a scan gives it, in its row if there are rows. */
export function pack(g) {
  const { tape } = g;
  const type = { ...anyLine(g), ...(tape.oneIn(5) && { frame: frameOfRank(g, [2]) }) };
  const { frame, element } = type;
  const [keep, at] = [g.fresh("keep"), g.fresh("at")];
  const lines = [`${keep} := ${g.condition(frame)};`];
  const fitsExactly = frame.length === 1 && tape.oneIn(3);
  const places = [countBefore(tape, keep), `(+\\ ${keep}) - 1`, `+\\{exclusive, down} ${keep}`];
  const place = !fitsExactly && tape.oneIn(4) ? `${frame.at(-1)} - (+\\ ${keep})` : tape.pick(places);
  const out = fitsExactly ? g.fresh("kept") : workspace(g, type);
  if (fitsExactly) lines.push(`declare variable ${g.attributes({ ...type, frame: [`+/ ${keep}`] }, false)} ${out};`);
  g.results.add(out);
  if (tape.oneIn(4)) g.results.add(at);
  const value = tape.oneIn(4) && !fitsExactly ? out : g.having({ mask: frame }, () => g.shallow(type));
  const address = frame.length === 1 ? at : `coord(${keep}, 0), ${at}`;
  const operator = tape.oneIn(5) ? anyOperator(tape, element, true).replace(/[-+*]/, "↑") : "";
  const [scan, send] = [`${at} := ${place};`, `${out}(${address}) ${operator}:= ${value};`];
  // Positions that are not kept collide with those that are, unless the send has the scan's own flags as its mask.
  const mask = tape.oneIn(5) ? `${keep} ${tape.pick(["&", "&", "|"])} ${g.condition(frame)}` : keep;
  lines.push(tape.oneIn(3) ? `where (${mask}) { ${scan}  ${send} }` : `${scan}  where (${mask}) ${send}`);
  return lines.join("\n");
}

/** A stable partition by a flag, or a radix sort, which makes one for each bit. */
export function split(g) {
  const { tape } = g;
  const load = anyLine(g);
  const { frame } = load;
  const [high, to, bit] = ["high", "to", "bit"].map((stem) => g.fresh(stem));
  const width = tape.pick([32, 8, 16, 64, 11]);
  const key = tape.oneIn(2) && workspace(g, { element: integer(tape.oneIn(2), width), frame, cell: [] });
  const flag = key ? `((${key} >> ${bit}) & 1) ${tape.pick(["== 1", "!= 0", "== 0"])}` : g.condition(frame);
  const below = countBefore(tape, `(!${high})`);
  const above = tape.pick([
    `(+/ !${high}) + ${countBefore(tape, high)}`,
    `${frame[0]} - (+\\{down} ${high})`,
    `(+/ !${high}) + coord(${high}, 0) - ${below}`,
    // This one is no permutation.
    countBefore(tape, high),
  ]);
  const move = (name) => `${name}(${to}) := ${name};`;
  const moves = [key && move(key), (!key || tape.oneIn(2)) && move(workspace(g, load))].filter(Boolean);
  const address = tape.oneIn(4)
    ? `${to} := ${below};  where (${high}) { everywhere other${to} := ${above};  ${to} := other${to}; }`
    : `${to} := if ${high} then ${above} else ${below};`;
  const pass = `${high} := ${flag};\n${address}\n${perhapsMasked(g, frame, () => moves.join("  "), 6)}`;
  return key ? `for (${bit} in ${tape.pick(["0:3", "0:1", "1:5:2"])}) {\n${pass}\n}` : pass;
}

/** Each position is repeated some number of times: a send marks the runs, a scan fills them, and gets follow. */
export function expansion(g) {
  const { tape } = g;
  const type = anyLine(g);
  const counts = g.input(
    { element: tape.pick([INTEGER, INTEGER, integer(false, 8)]), frame: type.frame, cell: [] },
    { below: tape.pick([4, 2, 7]) },
  );
  g.shapes.push([...type.frame, ...type.cell, "3"]);
  const [start, owner, head] = ["start", "owner", "head"].map((stem) => g.fresh(stem));
  const [own, total] = [`coord(${counts}, 0)`, `(+/ ${counts})`];
  const fill = tape.pick([
    `where (${counts} > 0) ${owner}(${start}) := ${own};\n${owner} := ↑\\ ${owner};`,
    `where (${start} < ${total}) ${owner}(${start}) ↑:= ${own};\n${owner} := ↑\\ ${owner};`,
    `where (${start} < ${total}) ${owner}(${start}) +:= 1;\n${owner} := (+\\ ${owner}) - 1;`,
    `where (${counts} > 0) { ${owner}(${start}) := ${own};  ${head}(${start}) := true; }\n${owner} := ${head} ≡\\ ${owner};`,
  ]);
  if (tape.oneIn(4)) g.results.add(owner);
  return [
    `${start} := ${countBefore(tape, counts)};`,
    `declare variable frame(${total}), integer ${owner};  declare variable frame(${total}), boolean ${head};`,
    fill,
    ...tape.several(1, 2, () => g.define(`(${g.shallow(type)})(${owner})`)),
    tape.oneIn(2) ? g.define(`coord(${owner}, 0) - ${start}(${owner})`) : "",
  ].join("\n");
}

const scanOptions = (tape, axis, ...more) =>
  [`axis ${axis}`, ...["down", "exclusive", ...more].filter(() => tape.oneIn(4))].join(", ");

export function segmentedScan(g) {
  const { tape } = g;
  const type = { element: g.anyElement(), frame: frameOfRank(g, [1, 1, 1, 2]), cell: rareCell(g) };
  const { frame, element } = type;
  const [axis, operator, head] = [tape.below(frame.length), anyOperator(tape, element), g.fresh("head")];
  const flags = tape.choose([
    () => g.input({ element: BOOLEAN, frame, cell: [] }),
    () => `${g.coordinate(frame, axis)} mod ${tape.pick([4, 3, 16, 1, 50])} == 0`,
    () => {
      const key = g.input({ element: INTEGER, frame, cell: [] }, { below: 2 });
      return `${key} != eoshift(${key}, ${axis}, -1, -1)`;
    },
  ]);
  const out = workspace(g, type);
  const scan = () => {
    const how = tape.oneIn(4) ? `/{axis ${axis}}` : `\\{${scanOptions(tape, axis, "start")}}`;
    return `${out} := ${settled(operator, `${head} ${operator}${how} ${exactOperand(g, operator, type)}`, element)};`;
  };
  const lines = [`${head} := ${flags};`, perhapsMasked(g, frame, scan)];
  // A segment's last value is its total, as in a sparse matrix's product with a vector.
  if (frame.length === 1 && tape.oneIn(2))
    lines.push(
      `where (eoshift(${head}, 0, 1, true)) ${workspace(g, type)}(+\\{exclusive} eoshift(${head}, 0, 1, true)) := ${out};`,
    );
  return lines.join("\n");
}

/** A summed-area table, and its like. */
export function scansAlongAxes(g) {
  const { tape } = g;
  const type = { element: g.anyElement(), frame: frameOfRank(g, [2, 2, 3]), cell: rareCell(g) };
  const { frame, element } = type;
  const operator = anyOperator(tape, element);
  const axes = tape.shuffled([...frame.keys()]).slice(Number(tape.oneIn(4)));
  const scanned = () =>
    axes.reduce(
      (inner, axis) => `(${operator}\\{${scanOptions(tape, axis)}} ${inner})`,
      exactOperand(g, operator, type),
    );
  const name = g.fresh("v");
  return perhapsMasked(g, frame, () => g.define(settled(operator, scanned(), element), type, name));
}
