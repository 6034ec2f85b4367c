// Finds the host loops whose turns are independent: each reads and writes only its own row of what the loop
// carries, and the rest of its work is a formula of arrays from outside.

import { LIMITS } from "../../diagnostics/limits.js";
import { regionsOf, usesOf } from "../../ir/fields.js";
import { domainOf } from "../../ir/kernel-rules.js";
import { defaultLayout, sameLayout } from "../../ir/layout.js";
import type { Op, Subscript } from "../../ir/operations.js";
import { isCollisionFree } from "../../ir/subscripts.js";
import { definition, extentsOf, isArray, isXector, numberOf, rankOf, type Shape, type Value } from "../../ir/types.js";

/** With more array operations than this, fusion might store for all turns what one turn needs. */
const LONGEST_BODY = 60;

/** A check that is the same at every turn, or is of a subscript that moves by one. */
export interface Progress {
  readonly check: Op<"check">;
  readonly moves?: { readonly index: Value; readonly extent: Value; readonly isUpward: boolean };
}

export interface Turns {
  /** The operations that differ from turn to turn, or make a xector. */
  readonly own: ReadonlySet<Op>;
  /** The checks, and the host arithmetic that they need. */
  readonly checking: readonly Op[];
  /** How each check changes, if that is known of them all. */
  readonly progress?: readonly Progress[];
}

/** A carried array, as some sends have left it. */
interface Version {
  readonly origin: Value;
  /** Where the turn's row is, once an access has shown that. */
  row?: { readonly axis: number; readonly index: Subscript };
}

/** 1 or -1 if a subscript changes by that at each turn, and else 0. */
function stepOf(turn: Value, index: Subscript, varying: ReadonlySet<Value>): number {
  const op = index.kind === "variable" && !isArray(index) ? definition(index) : undefined;
  if (op?.kind !== "map") return Number(index === turn);
  const [moving, ...others] = op.args.filter((arg) => varying.has(arg));
  const negates =
    op.fn === "neg" ||
    (op.fn === "sub" && moving !== op.args[0]) ||
    (op.fn === "mul" && op.args.some((arg) => numberOf(arg) === -1));
  const sign = negates ? -1 : Number(op.fn === "add" || op.fn === "sub");
  return sign && moving && others.length === 0 ? sign * stepOf(turn, moving, varying) : 0;
}

function progressOf(turn: Value, check: Op<"check">, varying: ReadonlySet<Value>): Progress | undefined {
  const test = definition(check.condition);
  if (check.mask && varying.has(check.mask)) return undefined;
  if (!varying.has(check.condition)) return { check };
  if (test?.kind !== "map" || test.fn !== "within" || varying.has(test.args[1])) return undefined;
  const [index, extent] = test.args;
  const step = stepOf(turn, index, varying);
  return step === 0 ? undefined : { check, moves: { index, extent, isUpward: step > 0 } };
}

function canGainAxis(shape: Shape): boolean {
  return rankOf(shape) < LIMITS.rank && sameLayout(shape.layout, defaultLayout(shape.frame.length));
}

function checkingOps(ops: readonly Op[]): Op[] {
  const needed = new Set<Value>();
  const isNeeded = (op: Op): boolean => op.kind === "check" || op.results.some((result) => needed.has(result));
  return ops
    .toReversed()
    .filter((op) => isNeeded(op) && usesOf(op).every((value) => needed.add(value)))
    .reverse();
}

export function independentTurns({ body: { parameters, ops, yields } }: Op<"for">): Turns | undefined {
  const [turn, ...carried] = parameters;
  const versions = new Map<Value, Version>(carried.map((origin) => [origin, { origin }]));
  const varying = new Set<Value>(parameters);
  const own = new Set<Op>();

  const staysInRow = (version: Version, subscripts: readonly Subscript[]): boolean => {
    const axis = subscripts.findIndex((index) => stepOf(turn, index, varying) !== 0);
    version.row ??= axis < 0 ? undefined : { axis, index: subscripts[axis] };
    return version.row !== undefined && subscripts[version.row.axis] === version.row.index;
  };
  const isAccess = (op: Op<"get" | "send">): boolean => {
    const [array, ...values] = op.kind === "get" ? [op.source, op.outside] : [op.target, op.source, op.mask];
    const version = versions.get(array);
    const moves = op.subscripts.some(
      (each) => each.kind === "axis" && [each.scale, each.offset].some((part) => varying.has(part)),
    );
    if (moves || [...values, ...op.subscripts].some((value) => versions.has(value as Value))) return false;
    if (op.kind === "get") return version ? staysInRow(version, op.subscripts) : !varying.has(array);
    if (version) versions.set(op.results[0], version);
    return version !== undefined && isCollisionFree(op) && staysInRow(version, op.subscripts);
  };
  const isFormula = (op: Op): boolean => {
    const shapes = [domainOf(op), ...(op.kind === "reduce" ? [op.results[0].type] : [])];
    if (!shapes.every((shape) => canGainAxis(shape) && !extentsOf(shape).some((extent) => varying.has(extent))))
      return false;
    if (op.kind === "get" || op.kind === "send") return isAccess(op);
    return op.kind !== "scan" && op.kind !== "sort" && !usesOf(op).some((value) => versions.has(value));
  };

  if (carried.length === 0 || ops.some((op) => regionsOf(op).length > 0)) return undefined;
  for (const op of ops.filter((each) => each.kind !== "check")) {
    if (!usesOf(op).some((value) => varying.has(value)) && !isXector(op.results[0])) continue;
    if (!isFormula(op)) return undefined;
    own.add(op);
    varying.add(op.results[0]);
  }
  const checking = checkingOps(ops);
  const isOnHost = (op: Op): boolean =>
    rankOf(domainOf(op)) === 0 && op.kind !== "send" && !usesOf(op).some((value) => versions.has(value));
  const isIndependent =
    checking.every(isOnHost) &&
    yields.every((value, slot) => versions.get(value)?.origin === carried[slot]) &&
    [...own].filter((op) => rankOf(domainOf(op)) > 0).length <= LONGEST_BODY;
  const progress = checking.filter((op) => op.kind === "check").map((check) => progressOf(turn, check, varying));
  const isKnown = progress.every((each) => each !== undefined);
  return isIndependent ? { own, checking, progress: isKnown ? progress : undefined } : undefined;
}
