// Assignments: to whole variables, under masks, and through subscripts.

import { plural } from "../diagnostics/report.js";
import { type Access, resolveAccess, type Selection } from "../ir/build/access.js";
import { combinerFor } from "../ir/build/collectives.js";
import { orZeros } from "../ir/build/control.js";
import { isFloat } from "../ir/element.js";
import { resultElement } from "../ir/scalar-functions.js";
import { extentsOf, isXector, type Shape, type Value, withCell, ZERO } from "../ir/types.js";
import { evaluateAll } from "./calls.js";
import { COMBINERS } from "./combiners.js";
import { type Binding, type Context, EVERYWHERE, here, locate, type Operand, reject, type Typed } from "./context.js";
import { evaluateSubscripts } from "./indexing.js";
import { governing, guardFor, isSummary, MASK_MISMATCH } from "./masks.js";
import { binary } from "./operators.js";
import { assignable, typed, unify } from "./promotion.js";
import type { Statement, Target, Word } from "./syntax/ast.js";
import { fitDeclaration, heldBy, named, readVariable, settle, verdictOf } from "./variables.js";

/** The variable that a name assigns; an undeclared one is made if there is none. */
export function variableNamed({ scope }: Context, name: string): Binding {
  return scope.find(name) ?? scope.outermost.add({ name, role: "undeclared" });
}

export function isAssignable({ role }: Binding): boolean {
  return role === "undeclared" || role === "declared" || role === "parameter";
}

function targetOf(ctx: Context, name: Word): Binding {
  if (!ctx.scope.find(name.text)?.held && ctx.file.constants.has(name.text) && !ctx.scope.find(name.text)?.declared)
    reject(ctx, name, "assignment", `'${name.text}' is a constant, and cannot be assigned`);
  const binding = variableNamed(ctx, name.text);
  if (!isAssignable(binding))
    reject(ctx, name, "assignment", `'${name.text}' is a ${binding.role}, and cannot be assigned`);
  return binding;
}

/** What one statement knows while it stores its values. */
interface Storing {
  readonly ctx: Context;
  /** The operator before `:=`, if there is one. */
  readonly operator?: string;
  /** Refuses a store that the mask cannot govern, unless it governs something else in the statement. */
  readonly ignoreMask: (name: string, rank: number) => void;
}

/** Whether a variable that is now on the host stays there when it is given a value under a mask. */
function staysOnHost(ctx: Context, { name, role, declared }: Binding, sources: readonly Value[]): boolean {
  if (declared?.isXector === false || (!sources.some(isXector) && sources.some((source) => isSummary(ctx, source))))
    return true;
  if (role === "undeclared") return false;
  return ctx.b.reject(
    "mask",
    `under a mask, the host variable '${name}' can be given only a summary, such as '+/ x'`,
    "copy it to a new variable, which then counts per position, or use 'everywhere'",
  );
}

/** An optional argument that was left out has no extents, and takes the mask's. */
function adopt({ b }: Context, old: Value, shape: Shape): Value {
  const [own, wanted] = [extentsOf(old.type), extentsOf(shape)];
  const absent = b.all(...own.map((extent) => b.map("eq", extent, ZERO))) ?? ZERO;
  const fault = {
    code: "shape",
    message: `${MASK_MISMATCH.subject} differ: one has extent {0} and the other {1}`,
    hint: MASK_MISMATCH.hint,
  };
  own.forEach(
    (extent, axis) =>
      void b.check(b.map("or", absent, b.map("eq", extent, wanted[axis])), fault, { values: [wanted[axis], extent] }),
  );
  return orZeros(b, absent, old, { ...shape, layout: old.type.layout });
}

function underMask({ ctx, ignoreMask }: Storing, binding: Binding, incoming: Typed, mask: Value): Typed {
  const { b } = ctx;
  const old = heldBy(binding);
  const oldRank = binding.settled?.rank ?? old?.value.type.frame.length ?? 0;
  if (oldRank === 0 && staysOnHost(ctx, binding, [incoming.value])) return incoming;
  const rank = incoming.value.type.frame.length || oldRank || mask.type.frame.length;
  if (rank !== mask.type.frame.length) {
    ignoreMask(binding.name, rank);
    return incoming;
  }
  if (oldRank > 0 && oldRank !== rank)
    b.reject(
      "shape",
      `under a mask, '${binding.name}' cannot change from rank ${oldRank} to rank ${rank}`,
      "use another name, or 'everywhere'",
    );
  const { values, open } = unify(b, [incoming, old ?? { ...incoming, value: b.like(incoming.value, 0) }]);
  if (binding.mayBeAbsent && old) values[1] = adopt(ctx, values[1], withCell(mask.type, values[0].type.cell));
  const frame = values.findLast(isXector)?.type ?? mask.type;
  const [active, ...sides] = [mask, ...values].map((value) =>
    b.conform(value, withCell(frame, value.type.cell), MASK_MISMATCH),
  );
  const merged = b.map("select", active, ...sides);
  return { value: binding.settled ? b.move(merged, binding.settled.layout) : merged, open };
}

function storeWhole(storing: Storing, binding: Binding, target: Target, operand: Operand): void {
  const { ctx } = storing;
  const { b } = ctx;
  const { declared, poll } = binding;
  const mask = ctx.masks.own;
  let incoming: Typed;
  if (!declared) incoming = typed(b, operand);
  else {
    if (poll?.isDecidedBy(target.at)) {
      const { value } = typed(b, typeof operand === "bigint" && declared.element ? 0n : operand);
      const spreads = mask && !isXector(value) && !isSummary(ctx, value);
      const verdict = spreads
        ? { ...verdictOf(value), rank: mask.type.frame.length, layout: mask.type.layout }
        : verdictOf(value);
      poll.decide({ ...verdict, assignedFirst: !declared.isXector || Boolean(verdict.rank) });
      binding.settled = settle(declared, verdict);
    }
    const current =
      binding.held && "value" in binding.held && !(mask && binding.mayBeAbsent) ? binding.held.value : undefined;
    incoming = { value: fitDeclaration(ctx, binding, operand, current) };
  }
  const { value, open, polls } = mask ? underMask(storing, binding, incoming, mask) : incoming;
  binding.held = { value: named(value, binding), open, polls };
}

function combined({ ctx, operator = "" }: Storing, old: Typed, operand: Operand): Operand {
  const bothBoolean = [old, operand].every((each) => typeof each !== "bigint" && each.value.type.element === "bool");
  const logical = bothBoolean ? { max: "|", min: "&" }[COMBINERS[operator] as string] : undefined;
  return binary(ctx, logical ?? operator, old, operand);
}

function evaluateTarget(ctx: Context, old: Typed, target: Target): Selection {
  const selection: { -readonly [K in keyof Selection]: Selection[K] } = {};
  for (const list of target.path) {
    if (selection[list.part]) reject(ctx, target, "subscript", "a target takes at most one ( ) and one [ ]");
    here(ctx, target);
    selection[list.part] = evaluateSubscripts(ctx, old, list);
  }
  return selection;
}

/** The mask of a store through host subscripts and sections. */
function plainMask(
  { ctx, ignoreMask }: Storing,
  name: string,
  target: Value,
  { subscripts, shape }: Access,
): Value | undefined {
  const { b, masks } = ctx;
  const rank = target.type.frame.length;
  if (!masks.own || rank === 0) return undefined;
  const own = governing(ctx, [masks.own], withCell(shape, []));
  if (own) return own;
  if (masks.own.type.frame.length === rank)
    return b.get(
      b.conform(masks.own, target.type, MASK_MISMATCH),
      subscripts.slice(0, rank),
      subscripts.slice(0, rank).some((s) => s.kind !== "axis" && s.type.cell.length > 0) ? shape : withCell(shape, []),
    );
  ignoreMask(name, rank);
  return undefined;
}

function storeSelected(
  storing: Storing,
  binding: Binding,
  target: Target,
  selection: Selection,
  operand: Operand,
): void {
  const { ctx, operator } = storing;
  const { b, masks } = ctx;
  const { value: current, open } = readVariable(ctx, binding, target.name);
  const indices = [...(selection.frame ?? []), ...(selection.cell ?? [])].filter(
    (selector) => selector.kind !== "section",
  );
  const sends = indices.some(isXector);
  const sources = [...indices, ...(typeof operand === "bigint" ? [] : [operand.value])];
  const spreads = masks.own && !sends && !isXector(current) && !staysOnHost(ctx, binding, sources);
  const old = spreads && masks.own ? b.fill(current, withCell(masks.own.type, current.type.cell)) : current;
  const access = resolveAccess(b, old.type, selection);
  const { subscripts, shape } = access;
  access.check((checked) => guardFor(ctx, checked));
  const mask = sends
    ? governing(ctx, masks.sending, withCell(shape, []))
    : plainMask(storing, binding.name, old, access);
  if (sends && !mask && masks.own && isXector(old) && old.type.frame.length !== masks.own.type.frame.length)
    storing.ignoreMask(binding.name, old.type.frame.length);

  const { element } = old.type;
  const mayCollide = sends || indices.some((index) => index.type.cell.length > 0);
  const incoming =
    operator && !mayCollide ? combined(storing, { value: b.get(old, subscripts, shape) }, operand) : operand;
  let source = assignable(b, incoming, element, `'${binding.name}'`);
  if (isXector(source) && shape.frame.length === 0)
    b.reject(
      "type",
      `cannot store a xector in one element of '${binding.name}'`,
      "reduce it, as in '+/ x', or use xector subscripts",
    );
  if (source.type.cell.length > 0 && shape.cell.length === 0)
    b.reject("shape", `cannot store a cell in single elements of '${binding.name}'`);
  source = b.conform(source, shape, { subject: "the shapes of the target and of the value" });
  const combine = operator && mayCollide ? combinerFor(operator === "-" ? "add" : COMBINERS[operator], old) : undefined;
  if (combine && !resultElement(combine, [element, element]))
    b.reject("type", `'${operator}:=' does not combine ${isFloat(element) ? "floats" : "booleans"}`);
  if (combine && operator === "-") source = b.map("neg", source);
  binding.held = {
    value: named(b.value({ kind: "send", target: old, subscripts, source, shape, mask, combine }), binding),
    open,
  };
}

export function assign(outer: Context, statement: Statement<"assign">): void {
  const { targets, operator: word } = statement;
  const { session } = outer;
  const unconditional = word.text === "*=";
  const ctx = unconditional ? { ...outer, masks: EVERYWHERE } : outer;
  const governed = session.governed;
  const operands = evaluateAll(ctx, statement.values);
  if (operands.length !== targets.length)
    reject(ctx, word, "results", `${plural(targets.length, "target")} cannot take ${plural(operands.length, "value")}`);
  const storing: Storing = {
    ctx,
    operator: word.text.endsWith(":=") ? word.text.slice(0, -2) || undefined : undefined,
    ignoreMask(name, rank) {
      if (session.governed > governed) return;
      const message = `this would ignore the mask: the mask has rank ${ctx.masks.own?.type.frame.length}, and '${name}' has rank ${rank}`;
      ctx.b.reject("mask", message, "use 'spread' to give the mask that rank, or 'everywhere' to store without it");
    },
  };
  const bindings = targets.map((target) => targetOf(ctx, target.name));
  const olds = targets.map((target, index) =>
    storing.operator || target.path.length > 0 ? readVariable(ctx, bindings[index], target.name) : undefined,
  );
  const selections = targets.map((target, index) =>
    target.path.length > 0 ? evaluateTarget(ctx, olds[index] as Typed, target) : undefined,
  );
  targets.forEach((target, index) => {
    const [binding, old, selection] = [bindings[index], olds[index], selections[index]];
    if (unconditional && binding.held) {
      const hint = `to multiply, write '*:='; to assign at every position, 'everywhere ${binding.name} := …' is clearer`;
      session.warnings.push({
        code: "unconditional",
        message: "'*=' assigns unconditionally; it does not multiply",
        hint,
        at: locate(ctx, word.at),
      });
    }
    here(ctx, selection ? target : statement);
    if (selection) storeSelected(storing, binding, target, selection, operands[index]);
    else storeWhole(storing, binding, target, old ? combined(storing, old, operands[index]) : operands[index]);
  });
}
