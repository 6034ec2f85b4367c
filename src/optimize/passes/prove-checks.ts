// Drops the checks that cannot fail, and moves to the host those that host arithmetic can decide. The error,
// if there is one, stays the same.
//
//   check within(coord 0 + 1, n) over (m)      ⟶      check count(1, n, 1) ≥ m on the host

import type { Op } from "../../ir/operations.js";
import { Rewriter } from "../../ir/rewriter.js";
import { isPlain } from "../../ir/subscripts.js";
import {
  definition,
  extentsOf,
  int,
  isArray,
  rankOf,
  SCALAR,
  type Shape,
  same,
  TRUE,
  type Value,
  ZERO,
} from "../../ir/types.js";
import { AffineReader, axisIn, isUnbounded } from "../analysis/affine.js";
import { surelyWithin } from "../analysis/intervals.js";
import { definePass } from "../pass.js";
import { prune } from "../prune.js";

function hostSide(value: Value): Value {
  const op = definition(value);
  return op?.kind === "fill" && !isArray(op.source) ? op.source : value;
}

function bounded(condition: Value): { index: Value; extent: Value } | undefined {
  const op = definition(condition);
  return op?.kind === "map" && op.fn === "within" && isArray(op.args[0]) && !isArray(op.args[1])
    ? { index: op.args[0], extent: op.args[1] }
    : undefined;
}

/** Whether a subscript is a coordinate of an axis as long as its own, or is wrapped or clamped to one. */
function isCertain(reader: AffineReader, { condition, shape }: Op<"check">): boolean {
  const test = bounded(condition);
  const subscript = test && reader.subscript(test.index, test.extent, shape);
  if (!test || subscript?.kind !== "axis") return same(hostSide(condition), TRUE);
  const extents = extentsOf(shape);
  return subscript.edge
    ? extents.some((extent) => same(extent, test.extent))
    : isPlain(subscript, subscript.axis) && same(extents[subscript.axis], test.extent);
}

function onHost(
  r: Rewriter,
  op: Op<"check">,
  condition: Value,
  values: readonly Value[] | undefined,
  shape: Shape,
): [] {
  const mask = r.all(op.mask, ...extentsOf(shape).map((extent) => r.map("gt", extent, ZERO)));
  r.append({ ...op, condition, mask, values, shape: SCALAR });
  return [];
}

/** An affine subscript leaves its axis after a number of steps that the host can count. */
function countSteps(r: Rewriter, reader: AffineReader, op: Op<"check">): [] | undefined {
  const test = bounded(op.condition);
  const affine = test && reader.read(test.index);
  if (
    !test ||
    affine?.axis === undefined ||
    !isUnbounded(affine) ||
    op.values?.some((value) => isArray(value) && value !== test.index)
  )
    return undefined;
  const { scale, offset } = affine;
  const startsInside = r.map("within", offset, test.extent);
  const stop = r.map("select", r.map("gt", scale, ZERO), test.extent, int(-1));
  const steps = r.map("select", startsInside, r.map("count", offset, stop, scale), ZERO);
  const lasts = r.map("ge", steps, extentsOf(op.shape)[axisIn(op.shape, affine.axis)]);
  const holds = r.map("or", lasts, r.map("and", startsInside, r.map("eq", scale, ZERO)));
  const firstOutside = r.map("add", offset, r.map("mul", steps, scale));
  return onHost(
    r,
    op,
    holds,
    op.values?.map((value) => (value === test.index ? firstOutside : value)),
    op.shape,
  );
}

/** The check, masked so that it is skipped whenever the host can see that it holds. */
function onlyIfNeeded(r: Rewriter, op: Op<"check">): Op<"check"> | undefined {
  const test = bounded(op.condition);
  const isSure = test && surelyWithin(r, test.index, test.extent, op.mask);
  return isSure && { ...op, mask: r.all(r.map("not", isSure), op.mask) };
}

export const proveChecks = definePass({
  name: "prove-checks",
  description: "drops checks that cannot fail, and decides affine ones on the host",
  level: 1,
  rewrites: ["certain", "repeated", "uniform", "affine", "bounded"],
  run(func, made) {
    const passed = new Map<string, Op>();
    const prove = (op: Op<"check">, r: Rewriter): [] | undefined => {
      const key = `${op.condition.key} ${op.mask?.key} ${extentsOf(op.shape).map((extent) => extent.key)}`;
      const earlier = passed.get(key);
      const dropped = isCertain(reader, op) ? "certain" : earlier && r.follows(earlier) ? "repeated" : undefined;
      if (dropped) {
        made(dropped);
        return [];
      }
      const [condition, values] = [hostSide(op.condition), op.values?.map(hostSide)];
      const isUnmasked = rankOf(op.shape) > 0 && !(op.mask && isArray(op.mask));
      const isUniform = isUnmasked && ![condition, ...(values ?? [])].some(isArray);
      if (isUniform) onHost(r, op, condition, values, op.shape);
      if (isUniform || (isUnmasked && countSteps(r, reader, op))) made(isUniform ? "uniform" : "affine");
      else {
        const unlikely = onlyIfNeeded(r, op);
        if (unlikely) made("bounded");
        r.append(unlikely ?? op);
      }
      passed.set(key, r.block.ops[r.block.ops.length - 1]);
      return [];
    };
    const rewriter = new Rewriter(func, (op, r) => (op.kind === "check" ? prove(op, r) : undefined));
    const reader = new AffineReader(rewriter);
    return prune(rewriter.finish());
  },
});
