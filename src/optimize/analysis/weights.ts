// The cost model of the passes: rough instructions for each element, and which values are not worth storing.

import { isFloat } from "../../ir/element.js";
import { allOps } from "../../ir/fields.js";
import { readsOwnPosition } from "../../ir/kernel-rules.js";
import { range } from "../../ir/layout.js";
import type { Op } from "../../ir/operations.js";
import { isApproximate } from "../../ir/scalar-functions.js";
import { isArray, loopExtents } from "../../ir/types.js";

/** What a loop inside a position is taken to cost. */
const LOOP_WEIGHT = 100;
const CALL_WEIGHT = 30;
export const GATHER_WEIGHT = 6;

/** Whether a get's addresses follow from the coordinates, so that it is only another view of its source. */
export function isView(op: Op): op is Op<"get"> {
  return op.kind === "get" && op.subscripts.every((subscript) => subscript.kind === "axis" || !isArray(subscript));
}

/** Whether a get may read one element for many positions. */
export function repeatsElements({ subscripts, shape }: Op<"get">): boolean {
  return !range(loopExtents(shape).length).every((axis) =>
    subscripts.some((subscript) => subscript.kind === "axis" && subscript.axis === axis),
  );
}

export function weightOf(op: Op): number {
  switch (op.kind) {
    case "coord":
    case "fill":
    case "recast":
    case "stack":
      return 0;
    case "get":
      return isView(op) ? 1 : GATHER_WEIGHT;
    case "reduce":
    case "scan":
      return readsOwnPosition(op, op.source) ? 3 : LOOP_WEIGHT;
    case "iterate":
      return LOOP_WEIGHT + allOps(op.body).length;
    case "map": {
      const { element } = op.args[0].type;
      if (isApproximate(op.fn, element) || op.fn === "pow" || (op.fn === "mod" && isFloat(element))) return CALL_WEIGHT;
      return op.fn === "div" || op.fn === "mod" ? 8 : op.fn === "divide" || op.fn === "sqrt" ? 4 : 1;
    }
    default:
      return 1;
  }
}

/** Whether an operation computes each position from one position of each operand, or from none. */
export function isPointwise(op: Op): boolean {
  return ["map", "convert", "coord", "fill", "recast", "stack"].includes(op.kind);
}
