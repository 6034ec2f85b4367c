// The code of an entry point: its values, its arrays' references, and the record that it shares with kernels.

import type { Location } from "../../diagnostics/diagnostic.js";
import type { Op, Region } from "../../ir/operations.js";
import { extentsOf, type Shape, type Type, type Value } from "../../ir/types.js";
import { ADDRESS, HEADER_BYTES, RECORD, SLOT_BYTES } from "../../runtime/manifest.js";
import { noteFailure } from "../emit/actions.js";
import { Code } from "../emit/code.js";
import { loadInstruction } from "../emit/instructions.js";
import { type Expr, operation } from "../loop-ir.js";
import { add, convert, eq, max, mul, not, sub } from "../terms/build.js";
import { bytesOf, type Lane, laneOf } from "../terms/lanes.js";
import { constant, int, type Term } from "../terms/term.js";
import type { Unit } from "./unit.js";

function slotLane(lane: Lane): Lane {
  return bytesOf(lane) < 4 ? "i32" : lane;
}

function slotAddress(code: Code, lane: Lane, slots: Term, slot: Term | number): Term {
  return code.address(lane, slots, mul(slot, SLOT_BYTES / bytesOf(lane)));
}

export function slotContent(code: Code, lane: Lane, slots: Term, slot: Term | number): Expr {
  return operation(loadInstruction(slotLane(lane)), code.expr(slotAddress(code, slotLane(lane), slots, slot)));
}

export function readSlot(code: Code, lane: Lane, slots: Term, slot: Term | number, name = "", bound?: true): Term {
  return code.snapshot(lane, slotContent(code, lane, slots, slot), name, bound);
}

export function writeSlot(code: Code, slots: Term, slot: Term | number, value: Term): void {
  code.store(slotAddress(code, slotLane(value.lane), slots, slot), convert(value, slotLane(value.lane)));
}

/** As a double, which cannot overflow. */
export function volumeOf(extents: readonly Term[]): Term {
  return extents.map((extent) => convert(extent, "f64")).reduce(mul, constant("f64", 1));
}

/** The bodies of the kernels that share their code with others of the same form. */
export type Sharing = "all" | ReadonlySet<Region>;

export class Host {
  readonly code: Code;
  readonly record: Term;
  /** The first slot of the record that the operation being written has not reserved. */
  freeSlot: number = RECORD.free;
  sharing: Sharing = new Set();
  /** The sites that a caller supplies: of checks, and of running out of memory. */
  readonly sites = new Map<Op<"check"> | undefined, Term>();
  private readonly terms = new Map<Value, Term>();

  /** `at` is the place of the operation being written. */
  constructor(
    readonly unit: Unit,
    public at?: Location,
  ) {
    this.code = new Code(unit);
    this.record = this.code.parameter("i32", "record");
  }

  /** A scalar's value, or an array's pointer. */
  term(value: Value): Term {
    return value.kind === "constant"
      ? constant(laneOf(value.type.element), value.value)
      : (this.terms.get(value) as Term);
  }

  /** Each array gets a symbol of its own, so that no load from a buffer is reused once that is overwritten. */
  bind(value: Value, term: Term): void {
    const name = value.kind === "variable" ? value.name : undefined;
    this.terms.set(value, this.code.let(term, name, term.bound && true));
  }

  extents(shape: Shape): Term[] {
    return extentsOf(shape).map((extent) => max(this.term(extent), 0));
  }

  /** A pointer to slots that last until the next operation. */
  reserve(count: number): Term {
    this.freeSlot += count;
    this.unit.recordSlots = Math.max(this.unit.recordSlots, this.freeSlot);
    return this.code.let(add(this.record, (this.freeSlot - count) * SLOT_BYTES), "slots");
  }

  /** Where a check reports its error. Without one, where running out of memory does. */
  site(check?: Op<"check">): Term {
    const { unit, at } = this;
    return (
      this.sites.get(check) ?? int(check ? unit.siteOf(check) : unit.sites.add({ code: "memory", message: "", at }))
    );
  }

  allocate(count: Term, lane: Lane): Term {
    return this.code.service("allocate", [convert(count, "f64"), int(bytesOf(lane)), this.site()]);
  }

  allocateFor(type: Type): Term {
    return this.allocate(volumeOf(this.extents(type)), laneOf(type.element));
  }

  /** A new buffer with an array's elements. */
  copyOf(array: Value): Term {
    const copy = this.allocateFor(array.type);
    const bytes = this.extents(array.type).reduce(mul, int(bytesOf(array.type.element)));
    this.code.effect("memory.copy", [copy, this.term(array), bytes]);
    return copy;
  }

  retain(pointer: Term): Term {
    this.setReferences(pointer, add(this.references(pointer), 1));
    return pointer;
  }

  release(pointer: Term): void {
    this.code.service("release", [pointer]);
  }

  /** Hands on the one reference to an array's buffer if nobody shares that, and else calls `otherwise`. */
  reuse(array: Value, otherwise: () => Term): { pointer: Term; release: () => void } {
    const { code } = this;
    const old = this.term(array);
    const isShared = code.let(not(eq(this.references(old), 1)), "isShared");
    const buffer = code.cell(old, "buffer");
    code.rarely(isShared, () => code.write(buffer, otherwise()));
    return { pointer: code.read(buffer), release: () => code.rarely(isShared, () => this.release(old)) };
  }

  require(holds: Term, site: () => number, values: readonly Term[]): void {
    this.code.rarely(not(holds), () => {
      noteFailure(this.code, { site: int(site()), order: 0, key: constant("f64", 0), values });
      this.code.service("raise", []);
    });
  }

  /** Ends the call if a kernel has noted an error. */
  raiseNoted(): void {
    const { code } = this;
    code.rarely(eq(code.fetch("i32", code.address("i32", int(ADDRESS.failed))), 1), () => code.service("raise", []));
  }

  private references(pointer: Term): Term {
    return this.code.fetch("i32", this.code.address("i32", sub(pointer, HEADER_BYTES)));
  }

  private setReferences(pointer: Term, count: Term): void {
    this.code.store(this.code.address("i32", sub(pointer, HEADER_BYTES)), count);
  }
}
