// A store to all but the border of an array, of a value that reads the same array elsewhere, cannot be done in
// place. It becomes a get over the whole array, which is one pass rather than a pass and a copy.
//
//   send %u (.0 + 1) <- %v      ⟶      get %v (.0 - 1) outside=%u

import { usesOf } from "../../ir/fields.js";
import type { AxisSubscript, Op } from "../../ir/operations.js";
import { rewriteFunction } from "../../ir/rewriter.js";
import { along, sameSubscripts } from "../../ir/subscripts.js";
import {
  definition,
  extentsOf,
  int,
  isArray,
  makeType,
  numberOf,
  ONE,
  rankOf,
  same,
  type Value,
} from "../../ir/types.js";
import { routed } from "../analysis/routes.js";
import { isPointwise } from "../analysis/weights.js";
import { definePass } from "../pass.js";

const WIDEST_BORDER = 16;
const MOST_PRODUCERS = 200;

/** Whether an extent is another, less a small constant. */
function isNearly(extent: Value, whole: Value): boolean {
  const op = definition(extent);
  if (op?.kind !== "map" || op.fn !== "count")
    return Math.abs((numberOf(whole) ?? Number.NaN) - (numberOf(extent) ?? 0)) <= WIDEST_BORDER || same(extent, whole);
  const [start, stop, step] = op.args;
  const cut = definition(stop);
  const isSmall = (value: Value): boolean => Math.abs(numberOf(value) ?? Infinity) <= WIDEST_BORDER;
  const endsNear =
    same(stop, whole) || (cut?.kind === "map" && cut.fn === "sub" && same(cut.args[0], whole) && isSmall(cut.args[1]));
  return same(step, ONE) && isSmall(start) && endsNear;
}

function coversAllButBorder({ target, subscripts, shape, mask }: Op<"send">): boolean {
  const [own, whole] = [shape, target.type].map(extentsOf);
  const isShort = (subscript: Op<"send">["subscripts"][number], axis: number): boolean =>
    subscript.kind === "axis" &&
    subscript.axis === axis &&
    !subscript.edge &&
    same(subscript.scale, ONE) &&
    Math.abs(numberOf(subscript.offset) ?? Infinity) <= WIDEST_BORDER &&
    isNearly(own[axis], whole[axis]);
  return (
    !mask &&
    rankOf(shape) === whole.length &&
    shape.frame.length === target.type.frame.length &&
    subscripts.every(isShort)
  );
}

function readsTargetElsewhere({ source, target, subscripts }: Op<"send">): boolean {
  const values = new Set([source]);
  for (const value of values) {
    const op = definition(value);
    if (op?.kind === "get" && op.source === target && !sameSubscripts(op.subscripts, subscripts)) return true;
    if (op && value !== target && (isPointwise(op) || op.kind === "get") && values.size < MOST_PRODUCERS)
      for (const operand of usesOf(op).filter(isArray)) values.add(operand);
  }
  return false;
}

export const widenUpdates = definePass({
  name: "widen-updates",
  description: "turns a stencil that is written with sections into one pass over the whole array",
  level: 2,
  rewrites: ["widened"],
  run: (func, made) =>
    rewriteFunction(func, (op, r) => {
      if (op.kind !== "send" || !coversAllButBorder(op) || !readsTargetElsewhere(op)) return undefined;
      made("widened");
      const { target, subscripts, shape, combine, also } = op;
      const sent = r.as(op.source, makeType(target.type.element, shape));
      const source = combine
        ? r.map(combine, routed(r, { kind: "get", source: target, subscripts, shape }), sent)
        : sent;
      const back = (subscripts as AxisSubscript[]).map(({ axis, offset }) =>
        along(axis, int(-(numberOf(offset) ?? 0))),
      );
      return routed(r, { kind: "get", source, subscripts: back, shape: target.type, outside: target, also });
    }),
});
