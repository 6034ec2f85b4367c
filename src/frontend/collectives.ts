// Reductions and scans.

import { plural } from "../diagnostics/report.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { type Operator, reduce, scan, segmentTotals } from "../ir/build/collectives.js";
import { isFloat } from "../ir/element.js";
import { isArray, isXector, type Shape, type Value, withCell } from "../ir/types.js";
import { constantNumber } from "./attributes.js";
import { COMBINERS } from "./combiners.js";
import { type Context, evaluate, here, reject, type Typed } from "./context.js";
import { collected, governing, guardFor, isTainted, noteSummary } from "./masks.js";
import { boolean, describe, typed, vote } from "./promotion.js";
import type { Expr } from "./syntax/ast.js";

const OPERATORS: Record<string, Operator> = { ...COMBINERS, "-": "alternate", "≡": "first", copy: "first" };

interface Options {
  axis?: number;
  down?: boolean;
  exclusive?: boolean;
  start?: boolean;
}

export function axisNumber(ctx: Context, expr: Expr, rank: number, what = "axis"): number {
  const axis = constantNumber(ctx, expr, "an axis");
  if (!Number.isInteger(axis) || axis < 0 || axis >= rank)
    reject(ctx, expr, "axis", `there is no ${what} ${axis} among ${plural(rank, "axis", "axes")}`, "axes count from 0");
  return axis;
}

function readOptions(ctx: Context, { options, scans, segments }: Expr<"collective">, { frame, cell }: Shape): Options {
  const found: Options = {};
  for (const { name, value } of options) {
    const refuse = (message: string, hint?: string): never => reject(ctx, name, "option", message, hint);
    const { text } = name;
    if (text === "axis" || text === "cell") {
      if (found.axis !== undefined) refuse("only one axis can be given");
      if (!value) return refuse(`'${text}' needs a number, as in {${text} 0}`);
      const inCell = text === "cell" || frame.length === 0;
      found.axis = inCell
        ? frame.length + axisNumber(ctx, value, cell.length, text === "cell" ? "cell axis" : "axis")
        : axisNumber(ctx, value, frame.length);
    } else if (text === "down" || text === "exclusive" || text === "start") {
      if (value) refuse(`'${text}' takes no value`);
      if (!scans || (text === "start" && !segments))
        refuse(`'${text}' applies only to ${text === "start" ? "segmented scans" : "scans"}`);
      found[text] = true;
    } else refuse(`unknown option '${text}'`, didYouMean(text, ["axis", "cell", "down", "exclusive", "start"]));
  }
  return found;
}

/** Refuses to reduce a whole frame that a `forall` is still ranging over. */
export function checkWholeReduction(ctx: Context, value: Value): void {
  if (ctx.forall && isXector(value) && isTainted(ctx, value, ctx.forall.taint))
    ctx.b.reject(
      "forall",
      "this reduces the whole frame of the 'forall', not one row for each position",
      "give the 'forall' a further coordinate, and reduce over it outside with {axis k}",
    );
}

export function collective(ctx: Context, expr: Expr<"collective">): Typed {
  const flags = expr.segments && evaluate(collected(ctx), expr.segments);
  const evaluated = evaluate(collected(ctx), expr.operand);
  const b = here(ctx, expr);
  const operand = typed(b, evaluated);
  const operator = OPERATORS[expr.operator];
  const segments = flags === undefined ? undefined : boolean(b, flags, "the mark of the segments");
  const value = segments
    ? b.fill(operand.value, b.map("select", segments, operand.value, operand.value).type)
    : operand.value;
  const { type } = value;
  const name = `'${expr.operator}${expr.scans ? "\\" : "/"}'`;
  if (["and", "or", "xor"].includes(operator) && isFloat(type.element)) {
    vote(b, operand, { element: "bool" });
    b.reject("type", `${name} takes booleans or integers, not ${describe(operand)}`);
  }
  if (!isArray(value)) b.reject("type", `${name} needs a xector or an array, and this is a single host value`);
  const options = readOptions(ctx, expr, type);
  here(ctx, expr);
  const mask = governing(ctx, ctx.masks.collective, withCell(type, []));
  const axis = options.axis ?? (type.frame.length || type.cell.length) - 1;
  const guard = (total: Value): Value | undefined => guardFor(ctx, total.type);
  if (expr.scans)
    return {
      value: scan(b, operator, value, { ...options, axis, segments: segments && b.conform(segments, type), mask }),
      open: operand.open,
    };
  if (segments)
    return {
      value: segmentTotals(b, operator, value, b.conform(segments, type), { axis, mask, guard }),
      open: operand.open,
    };
  if (options.axis === undefined) checkWholeReduction(ctx, value);
  const total = reduce(b, operator, value, { axis: options.axis, mask, guard });
  noteSummary(ctx, total);
  return { value: total, open: operand.open };
}
