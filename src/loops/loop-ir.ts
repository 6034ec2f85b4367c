// The loop IR: functions of explicit loops over one memory. Its operations have the names and meanings of
// WebAssembly's instructions, and code for JavaScript uses only the scalar ones.

import type { Manifest, Services } from "../runtime/manifest.js";

export type MachineType = "i32" | "i64" | "f32" | "f64" | "v128";

/** The integer of each float's size, the bits of its fraction, and the bias of its exponent. */
export const FLOAT_FORMATS = {
  f32: { bits: "i32", fraction: 23, bias: 127 },
  f64: { bits: "i64", fraction: 52, bias: 1023 },
} as const;

export interface Target {
  /** Whether there are 128-bit vectors. */
  readonly simd: boolean;
  /** Whether an address counts bytes, or elements of the type that is read. */
  readonly addresses: "bytes" | "elements";
  /** The rough nanoseconds of work that each block of a reduction, scan or send should have. */
  readonly blockTime: number;
  /** In a function with more operations than this, kernels of one form share their code. */
  readonly longFunction: number;
}

export interface Local {
  readonly kind: "local";
  readonly type: MachineType;
  /** A hint, which need be neither unique nor an identifier. */
  readonly name: string;
  /** Whether it is assigned more than once. */
  readonly mutable: boolean;
}

export interface Operation {
  readonly kind: "operation";
  readonly name: string;
  readonly args: readonly Expr[];
  /** The constant offset of a load or a store. */
  readonly offset?: number;
  /** The lane that it names, or the bytes of a shuffle or of a constant. */
  readonly lanes?: readonly number[];
}

export interface Call {
  readonly kind: "call";
  readonly callee: string;
  /** Whether it is one of the runtime's services, rather than a function of the module. */
  readonly imported: boolean;
  readonly args: readonly Expr[];
  readonly type?: MachineType;
}

export type Expr =
  Local | Operation | Call | { readonly kind: "constant"; readonly type: MachineType; readonly value: number | bigint };

export interface Label {
  readonly name: string;
}

export type Statement =
  | { readonly kind: "set"; readonly local: Local; readonly value: Expr; readonly declares: boolean }
  /** A store, or a call whose result is not needed. */
  | { readonly kind: "do"; readonly effect: Operation | Call }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly body: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  /** Runs while the counter, which is set already, is below `end`. Neither is negative. */
  | {
      readonly kind: "for";
      readonly counter: Local;
      readonly end: Expr;
      readonly step: Expr;
      readonly body: readonly Statement[];
    }
  /** A `loop` repeats until a `break` names its label, and a `block` runs once. */
  | { readonly kind: "loop" | "block"; readonly label: Label; readonly body: readonly Statement[] }
  | { readonly kind: "break"; readonly label: Label }
  | { readonly kind: "return"; readonly value: Expr };

export interface LoopFunction {
  readonly name: string;
  /** What it is for, in a few words that may hold any character. */
  readonly purpose: string;
  /** The runtime calls entries and kernels. Only entries and `host` functions allocate. */
  readonly role: "entry" | "kernel" | "host" | "routine";
  readonly parameters: readonly Local[];
  readonly result?: MachineType;
  readonly body: readonly Statement[];
}

export interface LoopModule {
  readonly functions: readonly LoopFunction[];
  readonly manifest: Manifest;
  /** How many of the kernels each entry point uses. */
  readonly kernelCounts: readonly number[];
}

export const SERVICES: Record<keyof Services, { parameters: MachineType[]; result?: MachineType }> = {
  allocate: { parameters: ["f64", "i32", "i32"], result: "i32" },
  release: { parameters: ["i32"] },
  table: { parameters: ["i32"], result: "i32" },
  launch: { parameters: ["i32", "i32", "f64"] },
  fail: { parameters: ["i32", "i32", "f64", "i64", "i64", "i64", "i64"] },
  raise: { parameters: [] },
};

export function isExported({ role }: LoopFunction): boolean {
  return role === "entry" || role === "kernel";
}

export function operation(name: string, ...args: Expr[]): Operation {
  return { kind: "operation", name, args };
}

export function i32(value: number): Expr {
  return { kind: "constant", type: "i32", value };
}

export function bodiesOf(statement: Statement): (readonly Statement[])[] {
  return statement.kind === "if" ? [statement.body, statement.otherwise] : "body" in statement ? [statement.body] : [];
}

export function withBodies(statement: Statement, change: (body: readonly Statement[]) => Statement[]): Statement {
  if (statement.kind === "if")
    return { ...statement, otherwise: change(statement.otherwise), body: change(statement.body) };
  return "body" in statement ? { ...statement, body: change(statement.body) } : statement;
}

/** The expressions that a statement holds itself, leaving out its bodies. */
export function expressionsOf(statement: Statement): Expr[] {
  switch (statement.kind) {
    case "set":
    case "return":
      return [statement.value];
    case "do":
      return [statement.effect];
    case "if":
      return [statement.condition];
    case "for":
      return [statement.counter, statement.end, statement.step];
    default:
      return [];
  }
}

/** Visits each read of a local in an expression. */
export function forEachLocal(expr: Expr, visit: (local: Local) => void): void {
  if (expr.kind === "local") visit(expr);
  else if (expr.kind !== "constant") for (const arg of expr.args) forEachLocal(arg, visit);
}
