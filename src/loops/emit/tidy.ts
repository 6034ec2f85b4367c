// Drops the locals that nothing reads, and writes those that are read once into their reader.
//
//   t = a * b;  u = t + c;  store(p, u)      ⟶      store(p, a * b + c)

import {
  bodiesOf,
  type Expr,
  expressionsOf,
  forEachLocal,
  type Local,
  type Statement,
  withBodies,
} from "../loop-ir.js";

const DEEPEST = 12;

function isPure(expr: Expr): boolean {
  return expr.kind !== "call" || !expr.imported;
}

/** Works backward, so that each local's reads are counted by the time its definition is reached. */
function prune(statements: readonly Statement[], reads: Map<Local, number>): Statement[] {
  const kept: Statement[] = [];
  for (const original of statements.toReversed()) {
    const statement = withBodies(original, (body) => prune(body, reads));
    if (statement.kind === "set" && !statement.local.mutable && !reads.has(statement.local) && isPure(statement.value))
      continue;
    if (statement.kind === "if" && bodiesOf(statement).every((body) => body.length === 0)) continue;
    for (const expr of expressionsOf(statement))
      forEachLocal(expr, (local) => reads.set(local, (reads.get(local) ?? 0) + 1));
    kept.push(statement);
  }
  return kept.reverse();
}

function depthOf(expr: Expr): number {
  if (expr.kind === "local" || expr.kind === "constant") return 0;
  return 1 + expr.args.reduce((deepest, arg) => Math.max(deepest, depthOf(arg)), 0);
}

function inline(
  statements: readonly Statement[],
  reads: ReadonlyMap<Local, number>,
  aliases: Map<Local, Expr>,
): Statement[] {
  const written: (Statement | undefined)[] = [];
  /** Definitions since the last effect that can still move, by their place in `written`. */
  const movable = new Map<Local, { readonly at: number; readonly value: Expr }>();
  const absorb = (expr: Expr, moves = true): Expr => {
    if (expr.kind === "constant") return expr;
    if (expr.kind !== "local") {
      const args = expr.args.map((arg) => absorb(arg, moves));
      return args.every((arg, index) => arg === expr.args[index]) ? expr : { ...expr, args };
    }
    const definition = moves ? movable.get(expr) : undefined;
    if (definition) written[definition.at] = undefined;
    return definition?.value ?? aliases.get(expr) ?? expr;
  };
  for (const statement of statements) {
    if (statement.kind === "set" && !statement.local.mutable && isPure(statement.value)) {
      const { local } = statement;
      const value = absorb(statement.value, statement.value.kind !== "local" || reads.get(local) === 1);
      if (value.kind === "constant" || (value.kind === "local" && !value.mutable)) aliases.set(local, value);
      else {
        if (reads.get(local) === 1 && depthOf(value) < DEEPEST) movable.set(local, { at: written.length, value });
        written.push({ ...statement, value });
      }
      if (value.kind === "local" && !value.mutable) movable.delete(value);
      continue;
    }
    let absorbed: Statement = statement;
    if (statement.kind === "set" || statement.kind === "return")
      absorbed = { ...statement, value: absorb(statement.value) };
    else if (statement.kind === "do")
      absorbed = { ...statement, effect: absorb(statement.effect) as typeof statement.effect };
    else if (statement.kind === "if") absorbed = { ...statement, condition: absorb(statement.condition) };
    else if (statement.kind === "for")
      absorbed = { ...statement, end: absorb(statement.end, false), step: absorb(statement.step, false) };
    if (movable.size > 0) movable.clear();
    written.push(withBodies(absorbed, (body) => inline(body, reads, aliases)));
  }
  return written.filter((statement) => statement !== undefined);
}

export function tidy(statements: readonly Statement[]): Statement[] {
  const reads = new Map<Local, number>();
  return inline(prune(statements, reads), reads, new Map());
}
