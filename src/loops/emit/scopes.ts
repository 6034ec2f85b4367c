// The nested statement lists of a function that is being written. A pure value goes into the outermost list
// where its operands are known, ahead of the statement that is still open there.

import type { Expr, Local, MachineType, Statement } from "../loop-ir.js";

/** An expression, and how deep the scope is from which it can be used. */
export interface Placed {
  readonly expr: Expr;
  readonly depth: number;
}

/**
 * Values move out of a `loop`, out of a `branch` only if they then leave a loop too, and never out of a `cold` one.
 * A `vouching` branch's condition stands in for the guards of loads, so those stay inside it.
 */
type ScopeKind = "loop" | "branch" | "vouching" | "cold";

interface Scope {
  readonly kind: ScopeKind;
  readonly statements: Statement[];
  readonly keys: (string | number)[];
}

export class Scopes {
  private open: Scope[] = [{ kind: "loop", statements: [], keys: [] }];
  private readonly known = new Map<string | number, Placed>();

  get depth(): number {
    return this.open.length - 1;
  }

  get isInLoop(): boolean {
    return this.open.findLastIndex((scope) => scope.kind === "loop") > 0;
  }

  /** How far out memory may be read. */
  get outermostRead(): number {
    return Math.max(
      0,
      this.open.findLastIndex((scope) => scope.kind === "vouching"),
    );
  }

  get outermost(): Statement[] {
    return this.open[0].statements;
  }

  append(statement: Statement): void {
    this.open[this.depth].statements.push(statement);
  }

  /** The statements that `fill` appends, as the body of one that the caller then appends. */
  nested(kind: ScopeKind, fill: () => void): Statement[] {
    const scope: Scope = { kind, statements: [], keys: [] };
    this.open.push(scope);
    fill();
    this.open.pop();
    for (const key of scope.keys) this.known.delete(key);
    return scope.statements;
  }

  /** Where a value goes whose operands are known from this depth on. */
  home(depth: number): number {
    const home = Math.max(
      depth,
      this.open.findLastIndex((scope) => scope.kind === "cold"),
    );
    return this.open.findLastIndex((scope) => scope.kind === "loop") <= home ? this.depth : home;
  }

  /** Runs `fill` as if the scopes below a depth were not open yet. */
  at<T>(depth: number, fill: () => T): T {
    if (depth === this.depth) return fill();
    const all = this.open;
    const hidden = all
      .slice(depth + 1)
      .flatMap((scope) => scope.keys.map((key) => [key, this.known.get(key)] as const));
    for (const [key] of hidden) this.known.delete(key);
    this.open = all.slice(0, depth + 1);
    const result = fill();
    this.open = all;
    for (const [key, placed] of hidden) if (placed && !this.known.has(key)) this.known.set(key, placed);
    return result;
  }

  /** Holds a value in a new local, in the scope at a depth. */
  hold(type: MachineType, value: Expr, depth = this.depth, name = "", mutable = false): Placed & { expr: Local } {
    const local: Local = { kind: "local", type, name, mutable };
    this.open[depth].statements.push({ kind: "set", local, value, declares: true });
    return { expr: local, depth };
  }

  /** Holds the result of a pure operation as far out as its operands allow. */
  compute(type: MachineType, operands: readonly Placed[], make: (...exprs: Expr[]) => Expr, least = 0): Placed {
    const depth = operands.reduce((deepest, operand) => Math.max(deepest, operand.depth), least);
    return this.hold(type, make(...operands.map((operand) => operand.expr)), this.home(depth));
  }

  lookUp(key: string | number): Placed | undefined {
    return this.known.get(key);
  }

  remember(key: string | number, placed: Placed): Placed {
    this.known.set(key, placed);
    this.open[placed.depth].keys.push(key);
    return placed;
  }

  memo(key: string | number, make: () => Placed): Placed {
    return this.known.get(key) ?? this.remember(key, make());
  }
}
