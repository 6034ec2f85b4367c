// Writes one function of the loop IR. Statements are given in order; terms are computed where they are first needed,
// or as far out of the enclosing loops as they can go.

import { internal } from "../../diagnostics/report.js";
import type { Services } from "../../runtime/manifest.js";
import { type Expr, type Label, type Local, type LoopFunction, operation, SERVICES, type Target } from "../loop-ir.js";
import { addressOf } from "../terms/addresses.js";
import { add, lt, max, not, type Operand, select, sub, within } from "../terms/build.js";
import { expand, withoutBranch } from "../terms/expansions.js";
import { type Lane, machineType } from "../terms/lanes.js";
import { constant, int, isTrue, symbol, type Term } from "../terms/term.js";
import { constantExpr, instructionFor, loadInstruction, storeInstruction } from "./instructions.js";
import { pinInvariants } from "./pins.js";
import { type Placed, Scopes } from "./scopes.js";
import { tidy } from "./tidy.js";

/** A variable that can be assigned. */
export interface Cell {
  readonly lane: Lane;
  readonly local: Local;
}

/** What a function needs from the module around it. */
export interface Surroundings {
  readonly target: Target;
  /** The name of the function that computes a `call` term. */
  routine(call: Term): string;
  /** Writes the usual case of a `call` term in place, if it has one. */
  inline(code: Code, call: Term): Term | undefined;
  /** Writes a `loop` term in the current scope, and gives its results. */
  loop(code: Code, loop: Term): Cell[];
  /** How deep a `loop` term must be written. */
  depthOfLoop(code: Code, loop: Term): number;
}

export class Code {
  readonly scopes = new Scopes();
  readonly target: Target;
  /** Where code goes on when the element that it is computing has failed. */
  escape: Label | undefined;
  /** Fetches a symbol that another function defines. */
  capture?: (symbol: Term) => Expr;
  private readonly parameters: Local[] = [];

  constructor(readonly surroundings: Surroundings) {
    this.target = surroundings.target;
  }

  place(term: Term): Placed {
    if (term.op === "constant") return { expr: constantExpr(term), depth: 0 };
    return this.scopes.lookUp(term.id) ?? this.scopes.remember(term.id, this.compute(term));
  }

  expr(term: Term): Expr {
    return this.place(term).expr;
  }

  /** A symbol for something that is placed already. */
  name(lane: Lane, placed: Placed, name = "", bound?: Term | true): Term {
    const named = symbol(lane, name, bound);
    this.scopes.remember(named.id, placed);
    return named;
  }

  parameter(lane: Lane, name: string, bound?: Term | true): Term {
    const local: Local = { kind: "local", type: machineType(lane), name, mutable: false };
    this.parameters.push(local);
    return this.name(lane, { expr: local, depth: 0 }, name, bound);
  }

  /** A symbol for the value that an expression has now. */
  snapshot(lane: Lane, value: Expr, name = "", bound?: Term | true): Term {
    return this.name(lane, this.scopes.hold(machineType(lane), value, undefined, name), name, bound);
  }

  /** A term's value, as a symbol that nothing can look into or compute earlier. */
  let(term: Term, name = "", bound?: Term | true): Term {
    return term.op === "constant" ? term : this.snapshot(term.lane, this.expr(term), name, bound);
  }

  cell(initial: Term, name: string): Cell {
    return {
      lane: initial.lane,
      local: this.scopes.hold(machineType(initial.lane), this.expr(initial), undefined, name, true).expr,
    };
  }

  read({ lane, local }: Cell, bound?: Term | true): Term {
    return this.snapshot(lane, local, local.name, bound);
  }

  write({ lane, local }: Cell, value: Operand): void {
    this.assign(local, this.expr(typeof value === "object" ? value : constant(lane, value)));
  }

  assign(local: Local, value: Expr): void {
    this.scopes.append({ kind: "set", local, value, declares: false });
  }

  address(lane: Lane, pointer: Term, index: Term | number = 0): Term {
    return addressOf(this.target, lane, pointer, typeof index === "number" ? int(index) : index);
  }

  /** Reads memory now. A `load` term is for memory that does not change. */
  fetch(lane: Lane, address: Term, name = "", offset = 0): Term {
    return this.snapshot(lane, { ...operation(loadInstruction(lane), this.expr(address)), offset }, name);
  }

  store(address: Term, value: Term): void {
    this.effect(storeInstruction(value.lane), [address, value]);
  }

  effect(instruction: string, args: readonly Term[]): void {
    this.scopes.append({ kind: "do", effect: operation(instruction, ...args.map((arg) => this.expr(arg))) });
  }

  /** Calls a function of the module that has no result. */
  invoke(callee: string, args: readonly Term[]): void {
    this.scopes.append({
      kind: "do",
      effect: { kind: "call", callee, imported: false, args: args.map((arg) => this.expr(arg)) },
    });
  }

  /** Calls the runtime. A service that has a result gives a pointer. */
  service(callee: keyof Services, args: readonly Term[], name = ""): Term {
    const call = {
      kind: "call",
      callee,
      imported: true,
      args: args.map((arg) => this.expr(arg)),
      type: SERVICES[callee].result,
    } as const;
    if (call.type) return this.snapshot("i32", call, name);
    this.scopes.append({ kind: "do", effect: call });
    return int(0);
  }

  when(condition: Term, then: () => void, otherwise?: () => void): void {
    if (condition.op === "constant") (isTrue(condition) ? then : otherwise)?.();
    else this.branch(this.expr(condition), "branch", then, otherwise);
  }

  /** A branch in which loads may lack the guards that its condition implies. */
  vouching(condition: Term, then: () => void, otherwise?: () => void): void {
    if (condition.op === "constant") this.when(condition, then, otherwise);
    else this.branch(this.expr(condition), "vouching", then, otherwise);
  }

  /** A branch that is seldom taken, and so has nothing computed for it beforehand. */
  rarely(condition: Term, then: () => void): void {
    if (condition.op !== "constant" || isTrue(condition)) this.branch(this.expr(condition), "cold", then);
  }

  branch(condition: Expr, kind: "branch" | "vouching" | "cold", then: () => void, otherwise?: () => void): void {
    const body = this.scopes.nested(kind, then);
    this.scopes.append({
      kind: "if",
      condition,
      body,
      otherwise: otherwise ? this.scopes.nested("branch", otherwise) : [],
    });
  }

  /** Steps a counter, which is not negative, up to an end that is not negative. */
  advance(counter: Cell, end: Term, step: Term | number, body: (index: Term) => void, bound: Term | true = true): void {
    const [last, stride] = [this.expr(end), this.expr(typeof step === "number" ? int(step) : step)];
    const statements = this.scopes.nested("loop", () =>
      body(this.name("i32", { expr: counter.local, depth: this.scopes.depth }, counter.local.name, bound)),
    );
    this.scopes.append({ kind: "for", counter: counter.local, end: last, step: stride, body: statements });
  }

  count(name: string, from: Term | number, end: Term, body: (index: Term) => void, step: Term | number = 1): void {
    this.advance(this.cell(typeof from === "number" ? int(from) : from, name), end, step, body);
  }

  /** Repeats a body until it leaves through the label. */
  repeat(name: string, body: (label: Label) => void): void {
    const label = { name };
    this.scopes.append({ kind: "loop", label, body: this.scopes.nested("loop", () => body(label)) });
  }

  /** Repeats a body while a condition, which is built anew at each turn, holds. */
  whilst(condition: () => Term, body: () => void): void {
    this.repeat("turns", (label) => {
      this.when(not(condition()), () => this.leave(label));
      body();
    });
  }

  /** Runs a body that a failure may leave early. */
  escapable(name: string, body: () => void): void {
    const outer = this.escape;
    const label = { name };
    this.escape = label;
    this.scopes.append({ kind: "block", label, body: this.scopes.nested("branch", body) });
    this.escape = outer;
  }

  leave(label: Label | undefined): void {
    if (label) this.scopes.append({ kind: "break", label });
  }

  finish(name: string, role: LoopFunction["role"], purpose: string, result?: Term): LoopFunction {
    if (result) this.scopes.append({ kind: "return", value: this.expr(result) });
    const tidied = tidy(this.scopes.outermost);
    const body = this.target.simd && role === "kernel" ? pinInvariants(tidied) : tidied;
    return {
      name,
      purpose,
      role,
      parameters: this.parameters,
      result: result && machineType(result.lane),
      body,
    };
  }

  /** Most remainders wrap a subscript that is at most one period out, which takes no division. */
  private remainder(term: Term): Placed {
    const [a, b] = term.args;
    const depth = this.scopes.home(Math.max(this.place(a).depth, this.place(b).depth));
    return this.scopes.at(depth, () => {
      const near = select(lt(a, 0), add(a, b), select(lt(a, b), a, sub(a, b)));
      const rest = this.cell(near, "rest");
      this.rarely(not(within(near, max(b, 0))), () => this.write(rest, expand(term, false) as Term));
      return { expr: rest.local, depth };
    });
  }

  private compute(term: Term): Placed {
    const { scopes, surroundings } = this;
    const type = machineType(term.lane);
    if (term.op === "symbol" && this.capture) return scopes.hold(type, this.capture(term), 0, term.name);
    if (term.op === "symbol" || term.op === "placeholder")
      return internal(`the ${term.op} '${term.name}' is used outside its scope`);
    if (term.op === "result") {
      this.place(term.args[0]);
      return scopes.lookUp(`${term.args[0].id} ${term.value}`) as Placed;
    }
    if (term.op === "loop") {
      const depth = surroundings.depthOfLoop(this, term);
      scopes.at(depth, () =>
        surroundings
          .loop(this, term)
          .forEach(({ local }, index) => void scopes.remember(`${term.id} ${index}`, { expr: local, depth })),
      );
      return { expr: constantExpr(int(0)), depth };
    }
    if (term.op === "mod" && term.lane === "i32" && term.args[1].op !== "constant") return this.remainder(term);
    const expanded = expand(term, false) ?? (this.target.simd ? undefined : withoutBranch(term));
    if (expanded) return this.place(expanded);
    const operands = term.args.map((arg) => this.place(arg));
    const least = term.op === "load" ? scopes.outermostRead : 0;
    if (term.op !== "call") return scopes.compute(type, operands, (...exprs) => instructionFor(term, exprs), least);
    // JavaScript boxes the floats that it passes to a function.
    const inlined = this.target.simd || !scopes.isInLoop ? undefined : surroundings.inline(this, term);
    if (inlined) return this.place(inlined);
    return scopes.compute(type, operands, (...args) => ({
      kind: "call",
      callee: surroundings.routine(term),
      imported: false,
      args,
      type,
    }));
  }
}
