// Finds what each subscript is as a function of the coordinates, and then how each access moves data under its
// layouts. Operands that lie elsewhere get a move of their own, so that all communication is explicit.
//
//   %w = mod (add (coord 0, 1), %n);  get %x (%w)      ⟶      get.news %x (.0 + 1 wrap)

import { mapOperands, operandsOf } from "../../ir/fields.js";
import { range } from "../../ir/layout.js";
import { type Func, isCommunication, type Op, type Subscript } from "../../ir/operations.js";
import { Rewriter } from "../../ir/rewriter.js";
import { identityOf } from "../../ir/scalar-functions.js";
import { ownAxes } from "../../ir/subscripts.js";
import { extentsOf, isArray, isXector, makeShape, rankOf, type Shape, type Value } from "../../ir/types.js";
import { AffineReader } from "../analysis/affine.js";
import { isAtHand, routed } from "../analysis/routes.js";
import { isPointwise } from "../analysis/weights.js";
import { definePass, type Witness } from "../pass.js";
import { prune } from "../prune.js";

const REWRITES = ["affine-subscript", "implicit-move", "send-as-reduction"] as const;

class Lowering {
  readonly rewriter: Rewriter;
  private readonly reader: AffineReader;
  /** Xectors that any node can compute from coordinates and host values. */
  private readonly everywhere = new Set<Value>();

  constructor(
    func: Func,
    private readonly made: Witness<(typeof REWRITES)[number]>,
  ) {
    this.rewriter = new Rewriter(func, (op) => this.visit(op));
    this.reader = new AffineReader(this.rewriter);
  }

  private visit(op: Op): Value | undefined {
    const r = this.rewriter;
    if (op.kind === "get")
      return routed(r, this.withOperandsAt({ ...op, subscripts: this.lower(op, op.source.type) }, op.shape, op.source));
    if (op.kind === "send")
      return this.send(this.withOperandsAt({ ...op, subscripts: this.lower(op, op.target.type) }, op.shape, op.target));
    if (isCommunication(op)) return routed(r, this.withOperandsAt(op, op.source.type, op.source));
    if (!isPointwise(op) || !isXector(op.results[0])) return undefined;
    const value = r.value(op.kind === "recast" ? op : this.withOperandsAt(op, op.results[0].type));
    if (operandsOf(op).every((operand) => !isXector(operand) || this.everywhere.has(operand)))
      this.everywhere.add(value);
    return value;
  }

  private lower({ subscripts, shape }: Op<"get" | "send">, indexed: Shape): Subscript[] {
    return subscripts.map((subscript, axis) => {
      const lowered =
        subscript.kind !== "axis" && isArray(subscript)
          ? this.reader.subscript(subscript, extentsOf(indexed)[axis], shape)
          : undefined;
      if (lowered) this.made("affine-subscript");
      return lowered ?? subscript;
    });
  }

  /** The operation with each operand, but the one that it indexes, on the nodes that compute with it. */
  private withOperandsAt<O extends Op>(op: O, { layout }: Shape, indexed?: Value): O {
    return mapOperands(op, (source) => {
      if (
        source === indexed ||
        !isXector(source) ||
        this.everywhere.has(source) ||
        isAtHand(source.type.layout, layout)
      )
        return source;
      this.made("implicit-move");
      const { frame, cell } = source.type;
      return routed(this.rewriter, {
        kind: "get",
        source,
        subscripts: ownAxes(rankOf(source.type)),
        shape: makeShape(frame, cell, layout),
      });
    });
  }

  /** Senders that differ only along axes which no subscript follows are combined first. */
  private send(op: Op<"send">): Value {
    const r = this.rewriter;
    const { subscripts, shape, combine, source, mask } = op;
    const kept = range(rankOf(shape)).filter((axis) =>
      subscripts.some((subscript) => subscript.kind === "axis" && subscript.axis === axis),
    );
    const axes = range(rankOf(shape)).filter((axis) => !kept.includes(axis));
    if (
      !combine ||
      axes.length === 0 ||
      subscripts.some((subscript) => subscript.kind !== "axis" && isArray(subscript))
    )
      return routed(r, op);
    this.made("send-as-reduction");
    const sent = r.masked(
      mask,
      r.as(source, { ...shape, element: source.type.element }),
      identityOf(combine, source.type.element),
    );
    const combined = routed(r, { kind: "reduce", combine, source: sent, axes });
    const renumbered = subscripts.map((subscript) =>
      subscript.kind === "axis" ? { ...subscript, axis: kept.indexOf(subscript.axis) } : subscript,
    );
    return routed(r, { ...op, subscripts: renumbered, source: combined, shape: combined.type, mask: undefined });
  }
}

/** The lowered function, in which even what nothing uses is still there. */
export function lowerEverything(func: Func, made: Witness<(typeof REWRITES)[number]> = () => {}): Func {
  return new Lowering(func, made).rewriter.finish();
}

export const lowerIndexing = definePass({
  name: "lower-indexing",
  description: "turns each access into a local, NEWS, spread, router, reduce or scan operation, by its layouts",
  level: 0,
  rewrites: REWRITES,
  run: (func, made) => prune(lowerEverything(func, made)),
});
