// Groups a region's operations into kernels, in an order that keeps every dependence and the order of errors.

import { canFail, usesOf } from "../../ir/fields.js";
import { domainOf, isOrderedSend, isRunningScan, isTotal, kernelFault } from "../../ir/kernel-rules.js";
import { sameLayout } from "../../ir/layout.js";
import type { Op, Region } from "../../ir/operations.js";
import { isCollisionFree, sameSubscripts } from "../../ir/subscripts.js";
import { definition, domainKey, extentsOf, isArray, type Value } from "../../ir/types.js";
import { weightOf } from "../analysis/weights.js";
import { mustRun } from "../prune.js";
import { assignRoles, isUpdate, type Role, readsInStep } from "./roles.js";

/** A kernel, or an operation that stays on the host, and then the host arithmetic that waited for it. */
export interface Stage {
  readonly isKernel: boolean;
  readonly ops: Set<Op>;
  /** The operations whose values other stages take from this one. */
  readonly own: Op[];
  readonly after: Op[];
}

const LARGEST = { kernel: 300, pending: 100 };
/** How many stages back an operation looks for a kernel to join. */
const REACH = 8;
/** The most work that may share a loop with a send that threads cannot share well. */
const BESIDE_A_SEND = 40;

interface Closure {
  /** The operation, and all that is computed for it in its kernel. */
  readonly ops: Set<Op>;
  /** The first stage that it can join. */
  readonly earliest: number;
}

function limitsThreads(op: Op): boolean {
  return (
    op.kind === "send" &&
    !isCollisionFree(op) &&
    (isOrderedSend(op) || extentsOf(op.target.type).some((extent) => extent.kind !== "constant"))
  );
}

function totalWeight(ops: Iterable<Op>): number {
  return [...ops].reduce((sum, op) => sum + (isRunningScan(op) || isTotal(op) ? 2 : weightOf(op)), 0);
}

function readsWhereItWrites(reader: Op, send: Op<"send">): boolean {
  return reader.kind === "get" && isCollisionFree(send) && sameSubscripts(reader.subscripts, send.subscripts);
}

export class Schedule {
  /** The first holds nothing but host arithmetic. */
  readonly stages: Stage[] = [{ isKernel: false, ops: new Set(), own: [], after: [] }];
  private readonly roles: Map<Op, Role>;
  private readonly numbers: Map<Op, number>;
  private readonly targets: Set<Value>;
  private readonly homes = new Map<Op, number>();
  private readonly readers = new Map<Value, Op[]>();
  private readonly lastReads = new Map<Value, number>();
  /** The first stage that an operation which can fail may join. */
  private earliestFailure = 1;
  private lastFailure = 0;
  private lastControl = 0;
  /** A recast relies on the host checks before it, and so must not run ahead of them. */
  private readonly vouchers = new Map<Op, number>();
  private lastHostCheck = 0;

  constructor(region: Region) {
    this.roles = assignRoles(region);
    this.targets = new Set(region.ops.flatMap((op) => (op.kind === "send" ? [op.target] : [])));
    this.numbers = new Map(region.ops.map((op, number) => [op, number]));
    for (const op of region.ops) this.add(op);
  }

  inOrder(ops: Iterable<Op>): Op[] {
    return [...ops].sort((a, b) => (this.numbers.get(a) as number) - (this.numbers.get(b) as number));
  }

  private producer(value: Value): Op | undefined {
    const op = definition(value);
    return op && this.roles.has(op) ? op : undefined;
  }

  private isPending(op: Op | undefined): op is Op {
    return op !== undefined && !this.homes.has(op);
  }

  private add(op: Op): void {
    const role = this.roles.get(op);
    if (op.kind === "recast") this.vouchers.set(op, this.lastHostCheck);
    if (role === "host") this.placeOnHost(op);
    else if (role === "root" || this.pendingUnder(op).size > LARGEST.pending) this.place(op);
    else
      for (const value of usesOf(op))
        this.readers
          .set(value, this.readers.get(value) ?? [])
          .get(value)
          ?.push(op);
  }

  private pendingUnder(op: Op): Set<Op> {
    const found = new Set([op]);
    for (const each of found)
      for (const producer of usesOf(each).map((value) => this.producer(value)))
        if (this.isPending(producer)) found.add(producer);
    return found;
  }

  private placeOperands(op: Op): void {
    for (const producer of usesOf(op).map((value) => this.producer(value)))
      if (this.isPending(producer)) this.place(producer);
  }

  /** Finishes the readers of an array that is about to be overwritten. */
  private placeReaders(array: Value, except: (reader: Op) => boolean = () => false): void {
    for (const reader of this.readers.get(array) ?? [])
      if (this.isPending(reader) && this.roles.get(reader) === "lazy" && !except(reader)) this.place(reader);
  }

  private placeOnHost(op: Op): void {
    this.placeOperands(op);
    const isScalar = (op.kind === "check" || op.kind === "map" || op.kind === "convert") && !usesOf(op).some(isArray);
    if (!isScalar && op.kind !== "table") {
      if ("inits" in op) for (const init of op.inits) this.placeReaders(init);
      this.stages.push({ isKernel: false, ops: new Set([op]), own: [op], after: [] });
      if (op.kind !== "recast") this.lastControl = this.stages.length - 1;
    }
    const ready = usesOf(op).reduce(
      (latest, value) => Math.max(latest, this.homes.get(this.producer(value) as Op) ?? 0),
      op.kind === "check" ? this.lastFailure : 0,
    );
    const home = isScalar || op.kind === "table" ? ready : this.stages.length - 1;
    if (isScalar || op.kind === "table") this.stages[home].after.push(op);
    this.homes.set(op, home);
    if (op.kind === "check") this.lastHostCheck = home;
    if (mustRun(op)) [this.lastFailure, this.earliestFailure] = [home, home + 1];
  }

  private closureOf(root: Op): Closure {
    const ops = new Set<Op>();
    const visited = [new Set<Op>(), new Set<Op>()];
    let earliest = this.lastControl + 1;
    const visit = (op: Op, inStep: boolean): void => {
      if (visited[Number(inStep)].has(op)) return;
      visited[Number(inStep)].add(op);
      ops.add(op);
      earliest = Math.max(earliest, (this.vouchers.get(op) ?? 0) + 1);
      for (const value of usesOf(op)) {
        const producer = this.producer(value);
        if (!producer) continue;
        const stillInStep =
          inStep && isArray(value) && readsInStep(op, value) && !(op.kind === "send" && op.target === value);
        if (this.isPending(producer) && !stillInStep && this.roles.get(producer) === "lazy") this.place(producer);
        const home = this.homes.get(producer);
        const isFinished = producer.kind === "send" || isTotal(producer) || this.roles.get(producer) === "host";
        if (home === undefined || (isCoordinates(producer) && !this.targets.has(value))) visit(producer, stillInStep);
        else earliest = Math.max(earliest, home + Number(isFinished || !stillInStep));
      }
    };
    const before = this.homes.size;
    visit(root, true);
    // Placing an operand may have placed some of what was visited before it.
    return this.homes.size === before ? { ops, earliest } : this.closureOf(root);
  }

  private canJoin({ isKernel, ops: present, own }: Stage, op: Op, { ops }: Closure): boolean {
    if (!isKernel || domainKey(domainOf(own[0])) !== domainKey(domainOf(op))) return false;
    const joined = new Set([...present, ...ops]);
    const all = [...joined];
    const leader = own.find((each) => each.kind !== "check");
    if (
      joined.size > LARGEST.kernel ||
      (leader && op.kind !== "check" && !sameLayout(domainOf(leader).layout, domainOf(op).layout))
    )
      return false;
    if (all.some(limitsThreads) && totalWeight(all) > BESIDE_A_SEND) return false;
    return !all.some(isRunningScan) || this.isValid(joined, [...own, op]);
  }

  private isValid(ops: Set<Op>, roots: readonly Op[]): boolean {
    return (
      kernelFault({ parameters: [], ops: this.inOrder(ops), yields: roots.flatMap((op) => op.results) }) === undefined
    );
  }

  private place(op: Op): void {
    if (isUpdate(op)) {
      const feeding = this.pendingUnder(op);
      // Storing the value once is cheaper than storing each of the reads that it is made of.
      if (this.readers.get(op.target)?.some((reader) => feeding.has(reader) && !readsWhereItWrites(reader, op)))
        this.placeOperands(op);
      this.placeReaders(op.target, (reader) => feeding.has(reader) && readsWhereItWrites(reader, op));
    }
    let closure = this.closureOf(op);
    const scans = [...closure.ops].filter((each) => each !== op && isRunningScan(each));
    if (scans.length > 0 && !this.isValid(closure.ops, [op])) {
      for (const scan of this.inOrder(scans)) if (this.isPending(scan)) this.place(scan);
      closure = this.closureOf(op);
    }
    if (
      closure.ops.size > LARGEST.kernel ||
      (limitsThreads(op) &&
        totalWeight([...closure.ops].filter((each) => this.roles.get(each) === "lazy")) > BESIDE_A_SEND)
    ) {
      this.placeOperands(op);
      closure = this.closureOf(op);
    }
    // A loop may never end, so it waits until every check before it has passed at every position.
    const ordered = op.kind === "iterate" ? this.lastFailure + 1 : canFail(op) ? this.earliestFailure : 0;
    const earliest = Math.max(closure.earliest, ordered, isUpdate(op) ? (this.lastReads.get(op.target) ?? 0) + 1 : 0);
    const last = this.stages.length - 1;
    const candidates = [earliest, ...Array.from({ length: REACH }, (_, back) => last - back)].filter(
      (index) => index >= earliest && index > last - REACH && index <= last,
    );
    const home =
      candidates.find((index) => this.canJoin(this.stages[index], op, closure)) ??
      this.stages.push({ isKernel: true, ops: new Set(), own: [], after: [] }) - 1;
    const stage = this.stages[home];
    for (const each of [op, ...closure.ops]) {
      stage.ops.add(each);
      for (const value of usesOf(each)) this.lastReads.set(value, Math.max(home, this.lastReads.get(value) ?? 0));
      if (this.homes.has(each) || (each !== op && this.roles.get(each) !== "lazy")) continue;
      this.homes.set(each, home);
      stage.own.push(each);
    }
    if (canFail(op)) this.lastFailure = this.earliestFailure = home;
  }
}

/** Such a value is computed anew even where it is also stored. */
function isCoordinates(op: Op): boolean {
  return op.kind === "coord" || (op.kind === "fill" && !isArray(op.source));
}
