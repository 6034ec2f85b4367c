// `for` and `while`. The body is elaborated with the types that its variables have on entry, and again with
// wider ones until a turn leaves them as it found them.

import { closeBlock, newBlock } from "../ir/assembler.js";
import { carriers, withVaryingExtents } from "../ir/build/control.js";
import { range } from "../ir/layout.js";
import type { Draft, Region } from "../ir/operations.js";
import {
  extentsOf,
  isArray,
  isXector,
  makeShape,
  makeType,
  ONE,
  type Value,
  type Variable,
  variable,
  ZERO,
} from "../ir/types.js";
import { isAssignable, variableNamed } from "./assignments.js";
import {
  Abandoned,
  type Binding,
  type Broken,
  type Context,
  evaluate,
  here,
  type LoopMemory,
  type OpenOutline,
  placeKey,
  Scope,
  type Typed,
} from "./context.js";
import { coerce, joinOutlines, orBroken, outlineOf, sameOutline } from "./joins.js";
import { guardFor, MASK_MISMATCH, narrowed } from "./masks.js";
import { boolean, hostInteger } from "./promotion.js";
import { assignedNames, type Expr, type Statement, temporariesOf } from "./syntax/ast.js";

/** What steers one attempt at a loop. Its own parameters and values come before the variables'. */
interface Steering {
  readonly parameters: Variable[];
  /** The context of the body; called inside it. */
  enter(): Context;
  /** What the body yields first; called when the variables have their values for the next turn. */
  leave(inner: Context): Value[];
  finish(inits: Value[], body: Region): Draft;
}

type Carried = OpenOutline | Broken | undefined;

function isOutline(carried: Carried): carried is OpenOutline {
  return carried !== undefined && !("broken" in carried);
}

/** A value under the extents that the loop has fixed for it, where they are known to be its own. */
function withFixedExtents({ b }: Context, held: Binding["held"], outline: Carried): Binding["held"] {
  if (!held || "broken" in held || !isOutline(outline)) return held;
  const prefer = (own: readonly Value[], fixed: OpenOutline["frame"]): Value[] =>
    own.map((extent, axis) => (fixed[axis] && b.knowsEqual(extent, fixed[axis]) ? fixed[axis] : extent));
  const { frame, cell } = held.value.type;
  return { ...held, value: b.conform(held.value, makeShape(prefer(frame, outline.frame), prefer(cell, outline.cell))) };
}

function widen({ b }: Context, { name }: Binding, carried: Carried, found: Carried): Carried {
  if (carried && "broken" in carried) return carried;
  if (!isOutline(found)) return found === undefined || found.broken === "reported" ? carried : found;
  if (!carried) return found;
  const joined = orBroken(() => joinOutlines(b, carried, found, `'${name}'`));
  return isOutline(joined) && sameOutline(joined, carried) ? carried : joined;
}

function countVarying(all: readonly Carried[]): number {
  return all
    .filter(isOutline)
    .flatMap(({ frame, cell }) => [...frame, ...cell])
    .filter((extent) => !extent).length;
}

/** What widened when the loop was last elaborated will widen again, since the loops around it only widen too. */
function startingOutline(ctx: Context, binding: Binding, own: Carried, memory: LoopMemory | undefined): Carried {
  const last = memory?.carried.get(binding.name);
  if (!memory || !last) return own;
  const isCurrent =
    memory.era === ctx.session.era && [...last.frame, ...last.cell].every((extent) => !extent || ctx.b.sees(extent));
  if (isCurrent) return widen(ctx, binding, own, last);
  if (!isOutline(own)) return own;
  const loosen = (extents: OpenOutline["frame"], known: OpenOutline["frame"]): OpenOutline["frame"] =>
    extents.map((extent, axis) => (known.length === extents.length && !known[axis] ? undefined : extent));
  return { ...own, frame: loosen(own.frame, last.frame), cell: loosen(own.cell, last.cell) };
}

function elaborateLoop(ctx: Context, loop: Statement<"for" | "while">, steer: () => Steering): void {
  const { b, session } = ctx;
  const bindings = assignedNames(loop)
    .map((name) => variableNamed(ctx, name))
    .filter(isAssignable);
  const before = bindings.map((binding) => binding.held);
  const outline = (held: Binding["held"]): Carried => (held && "value" in held ? outlineOf(b, held) : held);
  const key = placeKey(ctx, loop.at);
  here(ctx, loop);
  let carried = bindings.map((binding, index) =>
    startingOutline(ctx, binding, outline(before[index]), session.loops.get(key)),
  );
  /** Gives each carried variable a value, and lists what carries each. */
  const hold = <V extends Value>(valuesOf: (outline: OpenOutline, index: number) => V[]): V[][] =>
    carried.map((each, index) => {
      const values = isOutline(each) ? valuesOf(each, index) : [];
      bindings[index].held = isOutline(each) ? { value: values[values.length - 1], open: each.open } : each;
      return values;
    });
  const passed = (held: Binding["held"], each: OpenOutline): Value[] =>
    withVaryingExtents(coerce(here(ctx, loop), held as Typed | undefined, each), each);

  for (;;) {
    const [mark, errors] = [b.block.ops.length, session.problems.length];
    const inits = hold((each, index) => passed(before[index], each));
    const steering = steer();
    const parameters = hold((each, index) => carriers(each, bindings[index].name));
    const origins = inits.flat();
    parameters.flat().forEach((parameter, slot) => void session.origins.set(parameter, origins[slot]));
    const block = newBlock([...steering.parameters, ...parameters.flat()]);
    const inner = b.inside(block, steering.enter);
    const after = b.inside(block, () => {
      session.execute(inner, loop.body);
      here(ctx, loop);
      return bindings.map((binding, index) => withFixedExtents(ctx, binding.held, carried[index]));
    });
    const widened = bindings.map((binding, index) => widen(ctx, binding, carried[index], outline(after[index])));
    const changed = range(bindings.length).filter((index) => widened[index] !== carried[index]);
    const temporaries = changed.length > 0 && !inner.masks.own ? temporariesOf(loop) : undefined;
    const isUnread = (index: number): boolean =>
      !carried[index] && bindings[index].role === "undeclared" && temporaries?.has(bindings[index].name) === true;
    const stands = changed.every(isUnread);
    if (!stands && countVarying(widened) > countVarying(carried)) session.era++;
    carried = widened;
    if (!stands) {
      b.retract(mark);
      session.problems.length = errors;
      continue;
    }
    // The body never saw what these held on entry, so it can start to carry them as it is.
    for (const index of changed) {
      const each = carried[index];
      if (isOutline(each))
        [inits[index], parameters[index]] = [passed(undefined, each), carriers(each, bindings[index].name)];
    }
    block.parameters.splice(steering.parameters.length, Infinity, ...parameters.flat());
    session.loops.set(key, {
      era: session.era,
      carried: new Map(carried.flatMap((each, index) => (isOutline(each) ? [[bindings[index].name, each]] : []))),
    });
    if (
      session.problems.length > errors ||
      after.some((held, index) => isOutline(carried[index]) && held && "broken" in held)
    )
      throw new Abandoned();
    const yields = b.inside(block, () => {
      const next = hold((each, index) => passed(after[index], each)).flat();
      return [...steering.leave(inner), ...next];
    });
    const results = here(ctx, loop).append(steering.finish(inits.flat(), closeBlock(block, yields)));
    let slot = results.length - inits.flat().length;
    hold((each) => {
      slot += 1 + countVarying([each]);
      return [results[slot - 1]];
    });
    return;
  }
}

export function forLoop(ctx: Context, loop: Statement<"for">): void {
  const bound = (expr: Expr): Value => {
    const operand = evaluate(ctx, expr);
    const b = here(ctx, expr);
    const value = hostInteger(b, operand, "a bound of a loop");
    const narrow = b.narrow(value);
    if (narrow !== value)
      b.check(
        b.map("eq", b.convert(narrow, value.type.element), value),
        { code: "range", message: "a loop counts in integers, and {0} does not fit one" },
        { values: [value] },
      );
    return narrow;
  };
  const [start, stop, step] = [bound(loop.start), bound(loop.stop), loop.step ? bound(loop.step) : ONE];
  const b = here(ctx, loop);
  b.check(b.map("ne", step, ZERO), { code: "step", message: "the step of a loop is 0" });
  const count = b.map("count", start, stop, step);
  elaborateLoop(ctx, loop, () => {
    const turn = variable(makeType("i32"), loop.name.text);
    const enter = (): Context => {
      const scope = new Scope(ctx.scope);
      scope.add({
        name: loop.name.text,
        role: "loop counter",
        held: { value: here(ctx, loop).map("add", start, b.map("mul", turn, step)) },
      });
      return { ...ctx, scope };
    };
    return {
      parameters: [turn],
      enter,
      leave: () => [],
      finish: (inits, body) => ({ kind: "for", count, inits, body }),
    };
  });
}

export function whileLoop(ctx: Context, loop: Statement<"while">): void {
  const { b } = ctx;
  const test = (within: Context): Value => {
    const operand = evaluate(within, loop.condition);
    const condition = boolean(here(ctx, loop.condition), operand, "the condition of a 'while'");
    if (isArray(condition) && condition.type.cell.length > 0)
      b.reject("mask", "the condition of a 'while' cannot have a cell", "'|/' or '&/' reduces an array to one boolean");
    return condition;
  };
  const anyOf = (source: Value): Value =>
    b.value({ kind: "reduce", combine: "or", source, axes: range(extentsOf(source.type).length) });
  elaborateLoop(ctx, loop, (): Steering => {
    const condition = test(ctx);
    if (!isXector(condition))
      return {
        parameters: [],
        enter: () => ctx,
        leave: () => [test(ctx)],
        finish: (inits, body) => ({ kind: "while", condition, inits, body }),
      };
    const entering = b.all(condition, guardFor(ctx, condition.type)) ?? condition;
    const active = variable(entering.type, "active");
    const anyEnters = anyOf(entering);
    return {
      parameters: [active],
      enter: () => narrowed(ctx, active),
      leave(inner) {
        const staying = b.map("and", active, b.conform(test(inner), active.type, MASK_MISMATCH));
        return [anyOf(staying), staying];
      },
      finish: (inits, body) => ({ kind: "while", condition: anyEnters, inits: [entering, ...inits], body }),
    };
  });
}
