// What may stand inside a `kernel` or an `iterate`. The verifier enforces it and the passes consult it.

import { canFail, operandsOf, usesOf } from "./fields.js";
import type { Op, Region } from "./operations.js";
import { isCollisionFree, isPlain } from "./subscripts.js";
import { domainKey, hasSmallCell, isArray, loopExtents, type Shape, sameValues, type Value } from "./types.js";

const LARGEST_KERNEL = 400;

/** A stack of more items than this is stored item by item, rather than chosen from at each position. */
export const MOST_STACKED = 16;

/** The shape that an operation's loop covers, when it is the last of a kernel. */
export function domainOf(op: Op): Shape {
  if (op.kind === "check" || op.kind === "send") return op.shape;
  if (op.kind === "iterate") return op.condition.type;
  return op.kind === "reduce" && isTotal(op) ? op.source.type : op.results[0].type;
}

/** Whether a reduction leaves nothing to loop over: at most a small cell on the host. */
export function isTotal(op: Op): boolean {
  if (op.kind !== "reduce") return false;
  const { type } = op.results[0];
  if (type.frame.length > 0 || !hasSmallCell(type)) return false;
  return hasSmallCell(op.source.type) || type.cell.length === 0;
}

/** Whether a scan runs along a cell so small that each element can be computed on its own. */
export function isSpelledOut(op: Op<"scan">): boolean {
  return op.axis >= op.source.type.frame.length && hasSmallCell(op.source.type);
}

export function isRunningScan(op: Op): op is Op<"scan"> {
  return op.kind === "scan" && !isSpelledOut(op);
}

/** Equal for scans that can share a loop. */
function scanKey(op: Op<"scan">): string {
  return `${domainKey(op.source.type)} ${op.axis} ${op.down === true}`;
}

/** Whether a get picks fixed elements of each position's own small cell. */
function staysInCell({ source: { type }, subscripts, shape }: Op<"get">): boolean {
  const rank = type.frame.length;
  if (!sameValues(type.frame, shape.frame) || !hasSmallCell(type) || !hasSmallCell(shape)) return false;
  return subscripts.every((subscript, axis) => {
    if (axis < rank) return isPlain(subscript, axis);
    if (subscript.kind !== "axis") return subscript.kind === "constant";
    return subscript.axis >= rank && subscript.scale.kind === "constant" && subscript.offset.kind === "constant";
  });
}

/** Whether an operation reads an operand only at the position that it is computing. */
export function readsOwnPosition(op: Op, operand: Value): boolean {
  if (op.kind === "get") return op.source !== operand || staysInCell(op);
  if (op.kind === "send") return op.target !== operand;
  if (op.kind === "iterate")
    return op.body.ops.every((inner) => !usesOf(inner).includes(operand) || readsOwnPosition(inner, operand));
  if (op.kind === "reduce") return hasSmallCell(operand.type) && op.axes[0] >= operand.type.frame.length;
  return op.kind !== "sort" && !isRunningScan(op);
}

export function isFusible(op: Op): boolean {
  return !["if", "for", "while", "kernel", "sort", "table"].includes(op.kind);
}

/** Whether the last sender must win, so that the senders must go one at a time. */
export function isOrderedSend(op: Op): boolean {
  return op.kind === "send" && !op.combine && !isCollisionFree(op);
}

/** Whether a scan visits its positions in row-major order, as an ordered send beside it needs. */
function runsInOrder({ axis, down, source }: Op<"scan">): boolean {
  return !down && axis === loopExtents(source.type).length - 1;
}

/** The operations whose positions a kernel's loops visit. The others are computed wherever these read them. */
export function rootsOf({ ops, yields }: Region): Op[] {
  return ops.filter((op) => canFail(op) || op.results.some((result) => yields.includes(result)));
}

export function kernelFault(body: Region): string | undefined {
  if (body.ops.length > LARGEST_KERNEL) return `it holds more than the limit of ${LARGEST_KERNEL} operations`;
  const local = new Set<Value>(body.ops.flatMap((op) => op.results));
  if (!body.yields.every((value) => local.has(value)) || new Set(body.yields).size < body.yields.length)
    return "it may yield only its own values, each once";
  const scans = body.ops.filter(isRunningScan);
  if (scans.some((scan) => scanKey(scan) !== scanKey(scans[0])))
    return "its scans must run along one axis of one frame";
  const roots = rootsOf(body);
  if (new Set([...roots, ...scans].map((op) => domainKey(domainOf(op)))).size > 1)
    return "its results, checks and scans must all cover the same extents";
  if (roots.some(isOrderedSend) && !scans.every(runsInOrder))
    return "beside a send that may collide, a scan must run up the last axis";
  const running = new Set<Value>();
  for (const op of body.ops) {
    if (!isFusible(op)) return `it cannot hold '${op.kind}'`;
    if (op.kind === "send" && local.has(op.target)) return "the target of a send must come from outside";
    const operands = usesOf(op).filter((operand) => local.has(operand));
    if (operands.some((operand) => operand.kind === "variable" && operand.op?.kind === "send"))
      return "the result of a send cannot be used inside";
    if (operands.some((operand) => !isArray(operand))) return "host scalars must come from outside";
    const fromScans = operands.filter((operand) => running.has(operand));
    if (fromScans.length > 0 && !followsScan(op, fromScans, scans[0]))
      return "a scan can be read only at its own position";
    if (fromScans.length > 0 || isRunningScan(op)) for (const result of op.results) running.add(result);
  }
  return undefined;
}

function followsScan(op: Op, operands: readonly Value[], scan: Op<"scan">): boolean {
  if (op.kind === "recast" || op.kind === "stack" || domainKey(domainOf(op)) !== domainKey(scan.source.type))
    return false;
  return operands.every((operand) => readsOwnPosition(op, operand));
}

export function iterateFault({ condition, body }: Op<"iterate">): string | undefined {
  if (body.ops.length > LARGEST_KERNEL) return `it holds more than the limit of ${LARGEST_KERNEL} operations`;
  const local = new Set<Value>([...body.parameters, ...body.ops.flatMap((op) => op.results)]);
  for (const op of body.ops) {
    if (!isFusible(op) || op.kind === "send" || op.kind === "recast") return `it cannot hold '${op.kind}'`;
    if (op.kind === "iterate" && canFail(op)) return "a loop inside it cannot hold a check";
    const domain = domainOf(op);
    if (!sameValues(domain.frame, condition.type.frame) || !hasSmallCell(domain))
      return "every operation in it must have the condition's frame, and a small cell";
    if ((op.kind === "reduce" || op.kind === "scan") && !readsOwnPosition(op, op.source))
      return "positions cannot communicate in it";
    const operands = op.kind === "iterate" ? usesOf(op) : operandsOf(op);
    if (operands.some((operand) => local.has(operand) && !readsOwnPosition(op, operand)))
      return "a position can read only its own values of the loop";
  }
  return undefined;
}
