// Makes one get of two that shift, transpose or move, and none if they cancel.
//
//   %a = get.news %x (.0 + 3 wrap);  get.news %a (.0 - 1 wrap)      ⟶      get.news %x (.0 + 2 wrap)

import { sameLayout } from "../../ir/layout.js";
import type { AxisSubscript, Op } from "../../ir/operations.js";
import { placesOf, rewriteFunction } from "../../ir/rewriter.js";
import { followsEveryAxis, isMove, isPlain } from "../../ir/subscripts.js";
import {
  constant,
  definition,
  extentsOf,
  int,
  isArray,
  numberOf,
  ONE,
  rankOf,
  same,
  type Value,
} from "../../ir/types.js";
import { routed } from "../analysis/routes.js";
import { definePass } from "../pass.js";
import { prune } from "../prune.js";

const FARTHEST = 2 ** 16;

/** A subscript, with the extents of the axis that it follows and of the one that it indexes. */
interface Step {
  readonly subscript: AxisSubscript;
  readonly from: Value;
  readonly into: Value;
}

function stepsOf(op: Op<"get">): Step[] | undefined {
  const { subscripts, shape, source } = op;
  if (!followsEveryAxis(op) || subscripts.length !== rankOf(shape)) return undefined;
  return (subscripts as AxisSubscript[]).map((subscript, axis) => ({
    subscript,
    from: extentsOf(shape)[subscript.axis],
    into: extentsOf(source.type)[axis],
  }));
}

function isStill({ subscript, from, into }: Step): boolean {
  return isPlain(subscript, subscript.axis) && same(from, into);
}

function canLeave(step: Step): boolean {
  return !isStill(step) && !(step.subscript.edge && same(step.from, step.into));
}

/** The subscript that does what `outer` and then `inner` do. */
function composeSteps(outer: Step, inner: Step): AxisSubscript | undefined {
  const { axis, edge } = outer.subscript;
  if (isStill(inner)) return outer.subscript;
  if (isStill(outer)) return { ...inner.subscript, axis };
  const [a, b] = [outer, inner].map(({ subscript, from, into }) =>
    same(subscript.scale, ONE) && same(from, into) ? (numberOf(subscript.offset) ?? FARTHEST) : FARTHEST,
  );
  // What has fallen off an end does not come back.
  if (edge !== inner.subscript.edge || Math.abs(a) + Math.abs(b) >= FARTHEST || (edge !== "wrap" && a * b < 0))
    return undefined;
  return { ...outer.subscript, offset: int(a + b), edge: a + b === 0 ? undefined : edge };
}

function compose(outer: Op<"get">, inner: Op<"get">): Op<"get"> | undefined {
  const [first, second] = [stepsOf(outer), stepsOf(inner)];
  if (!first || !second) return undefined;
  const subscripts = second.map((step) => composeSteps(first[step.subscript.axis], step));
  const fills = [outer, inner].flatMap(({ outside, source }, which) =>
    [first, second][which].some(canLeave) ? [outside ?? constant(source.type.element, 0)] : [],
  );
  if (
    !subscripts.every((subscript) => subscript !== undefined) ||
    fills.some((fill) => isArray(fill) || !same(fill, fills[0]))
  )
    return undefined;
  const outside = outer.outside || inner.outside ? fills[0] : undefined;
  return { ...outer, source: inner.source, subscripts, outside, also: [...(outer.also ?? []), ...placesOf(inner)] };
}

export const composeShifts = definePass({
  name: "compose-shifts",
  description: "composes shifts, transposes and moves, and drops those that cancel",
  level: 2,
  rewrites: ["composed", "cancelled"],
  run: (func, made) =>
    prune(
      rewriteFunction(func, (op, r) => {
        const inner = op.kind === "get" ? definition(op.source) : undefined;
        const composed = op.kind === "get" && inner?.kind === "get" ? compose(op, inner) : undefined;
        if (!composed) return undefined;
        const cancels =
          isMove(composed) &&
          composed.shape.frame.length === composed.source.type.frame.length &&
          sameLayout(composed.shape.layout, composed.source.type.layout);
        made(cancels ? "cancelled" : "composed");
        return cancels ? composed.source : routed(r, composed);
      }),
    ),
});
