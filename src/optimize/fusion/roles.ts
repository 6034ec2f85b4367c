// Decides, for each array operation of a region, whether its value is stored or computed where it is read.

import { usesOf } from "../../ir/fields.js";
import { domainOf, isFusible, isRunningScan, isTotal, MOST_STACKED, readsOwnPosition } from "../../ir/kernel-rules.js";
import type { Op, Region } from "../../ir/operations.js";
import { definition, domainKey, isArray, rankOf, type Value } from "../../ir/types.js";
import { isPointwise, isView, repeatsElements, weightOf } from "../analysis/weights.js";

/**
 * - `host`: it stays outside kernels.
 * - `root`: it joins a kernel as soon as it is reached.
 * - `lazy`: it joins the kernel of its first reader, and is stored only if a later kernel reads it too.
 * - `inline`: each kernel that reads it computes it anew.
 */
export type Role = "host" | "root" | "lazy" | "inline";

/** How many instructions recomputing a value for a stencil may add to each position. */
const STENCIL_BUDGET = 16;
/** What a value may cost to be recomputed rather than loaded, if it reads one array, and if it reads none. */
const CHEAP = { oneArray: 6, noArray: 36 };

/** The ways in which kernels reach a value. Each costs one computation for each element. */
type Paths = ReadonlySet<string> | "many";
const OWN: Paths = new Set([""]);

export function staysOnHost(op: Op): boolean {
  if (!isFusible(op) || (op.kind === "stack" && op.items.length > MOST_STACKED)) return true;
  return rankOf(domainOf(op)) === 0 && !usesOf(op).some(isArray);
}

/** Whether an operation reads an operand only at the position that its own kernel is visiting. */
export function readsInStep(op: Op, operand: Value): boolean {
  if (!isFusible(op)) return false;
  const covers = isRunningScan(op) || isTotal(op);
  return (covers || readsOwnPosition(op, operand)) && domainKey(domainOf(op)) === domainKey(operand.type);
}

/** A send that changes part of an array, which is worth much more in place. */
export function isUpdate(op: Op): op is Op<"send"> {
  return op.kind === "send" && domainKey(op.shape) !== domainKey(op.target.type);
}

function isAnchored(op: Op): boolean {
  return (
    op.kind === "check" ||
    op.kind === "send" ||
    op.kind === "iterate" ||
    isRunningScan(op) ||
    isTotal(op) ||
    !isArray(op.results[0])
  );
}

function extend(paths: Paths, op: Op, operand: Value): Paths {
  if (paths === "many" || readsInStep(op, operand)) return paths;
  const readsOnce =
    op.kind === "reduce" ||
    op.kind === "recast" ||
    (op.kind === "get" && op.source === operand && !repeatsElements(op));
  const step = op.kind === "reduce" ? `/${op.axes}` : op.results[0]?.key;
  return readsOnce ? new Set([...paths].map((path) => `${path} ${step}`)) : "many";
}

interface Facts {
  /** The cost of the operation and of those that it reads in step. */
  readonly weight: number;
  /** Whether it reads no stored array of its own extents, as a `forall` does not. */
  readonly expanded: boolean;
  /** Whether it follows from the coordinates alone. */
  readonly geometric: boolean;
}

/** A get, such as a reshape, whose addresses follow from the coordinates. The loops reduce those to a few steps. */
function isRearrangement(op: Op, facts: ReadonlyMap<Value, Facts>): boolean {
  if (op.kind !== "get" || (op.outside && isArray(op.outside))) return false;
  return op.subscripts.every(
    (each) =>
      each.kind === "axis" ||
      !isArray(each) ||
      ((facts.get(each)?.weight ?? Infinity) <= CHEAP.noArray && isSteady(each)),
  );
}

/** Whether an index, which costs little, moves in even steps for long stretches. */
function isSteady(index: Value): boolean {
  const op = definition(index);
  if (op?.kind !== "map" || !isArray(index)) return !isArray(index) || op?.kind === "coord";
  const scales = ["mul", "div", "mod"].includes(op.fn) && op.args.filter(isArray).length === 1;
  return (scales || op.fn === "add" || op.fn === "sub") && op.args.every(isSteady);
}

function gatherFacts(ops: readonly Op[]): Map<Value, Facts> {
  const facts = new Map<Value, Facts>();
  for (const op of ops.filter((each) => !staysOnHost(each) && !isAnchored(each))) {
    const arrays = usesOf(op).filter(isArray);
    const inStep = arrays
      .filter((operand) => readsInStep(op, operand) || op.kind === "recast")
      .map((operand) => facts.get(operand));
    const spreads =
      op.kind === "get"
        ? repeatsElements(op) || facts.get(op.source)?.expanded === true
        : op.kind !== "reduce" || facts.get(op.source)?.expanded === true;
    const weight = isRearrangement(op, facts)
      ? 1
      : inStep.reduce((sum, each) => sum + (each?.weight ?? 1), weightOf(op));
    const geometric = isPointwise(op) && arrays.every((operand) => facts.get(operand)?.geometric);
    facts.set(op.results[0], { weight, geometric, expanded: spreads && inStep.every((each) => each?.expanded) });
  }
  return facts;
}

/** Works from the readers back. */
function rolesByDemand({ ops, yields }: Region, updated: ReadonlySet<Value>): Map<Op, Role> {
  const facts = gatherFacts(ops);
  const roles = new Map<Op, Role>();
  const demands = new Map<Value, Paths>();
  const stored = new Set<Value>(yields);
  /** Values that something other than a reduction, a combining send or a check depends on. */
  const kept = new Set<Value>(yields);

  const roleOf = (op: Op, paths: Paths): Role => {
    const [result] = op.results;
    if (staysOnHost(op) || (op.kind === "recast" && stored.has(result))) return "host";
    const isOwn = paths !== "many" && paths.size === 1 && paths.has("");
    if (isRunningScan(op) && isOwn && !stored.has(result)) return "lazy";
    if (isAnchored(op) || stored.has(result)) return "root";
    const { weight, expanded } = facts.get(result) as Facts;
    if (expanded && !kept.has(result)) return "inline";
    if (usesOf(op).some((operand) => updated.has(operand)) && !(op.kind === "get" && repeatsElements(op)))
      return isOwn ? "lazy" : "root";
    if (isOwn) return "lazy";
    if (isFree(op, facts)) return "inline";
    if (paths === "many") return "root";
    return (paths.size - 1) * weight <= STENCIL_BUDGET ? "inline" : "root";
  };

  for (const op of ops.toReversed()) {
    const paths = demands.get(op.results[0]) ?? OWN;
    const role = roleOf(op, paths);
    roles.set(op, role);
    const dissolves =
      op.kind === "reduce" ||
      op.kind === "check" ||
      (op.kind === "send" && op.combine) ||
      (role !== "root" && role !== "host" && !kept.has(op.results[0]));
    for (const operand of usesOf(op).filter(isArray)) {
      const [known, added] = [
        demands.get(operand) ?? new Set<string>(),
        extend(role === "inline" ? paths : OWN, op, operand),
      ];
      const isShifted = op.kind === "get" && op.source === operand && !readsInStep(op, operand);
      demands.set(
        operand,
        known === "many" || added === "many" || known.size > STENCIL_BUDGET ? "many" : new Set([...known, ...added]),
      );
      if (role === "host" || (op.kind === "send" && op.target === operand)) stored.add(operand);
      if (!dissolves || isShifted || added === "many") kept.add(operand);
    }
  }
  return roles;
}

/** Whether a value costs no more to compute than to load, however often it is read. */
function isFree(op: Op, facts: ReadonlyMap<Value, Facts>): boolean {
  const { weight, geometric } = facts.get(op.results[0]) as Facts;
  if (op.kind !== "get") return isPointwise(op) && weight <= (geometric ? CHEAP.noArray : 2);
  // A slice may lie across the rows, and a wrap costs a division.
  const isDirect = op.subscripts.every((each) => (each.kind === "axis" ? !each.edge || !isView(op) : isArray(each)));
  return isRearrangement(op, facts) && (isDirect || (isView(op) && repeatsElements(op)));
}

/** Values that cost next to nothing are not stored for a later kernel either. */
function inlineCheapValues({ ops }: Region, updated: ReadonlySet<Value>, roles: Map<Op, Role>): void {
  const costs = new Map<Value, { weight: number; arrays: readonly Value[] }>();
  for (const op of ops.filter((each) => roles.get(each) === "lazy" || roles.get(each) === "inline")) {
    const parts = usesOf(op)
      .filter(isArray)
      .map((operand) => costs.get(operand) ?? { weight: 0, arrays: [operand] });
    const arrays = [...new Set(parts.flatMap((part) => part.arrays))].slice(0, 2);
    const weight = parts.reduce((sum, part) => sum + part.weight, weightOf(op));
    const isCheap =
      arrays.length < 2 &&
      weight <= (arrays.length > 0 ? CHEAP.oneArray : CHEAP.noArray) &&
      !arrays.some((array) => updated.has(array));
    if (isCheap && (isPointwise(op) || isView(op))) roles.set(op, "inline");
    costs.set(op.results[0], { weight: roles.get(op) === "inline" ? weight : Infinity, arrays });
  }
}

export function assignRoles(region: Region): Map<Op, Role> {
  const updated = new Set(region.ops.filter(isUpdate).map((op) => op.target));
  const roles = rolesByDemand(region, updated);
  inlineCheapValues(region, updated, roles);
  return roles;
}
