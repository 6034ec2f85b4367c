// What elaboration knows at one place in a program. Calls are inlined, so this includes how it got there.

import type { Location } from "../diagnostics/diagnostic.js";
import { compileError, type Problem } from "../diagnostics/report.js";
import type { Builder } from "../ir/build/builder.js";
import type { Outline } from "../ir/build/control.js";
import type { ElementType } from "../ir/element.js";
import type { Layout } from "../ir/layout.js";
import type { Shape, Value } from "../ir/types.js";
import type { SourceFile, UserFunction } from "./files.js";
import type { Expr, Statement } from "./syntax/ast.js";
import type { Poll, Verdict } from "./votes.js";

export interface Typed {
  readonly value: Value;
  /** A double that rounds to `float` when it meets one. */
  readonly open?: boolean;
  /** The incompletely declared variables that its uses vote on. */
  readonly polls?: readonly Poll[];
}

/** A bigint is an integer constant, which has no type yet. */
export type Operand = Typed | bigint;

/** What a variable holds after an error: one that is reported already, or one to report if it is read. */
export interface Broken {
  readonly broken: Problem | "reported";
}

/** What a declaration fixes. */
export interface Declared {
  readonly element?: ElementType;
  readonly isNumber?: boolean;
  /** 0 for a host variable. */
  readonly rank?: number;
  readonly isXector?: boolean;
  readonly cellRank?: number;
  readonly frame?: readonly Value[];
  readonly cell?: readonly Value[];
  readonly clauses?: Partial<Layout>;
}

/** A declared variable's whole type, but for its extents. */
export interface Settled {
  readonly element: ElementType;
  readonly rank: number;
  readonly cellRank: number;
  readonly layout: Layout;
}

/** A built-in function goes by its name. */
export type Callee = UserFunction | string;

export interface Binding {
  readonly name: string;
  readonly role: "undeclared" | "declared" | "parameter" | "size" | "loop counter" | "coordinate" | "function";
  held?: Typed | Broken;
  declared?: Declared;
  settled?: Settled;
  poll?: Poll;
  /** Whether it is an optional argument whose extents are 0 when it is not given. */
  mayBeAbsent?: boolean;
  readonly callee?: Callee;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** The function's own scope, where undeclared variables live. */
  readonly outermost: Scope;

  constructor(private readonly parent?: Scope) {
    this.outermost = parent?.outermost ?? this;
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  add(binding: Binding): Binding {
    this.bindings.set(binding.name, binding);
    return binding;
  }

  names(): string[] {
    return [...this.bindings.keys(), ...(this.parent?.names() ?? [])];
  }
}

/** Values that are known to depend, or not to depend, on some sources. */
export type Taint = Map<Value, boolean>;

/** The masks in force. Each list has at most one `where` mask of each rank. */
export interface Masks {
  /** What reductions and scans obey. */
  readonly collective: readonly Value[];
  readonly sending: readonly Value[];
  /** Masks and conditions outside which nothing raises an error or enters a `while`. */
  readonly guards: readonly Value[];
  /** The function's own mask, which its plain assignments obey. */
  readonly own?: Value;
  /** For each enclosing mask, the summaries made under it. */
  readonly summaries: readonly Taint[];
}

export const EVERYWHERE: Masks = { collective: [], sending: [], guards: [], summaries: [] };

export type OpenOutline = Outline & { readonly open?: boolean };

/** What a loop carried when it was last elaborated, which spares nested loops most of their attempts. */
export interface LoopMemory {
  readonly era: number;
  readonly carried: ReadonlyMap<string, OpenOutline>;
}

/** The state of one attempt at one entry point. */
export interface Session {
  readonly problems: Problem[];
  readonly warnings: Problem[];
  /** Expressions, calls and statements contain each other, so they meet through these two. */
  readonly evaluate: (ctx: Context, expr: Expr) => Operand;
  readonly execute: (ctx: Context, statement: Statement) => void;
  readonly guesses: ReadonlyMap<string, Verdict>;
  readonly polls: Map<string, Poll>;
  readonly loops: Map<string, LoopMemory>;
  /** Goes up whenever an extent begins to vary, which outdates the extents that loops remember. */
  era: number;
  /** The initial value of each loop parameter. */
  readonly origins: Map<Value, Value>;
  /** How many operations a mask has governed so far. */
  governed: number;
  /** How many expressions have been elaborated. */
  work: number;
}

export interface Context {
  readonly session: Session;
  readonly b: Builder;
  readonly file: SourceFile;
  readonly scope: Scope;
  readonly masks: Masks;
  /** The functions and constants being expanded, outermost first. */
  readonly expanding: readonly (UserFunction | Expr)[];
  readonly caller?: Location;
  /** What `.` stands for. */
  readonly dot?: { readonly shape: Shape; readonly axis: number };
  /** What depends on the coordinates of the enclosing `forall`, and the scope of the function that has it. */
  readonly forall?: { readonly taint: Taint; readonly owner: Scope };
  /** In `main`: makes a parameter of a size that nothing has bound yet. */
  readonly bindSize?: (name: string) => Binding | undefined;
}

/** Thrown past code that depends on something whose error is reported already. */
export class Abandoned extends Error {}

export function locate({ caller }: Context, at: Location): Location {
  return caller ? { ...at, caller } : at;
}

/** The builder, set to attribute what it makes to a place. */
export function here(ctx: Context, { at }: { readonly at: Location }): Builder {
  ctx.b.at = locate(ctx, at);
  return ctx.b;
}

export function reject(
  ctx: Context,
  { at }: { readonly at: Location },
  code: string,
  message: string,
  hint?: string,
): never {
  throw compileError({ code, message, hint, at: locate(ctx, at) });
}

export function evaluate(ctx: Context, expr: Expr): Operand {
  return ctx.session.evaluate(ctx, expr);
}

/** Equal for the same place, reached through the same calls. */
export function placeKey(ctx: Context, at: Location): string {
  let key = "";
  for (let place: Location | undefined = locate(ctx, at); place; place = place.caller)
    key += `${place.file}:${place.line}:${place.column} `;
  return key;
}
