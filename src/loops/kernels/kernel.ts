// Writes a kernel, or a lone array operation: finds its formulas and buffers, and then has them run.

import { canFail } from "../../ir/fields.js";
import { domainOf, isOrderedSend, isRunningScan, isTotal, rootsOf } from "../../ir/kernel-rules.js";
import { range } from "../../ir/layout.js";
import type { Op, Region } from "../../ir/operations.js";
import { isArray, loopExtents, memoryOrder, type Shape, type Value } from "../../ir/types.js";
import { type Action, mayFail } from "../emit/actions.js";
import { sub } from "../terms/build.js";
import { laneOf } from "../terms/lanes.js";
import { isTrue, placeholder, type Term } from "../terms/term.js";
import type { Host } from "../unit/host.js";
import { testAt } from "./checks.js";
import { finishedValue } from "./combining.js";
import { runWork } from "./dealing.js";
import { Formulas } from "./formulas.js";
import { everyIndex, type Index } from "./indices.js";
import { Outputs, ownWrites, sentWrites } from "./outputs.js";
import { findPartition } from "./partitions.js";
import { total } from "./reductions.js";

export interface KernelResults {
  /** A scalar or a pointer for each value that the body yields. */
  readonly terms: readonly Term[];
  /** The spare operands that are now released or overwritten. */
  readonly consumed: readonly Value[];
}

/** The shape whose layout the loops follow: that of what is stored, if anything is. */
function leadingShape(roots: readonly Op[]): Shape {
  return domainOf(
    roots.find((op) => op.kind !== "check" && op.kind !== "send" && !isTotal(op)) ?? roots[roots.length - 1],
  );
}

function stepsOf(formulas: Formulas, { ops }: Region, position: Index): Action[] {
  return ops.flatMap((op, order): Action[] => {
    if (op.kind === "iterate" && canFail(op))
      return [{ kind: "force", value: formulas.iterations.finish(op, position) }];
    if (op.kind !== "check") return [];
    const test = testAt(formulas, op, position);
    return isTrue(test.holds) ? [] : [{ kind: "check", ...test, site: formulas.host.site(op), order }];
  });
}

function describe({ at }: Host, { yields }: Region): string {
  const names = yields.flatMap((value) => (value.kind === "variable" && value.name ? [value.name] : []));
  return [names.join(", "), at && `line ${at.line}`].filter(Boolean).join(": ");
}

/** `spare` are the arrays that it may overwrite. */
export function writeKernel(host: Host, body: Region, spare: readonly Value[]): KernelResults {
  const roots = rootsOf(body);
  if (roots.length === 0) return { terms: [], consumed: [] };
  const formulas = new Formulas(host, body);
  const domain = leadingShape(roots);
  const axes = range(loopExtents(domain).length);
  const extents = formulas.extents(domain).slice(0, axes.length);
  const counters = axes.map((axis) => placeholder("i32", "ijlmnopq"[axis], extents[axis]));
  const scan = body.ops.find(isRunningScan);
  const position = counters.map((counter, axis) =>
    scan?.down && scan.axis === axis ? sub(sub(extents[axis], 1), counter) : counter,
  );
  position.forEach((coordinate, axis) => void formulas.confine(coordinate, extents[axis]));

  const steps = stepsOf(formulas, body, position);
  const yielded = (op: Op): Value[] => op.results.filter((result) => body.yields.includes(result));
  const reductions = roots.filter((op) => op.kind === "reduce").filter(isTotal);
  const totals = reductions.flatMap((op) =>
    everyIndex(op.results[0].type.cell).map((index) => total(formulas, op, index, position)),
  );
  const writes = roots.flatMap((op) =>
    op.kind === "send"
      ? [sentWrites(formulas, op, position)]
      : isTotal(op)
        ? []
        : yielded(op)
            .filter(isArray)
            .map((result) => ownWrites(formulas, result, position)),
  );
  const scalars = roots.flatMap((op) => (isTotal(op) ? [] : yielded(op).filter((result) => !isArray(result))));
  const terms = new Map(scalars.map((result) => [result, host.code.let(formulas.at(result, []))]));
  const outputs = new Outputs(formulas, spare);
  for (const each of writes.toSorted((a, b) => Number(!a.send) - Number(!b.send))) outputs.add(each);

  const ordered = writes.filter(({ send }) => send && isOrderedSend(send));
  const sequential = ordered.length > 0;
  const { scans } = formulas;
  const sums = runWork(host, {
    purpose: describe(host, body),
    domain,
    counters,
    extents,
    order: sequential ? axes : memoryOrder(domain).filter((axis) => axis < axes.length),
    sequential,
    partition: sequential && axes.length === 1 ? findPartition(scans, ordered, counters[0], extents[0]) : undefined,
    scanAxis: scans.length > 0 ? scan?.axis : undefined,
    scans,
    steps,
    totals,
    stores: outputs.stores,
    bins: outputs.bins,
    waste: outputs.waste,
  });
  if (steps.some(mayFail)) host.raiseNoted();
  for (const release of outputs.taken.values()) release();

  for (const [result, pointer] of outputs.pointers) terms.set(result, pointer);
  for (const {
    results: [result],
  } of reductions) {
    const { element, cell } = result.type;
    const values = sums.splice(0, everyIndex(cell).length).map((sum) => finishedValue(sum, element));
    const pointer = isArray(result) ? host.allocateFor(result.type) : undefined;
    if (pointer)
      values.forEach((value, index) => void host.code.store(host.code.address(laneOf(element), pointer, index), value));
    terms.set(result, pointer ?? values[0]);
  }
  return { terms: body.yields.map((value) => terms.get(value) as Term), consumed: [...outputs.taken.keys()] };
}
