import { range } from "./layout.js";
import type { AxisSubscript, Op, Subscript } from "./operations.js";
import { numberOf, ONE, rankOf, same, sameExtents, type Value, ZERO } from "./types.js";

/** The subscript that follows an axis of the operation's own shape. */
export function along(axis: number, offset: Value = ZERO, scale: Value = ONE): AxisSubscript {
  return { kind: "axis", axis, scale, offset };
}

/** Subscripts that follow `count` consecutive axes unchanged. */
export function ownAxes(count: number, first = 0): AxisSubscript[] {
  return range(count).map((axis) => along(first + axis));
}

export function isPlain(subscript: Subscript, axis: number): boolean {
  if (subscript.kind !== "axis" || subscript.edge) return false;
  return subscript.axis === axis && same(subscript.scale, ONE) && same(subscript.offset, ZERO);
}

export function subscriptKey(subscript: Subscript): string {
  if (subscript.kind !== "axis") return subscript.key;
  return `${subscript.scale.key}*.${subscript.axis}+${subscript.offset.key}${subscript.edge ?? ""}`;
}

export function sameSubscripts(a: readonly Subscript[], b: readonly Subscript[]): boolean {
  return String(a.map(subscriptKey)) === String(b.map(subscriptKey));
}

/** Whether a get gives each element its own value, so that at most the layout changes. */
export function isMove(op: Op<"get">): boolean {
  return sameExtents(op.source.type, op.shape) && op.subscripts.every(isPlain);
}

/** Whether the subscripts follow every axis of the operation's shape, so that elements are seldom visited twice. */
export function followsEveryAxis(op: Op<"get" | "send">): boolean {
  return range(rankOf(op.shape)).every((axis) => op.subscripts.some((s) => s.kind === "axis" && s.axis === axis));
}

/** Whether no two senders can name one element. */
export function isCollisionFree(op: Op<"send">): boolean {
  const separates = (s: Subscript, axis: number): boolean =>
    s.kind === "axis" && s.axis === axis && !s.edge && cannotRepeat(s.scale);
  return range(rankOf(op.shape)).every((axis) => op.subscripts.some((s) => separates(s, axis)));
}

/** Whether distinct coordinates stay distinct when scaled modulo 2³². */
function cannotRepeat(scale: Value): boolean {
  const factor = numberOf(scale);
  return factor !== undefined && factor % 4 !== 0;
}
