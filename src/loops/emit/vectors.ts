// Computes terms for several consecutive values of a counter at once. A term takes as many registers, its
// parts, as its lanes fill, and only the low lanes of one if they do not fill it.

import { isFloat } from "../../ir/element.js";
import { range } from "../../ir/layout.js";
import { type Expr, i32, type Local, operation } from "../loop-ir.js";
import { inlineRoutine } from "../math/routines.js";
import { add, convert, le, load, rangeOf, rebuild, select } from "../terms/build.js";
import { expand } from "../terms/expansions.js";
import { bytesOf, type Lane, machineType, VECTOR_BYTES } from "../terms/lanes.js";
import { linearIn, substitution } from "../terms/rewrite.js";
import { constant, intern, isClosed, placeholder, type Term } from "../terms/term.js";
import type { Code } from "./code.js";
import type { Placed } from "./scopes.js";
import {
  conversionStep,
  extractLane,
  fitsWithin,
  integerShape,
  isVectorOperation,
  maskLane,
  narrow,
  shapeOf,
  splat,
  vectorInstruction,
  widen,
  withLanes,
} from "./vector-instructions.js";
import { addressIn, direction, loadNeighbours } from "./vector-memory.js";

/** A term's registers, and the size of its lanes. */
export interface Registers {
  readonly bytes: number;
  readonly parts: readonly Placed[];
}

export class Vectors {
  private readonly bindings = new Map<Term, Registers>();
  private readonly loops = new Map<Term, Registers[]>();
  private readonly maskSizes = new Map<Term, number>();

  /** `first` is the counter's value in the lowest of `width` lanes. */
  constructor(
    readonly code: Code,
    readonly counter: Term,
    readonly first: Term,
    readonly width: number,
    private readonly writeLoop: (vectors: Vectors, loop: Term) => Registers[],
  ) {}

  partsOf(bytes: number): number[] {
    return range(Math.max(1, (this.width * bytes) / VECTOR_BYTES));
  }

  /** A term that stands for some registers. */
  bind(lane: Lane, registers: Registers, name = placeholder(lane, "lanes")): Term {
    this.bindings.set(name, registers);
    return name;
  }

  registers(term: Term, bytes = this.sizeOf(term)): Registers {
    return { bytes, parts: this.partsOf(bytes).map((part) => this.part(term, part, bytes)) };
  }

  /** Registers that can be assigned, with a term's value. */
  variables(term: Term, name: string, bytes = this.sizeOf(term)): Registers {
    return {
      bytes,
      parts: this.registers(term, bytes).parts.map(({ expr }) =>
        this.code.scopes.hold("v128", expr, undefined, name, true),
      ),
    };
  }

  /** The values that variables have now. */
  snapshot({ bytes, parts }: Registers): Registers {
    return { bytes, parts: parts.map(({ expr }) => this.code.scopes.hold("v128", expr)) };
  }

  assign(variables: Registers, { parts }: Registers): void {
    variables.parts.forEach(({ expr }, part) => void this.code.assign(expr as Local, parts[part].expr));
  }

  /** The size of the lanes in which a term is computed. A mask's follows what it compares. */
  sizeOf(term: Term): number {
    if (term.lane !== "bool") return bytesOf(term.lane);
    let size = this.bindings.get(term)?.bytes ?? this.maskSizes.get(term);
    if (size === undefined) {
      const operand = term.op === "load" || term.op === "result" ? undefined : term.args.find((arg) => !isClosed(arg));
      size = operand ? this.sizeOf(operand) : term.op === "result" && !isClosed(term) ? this.resultOf(term).bytes : 1;
      this.maskSizes.set(term, size);
    }
    return size;
  }

  part(term: Term, part: number, bytes = this.sizeOf(term)): Placed {
    const { scopes } = this.code;
    if (isClosed(term)) {
      const [lane, scalar] = term.lane === "bool" ? ["i32" as const, select(term, -1, 0)] : [term.lane, term];
      return scopes.memo(`splat ${scalar.id}`, () =>
        scopes.compute("v128", [this.code.place(scalar)], (value) => splat(lane, value)),
      );
    }
    return scopes.memo(`${term.id} ${part} ${bytes} ${this.first.id}`, () =>
      bytes === this.sizeOf(term) ? this.compute(term, part) : this.resize(term, part, bytes),
    );
  }

  /** A term's value in one lane. */
  lane(term: Term, index: number): Term {
    if (isClosed(term)) return term;
    if (this.isLinear(term)) return substitution([[this.counter, add(this.first, index)]])(term);
    const { scopes } = this.code;
    const bytes = this.sizeOf(term);
    const perPart = VECTOR_BYTES / bytes;
    const extract = (vector: Expr): Expr =>
      term.lane === "bool"
        ? operation("i32.and", extractLane("i8", vector, (index % perPart) * bytes), i32(1))
        : extractLane(term.lane, vector, index % perPart);
    const placed = scopes.memo(`lane ${term.id} ${index} ${this.first.id}`, () =>
      scopes.compute(machineType(term.lane), [this.part(term, Math.floor(index / perPart))], extract),
    );
    return this.code.name(term.lane, placed);
  }

  /** Whether a condition holds in any lane. */
  any(condition: Term): Expr {
    const bytes = this.sizeOf(condition);
    const merged = this.registers(condition)
      .parts.map((part) => part.expr)
      .reduce((a, b) => operation("v128.or", a, b));
    if (this.width * bytes >= VECTOR_BYTES) return operation("v128.any_true", merged);
    return operation("i32.and", operation(`${integerShape(bytes)}.bitmask`, merged), i32(2 ** this.width - 1));
  }

  isLinear(term: Term): boolean {
    return term.free.length === 1 && term.free[0] === this.counter && linearIn(term, this.counter) !== undefined;
  }

  private resultOf({ args: [loop], value }: Term): Registers {
    if (!this.loops.has(loop)) this.loops.set(loop, this.writeLoop(this, loop));
    return (this.loops.get(loop) as Registers[])[Number(value)];
  }

  vector(operands: readonly Placed[], make: (...exprs: Expr[]) => Expr): Placed {
    return this.code.scopes.compute("v128", operands, make);
  }

  /** A part with lanes of twice or half the size of `source`'s. */
  private step(from: Lane, to: Lane, part: number, source: (part: number) => Placed, fits: boolean): Placed {
    if (bytesOf(to) > bytesOf(from))
      return this.vector([source(part >> 1)], (vector) => widen(from, to, part % 2 === 1, vector));
    const last = this.partsOf(bytesOf(from)).length - 1;
    return this.vector([source(2 * part), source(Math.min(2 * part + 1, last))], (low, high) =>
      narrow(from, to, low, high, fits),
    );
  }

  private resize(mask: Term, part: number, bytes: number): Placed {
    const from = bytes > this.sizeOf(mask) ? bytes / 2 : bytes * 2;
    return this.step(maskLane(from), maskLane(bytes), part, (each) => this.part(mask, each, from), true);
  }

  private convert(term: Term, part: number): Placed {
    const {
      lane,
      args: [source],
    } = term;
    if (source.lane === "bool") return this.part(select(source, constant(lane, 1), 0), part);
    const next = conversionStep(source.lane, lane) as Lane;
    if (next !== lane) return this.part(intern("convert", lane, [intern("convert", next, [source])]), part);
    if (bytesOf(lane) === bytesOf(source.lane)) return this.plain(term, part);
    const fits =
      !isFloat(source.lane) &&
      fitsWithin(lane, rangeOf(source)) &&
      rangeOf(source)[1] < 2 ** (bytesOf(source.lane) * 8 - 1);
    return this.step(source.lane, lane, part, (each) => this.part(source, each), fits);
  }

  private plain(term: Term, part: number): Placed {
    const { scopes } = this.code;
    const bytes = this.sizeOf(term);
    const isCount = (index: number): boolean => index === 1 && (term.op === "shl" || term.op === "shr");
    const operands = term.args.map((arg, index) =>
      isCount(index) ? this.code.place(arg) : this.part(arg, part, bytes),
    );
    const hoist = (value: Expr): Expr => scopes.hold("v128", value, scopes.home(0)).expr;
    return this.vector(operands, (...exprs) => vectorInstruction(term, exprs, hoist));
  }

  private scalarIn(term: Term, index: number): Term {
    if (term.op !== "load")
      return rebuild(
        term,
        term.args.map((arg) => this.lane(arg, index)),
      );
    const [address, guard] = term.args;
    return isClosed(guard) || this.isLinear(address)
      ? load(term.lane, addressIn(this, address, index), this.lane(guard, index))
      : load(term.lane, this.lane(select(guard, address, 0), index));
  }

  /** Computes each lane with scalar code. */
  private laneByLane(term: Term, part: number): Placed {
    const bytes = bytesOf(term.lane);
    const perPart = Math.min(this.width, VECTOR_BYTES / bytes);
    const lane = term.lane === "bool" ? "u8" : term.lane;
    const scalars = range(perPart).map((index) =>
      this.code.place(convert(this.scalarIn(term, part * perPart + index), lane)),
    );
    const filled = this.vector(scalars, (head, ...rest) =>
      rest.reduce(
        (vector, value, index) => withLanes(`${shapeOf(lane)}.replace_lane`, [index + 1], vector, value),
        splat(lane, head),
      ),
    );
    return term.lane === "bool" ? this.vector([filled], (vector) => operation("i8x16.neg", vector)) : filled;
  }

  /** A part that is computed the usual way, unless a rare case in some lane needs scalar code. */
  private unlessRare(term: Term, part: number, usual: () => Placed, rare: Expr): Placed {
    const { code } = this;
    const variable = code.scopes.hold("v128", usual().expr, undefined, "", true);
    code.branch(rare, "cold", () => code.assign(variable.expr, this.laneByLane(term, part).expr));
    return variable;
  }

  private load(term: Term, part: number): Placed {
    const [address, guard] = term.args;
    if (!direction(this, term.lane, address)) return this.laneByLane(term, part);
    if (isClosed(guard)) return loadNeighbours(this, term, guard, part);
    const { scopes } = this.code;
    const outside = scopes.memo(`outside ${guard.id} ${this.first.id}`, () =>
      scopes.hold("i32", this.any(intern("not", "bool", [guard]))),
    );
    const inside = this.code.name("bool", scopes.hold("i32", operation("i32.eqz", outside.expr)));
    return this.unlessRare(term, part, () => loadNeighbours(this, term, inside, part), outside.expr);
  }

  private compute(term: Term, part: number): Placed {
    const bound = this.bindings.get(term);
    if (bound) return bound.parts[part];
    if (term === this.counter) {
      const bytes = [...new Uint8Array(Int32Array.from(range(4), (lane) => part * 4 + lane).buffer)];
      const offsets = this.code.scopes.memo(`offsets ${part}`, () =>
        this.vector([], () => withLanes("v128.const", bytes)),
      );
      return this.vector([this.part(this.first, 0), offsets], (base, each) => operation("i32x4.add", base, each));
    }
    if (term.op === "load") return this.load(term, part);
    if (term.op === "not" && term.args[0].op === "within")
      return this.part(le(convert(term.args[0].args[1], "u32"), convert(term.args[0].args[0], "u32")), part);
    if (term.op === "result") return this.resultOf(term).parts[part];
    const inline = term.op === "call" ? inlineRoutine(term) : undefined;
    if (inline)
      return inline.rare
        ? this.unlessRare(term, part, () => this.part(inline.value, part), this.any(inline.rare))
        : this.part(inline.value, part);
    const expanded = expand(term, true);
    if (expanded) return this.part(expanded, part, this.sizeOf(term));
    if (!isVectorOperation(term)) return this.laneByLane(term, part);
    return term.op === "convert" ? this.convert(term, part) : this.plain(term, part);
  }
}
