// Runs all the turns of a host loop over rows at once, as one more axis of its operations. That fuses into a
// kernel which threads can share. Its checks are made beforehand, and give the same error.
//
//   for %n { take %i, %y;  send %y (%i, .0) <- get %x (%i, .0) }      ⟶      send %y (.0, .1) <- get %x (.0, .1)

import { mapOperands } from "../../ir/fields.js";
import { isTotal } from "../../ir/kernel-rules.js";
import type { Op, Subscript } from "../../ir/operations.js";
import { Rewriter } from "../../ir/rewriter.js";
import { along, ownAxes } from "../../ir/subscripts.js";
import { extentsOf, isXector, makeShape, ONE, SCALAR, type Shape, type Value, ZERO } from "../../ir/types.js";
import { AffineReader } from "../analysis/affine.js";
import { routed } from "../analysis/routes.js";
import { independentTurns, type Progress, type Turns } from "../analysis/turns.js";
import { definePass } from "../pass.js";
import { prune } from "../prune.js";

class Merger {
  /** Each value of a turn, with the turns as its first axis. A carried array holds them all already. */
  private readonly merged = new Map<Value, Value>();
  private readonly reader: AffineReader;
  private readonly count: Value;

  constructor(
    private readonly r: Rewriter,
    private readonly loop: Op<"for">,
  ) {
    this.reader = new AffineReader(r);
    this.count = r.map("max", loop.count, ZERO);
  }

  write(own: Turns["own"]): Value[] {
    const { r, loop, merged } = this;
    const starts = [r.coord(this.widened(SCALAR), 0), ...loop.inits];
    loop.body.parameters.forEach((parameter, slot) => void merged.set(parameter, starts[slot]));
    for (const op of loop.body.ops) {
      r.at = op.at;
      if (own.has(op)) merged.set(op.results[0], this.merge(op));
      else if (op.kind !== "check") r.copy(op);
    }
    return loop.body.yields.map(this.whole);
  }

  private readonly whole = (value: Value): Value => this.merged.get(value) ?? this.r.current(value);

  private widened({ frame, cell }: Shape): Shape {
    return makeShape([this.count, ...frame.map(this.r.current)], cell.map(this.r.current));
  }

  /** An operand, repeated over the turns and over its operation's frame as far as it lacks them. */
  private over(value: Value, { frame }: Shape): Value {
    const [source, { type }, varies] = [this.whole(value), value, this.merged.has(value)];
    if (varies ? type.frame.length === frame.length : !isXector(value)) return source;
    const subscripts = [
      ...(varies ? [along(0)] : []),
      ...ownAxes(type.frame.length, 1),
      ...ownAxes(type.cell.length, 1 + frame.length),
    ];
    return routed(this.r, { kind: "get", source, subscripts, shape: this.widened(makeShape(frame, type.cell)) });
  }

  private subscripts({ subscripts, shape }: Op<"get" | "send">, indexed: Value): Subscript[] {
    return subscripts.map((each, axis) => {
      if (each.kind === "axis")
        return { ...each, axis: each.axis + 1, scale: this.whole(each.scale), offset: this.whole(each.offset) };
      const index = this.over(each, shape);
      return this.reader.subscript(index, extentsOf(this.whole(indexed).type)[axis], this.widened(shape)) ?? index;
    });
  }

  /** A total keeps its accuracy, which a sum of products along an axis need not. */
  private reduce(op: Op<"reduce">): Value {
    const { r } = this;
    const { element } = op.source.type;
    const running = element === "f32" && op.combine === "add" && isTotal(op) ? "f64" : element;
    const source = r.convert(this.over(op.source, op.source.type), running);
    return r.convert(routed(r, { ...op, source, axes: op.axes.map((axis) => axis + 1) }), element);
  }

  private merge(op: Op): Value {
    const { r } = this;
    const { type } = op.results[0];
    const shape = this.widened(op.kind === "send" ? op.shape : type);
    const over = (value: Value): Value => this.over(value, op.kind === "send" ? op.shape : type);
    switch (op.kind) {
      case "get":
        return routed(r, {
          ...op,
          source: this.whole(op.source),
          subscripts: this.subscripts(op, op.source),
          shape,
          outside: op.outside && over(op.outside),
        });
      case "send":
        return routed(r, {
          ...op,
          target: this.whole(op.target),
          subscripts: this.subscripts(op, op.target),
          source: over(op.source),
          mask: op.mask && over(op.mask),
          shape,
        });
      case "reduce":
        return this.reduce(op);
      case "coord":
        return r.coord(shape, op.axis + 1);
      case "fill":
        return r.fill(over(op.source), shape);
      case "recast":
        return r.value({ ...op, source: this.over(op.source, op.source.type), shape });
      default:
        return r.value(mapOperands(op, over));
    }
  }
}

/** How many turns pass a check, given its operands at the first. */
function turnsThatPass(r: Rewriter, { check: { condition, mask }, moves }: Progress, all: Value): Value {
  const start = moves && r.current(moves.index);
  const inside = !start
    ? all
    : moves.isUpward
      ? r.map("sub", r.current(moves.extent), start)
      : r.map("add", start, ONE);
  const passing = r.map("select", r.current(condition), inside, ZERO);
  return mask ? r.map("select", r.current(mask), passing, all) : passing;
}

/** Makes the checks of the first turn that would fail, or else of the last. If that is not known, a loop makes all. */
function writeChecks(r: Rewriter, loop: Op<"for">, { checking, progress }: Turns): void {
  const [turn] = loop.body.parameters;
  if (!progress) {
    const body = r.rebuild({ parameters: [turn], ops: checking, yields: [] }, () => {
      for (const op of checking) r.copy(op);
      return [];
    });
    r.append({ ...loop, inits: [], body });
    return;
  }
  r.replace([turn], [ZERO]);
  for (const op of checking) if (op.kind !== "check") r.copy(op);
  const last = r.map("sub", loop.count, ONE);
  r.replace([turn], [progress.reduce((first, each) => r.map("min", first, turnsThatPass(r, each, last)), last)]);
  for (const op of checking) {
    if (op.kind !== "check") r.copy(op);
    else
      r.append({
        ...mapOperands(op, r.current),
        mask: r.all(r.map("gt", loop.count, ZERO), op.mask && r.current(op.mask)),
      });
  }
}

function mergeLoop(r: Rewriter, loop: Op<"for">, turns: Turns): readonly Value[] {
  const write = (): Value[] => {
    writeChecks(r, loop, turns);
    return new Merger(r, loop).write(turns.own);
  };
  // A recast may not run unless the check that vouches for it has.
  if (!loop.body.ops.some((op) => op.kind === "recast")) return write();
  const condition = r.map("gt", loop.count, ZERO);
  return r.append({ kind: "if", condition, whenTrue: r.region([], write), whenFalse: r.region([], () => loop.inits) });
}

export const mergeTurns = definePass({
  name: "merge-turns",
  description: "runs the turns of a host loop at once, if each writes only its own row",
  level: 2,
  rewrites: ["merged"],
  run(func, made) {
    const rewriter = new Rewriter(func, (op, r) => {
      if (op.kind !== "for") return undefined;
      const loop = { ...op, body: r.rebuild(op.body) };
      const turns = independentTurns(loop);
      if (turns) made("merged");
      return turns ? mergeLoop(r, loop, turns) : r.append(loop);
    });
    return prune(rewriter.finish());
  },
});
