// The host's part in each operation that is not control flow.

import { complete } from "../../ir/assembler.js";
import { MOST_STACKED } from "../../ir/kernel-rules.js";
import type { Op, Region, Subscript } from "../../ir/operations.js";
import { ownAxes } from "../../ir/subscripts.js";
import { constant, extentsOf, int, isArray, rankOf, type Value, withCell } from "../../ir/types.js";
import { RECORD } from "../../runtime/manifest.js";
import { writeKernel } from "../kernels/kernel.js";
import { writeSort } from "../kernels/sort.js";
import { all, eq, not, or } from "../terms/build.js";
import { applyElementwise, convertElement } from "../terms/elements.js";
import { int as intTerm, type Term } from "../terms/term.js";
import type { Host } from "../unit/host.js";
import { isShared, writeSharedKernel } from "./sharing.js";

/** The front end checks extents before it recasts, but hand-written IR need not. */
function guardRecast(host: Host, { source, shape, at }: Op<"recast">): void {
  const found = host.extents(source.type);
  const agree = all(host.extents(shape).map((extent, axis) => eq(extent, found[axis])));
  host.require(
    agree,
    () => host.unit.sites.add({ code: "shape", message: "a value does not have the extents that it is recast to", at }),
    [],
  );
}

function runKernel(host: Host, body: Region, overwrites: readonly Value[], dying: Set<Value>): readonly Term[] {
  for (const op of body.ops) if (op.kind === "recast") guardRecast(host, op);
  const targets = body.ops.flatMap((op) => (op.kind === "send" ? [op.target] : []));
  const write = isShared(host, body) ? writeSharedKernel : writeKernel;
  const { terms, consumed } = write(
    host,
    body,
    [...new Set([...targets, ...overwrites])].filter((array) => dying.has(array)),
  );
  for (const array of consumed) dying.delete(array);
  return terms;
}

function runAlone(host: Host, op: Op, dying: Set<Value>): readonly Term[] {
  return runKernel(host, { parameters: [], ops: [op], yields: op.results }, [], dying);
}

function stackItemByItem(host: Host, { items, results: [{ type }] }: Op<"stack">): Term {
  const shape = withCell(type, type.cell.slice(1));
  let target: Value = complete({ kind: "fill", source: constant(type.element, 0), shape: type }).results[0];
  host.bind(target, host.allocateFor(type));
  items.forEach((source, item) => {
    const subscripts = (ownAxes(rankOf(shape)) as Subscript[]).toSpliced(type.frame.length, 0, int(item));
    const send = complete({ kind: "send", target, subscripts, source, shape });
    host.bind(send.results[0], runAlone(host, send, new Set([target]))[0]);
    [target] = send.results;
  });
  return host.term(target);
}

/** Gives the results. It removes from `dying` the arrays whose references it has taken over. */
export function writeOperation(host: Host, op: Op, dying: Set<Value>): readonly Term[] {
  host.at = op.at;
  host.freeSlot = RECORD.free;
  const term = (value: Value): Term => host.term(value);
  const takeOver = (array: Value): Term => (dying.delete(array) ? term(array) : host.retain(term(array)));
  if (op.kind === "kernel") return runKernel(host, op.body, op.overwrites ?? [], dying);
  if (op.kind === "table") return [host.code.service("table", [intTerm(host.unit.table(op))])];
  if (op.kind === "stack" && op.items.length > MOST_STACKED) return [stackItemByItem(host, op)];
  if (op.kind === "sort") {
    takeOver(op.source);
    return [writeSort(host, op)];
  }
  if (op.kind === "recast") {
    guardRecast(host, op);
    return [isArray(op.source) ? takeOver(op.source) : term(op.source)];
  }
  if (op.kind === "check" && extentsOf(op.shape).length === 0) {
    host.require(
      op.mask ? or(not(term(op.mask)), term(op.condition)) : term(op.condition),
      () => host.unit.siteOf(op),
      (op.values ?? []).map(term),
    );
    return [];
  }
  if (op.kind === "map" && !isArray(op.results[0]))
    return [applyElementwise(op.fn, op.args[op.fn === "select" ? 1 : 0].type.element, op.args.map(term))];
  if (op.kind === "convert" && !isArray(op.source)) return [convertElement(term(op.source), op.element)];
  return runAlone(host, op, dying);
}
