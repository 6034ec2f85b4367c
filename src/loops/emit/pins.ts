// Keeps hoisted vectors outside their loops. V8 moves a pure value down to its first use, and back out of a loop
// only if that use comes before every exit. It cannot move a value that a branch may have changed.
//
//   limit = splat(n);  loop { … break … limit … }      ⟶      limit = splat(n);  if (never) limit = 0;  loop { … }

import {
  bodiesOf,
  expressionsOf,
  forEachLocal,
  i32,
  type Label,
  type Local,
  operation,
  type Statement,
  withBodies,
} from "../loop-ir.js";

/** The first bytes of the memory stay 0. */
const NEVER = operation("i32.load", i32(0));
const ZERO = operation("i32x4.splat", i32(0));

interface Turn {
  readonly labels: Set<Label>;
  readonly defined: Set<Local>;
  readonly invariants: Local[];
  leavesEarly: boolean;
}

/** The vectors that a loop with an early exit takes from outside. */
function findPinned(statements: readonly Statement[]): Set<Local> {
  const pinned = new Set<Local>();
  const visit = (statement: Statement, outer: Turn | undefined): void => {
    const isLoop = statement.kind === "for" || statement.kind === "loop";
    const turn: Turn | undefined = isLoop
      ? { labels: new Set(), defined: new Set(), invariants: [], leavesEarly: false }
      : outer;
    if (turn) {
      if (statement.kind === "block") turn.labels.add(statement.label);
      else if (statement.kind === "break") turn.leavesEarly ||= !turn.labels.has(statement.label);
      else if (statement.kind === "set") turn.defined.add(statement.local);
      for (const expr of expressionsOf(statement))
        forEachLocal(expr, (local) => {
          if (local.type === "v128" && !local.mutable && !turn.defined.has(local)) turn.invariants.push(local);
        });
    }
    for (const body of bodiesOf(statement)) for (const inner of body) visit(inner, turn);
    if (isLoop && turn?.leavesEarly) for (const local of turn.invariants) pinned.add(local);
  };
  for (const statement of statements) visit(statement, undefined);
  return pinned;
}

export function pinInvariants(statements: readonly Statement[]): readonly Statement[] {
  const pinned = findPinned(statements);
  const pin = (body: readonly Statement[]): Statement[] => {
    const waiting: Statement[] = [];
    return body.flatMap((statement): Statement[] => {
      if (statement.kind === "set" && pinned.has(statement.local))
        waiting.push({ ...statement, value: ZERO, declares: false });
      if (bodiesOf(statement).length === 0) return [statement];
      const nested = withBodies(statement, pin);
      return waiting.length > 0
        ? [{ kind: "if", condition: NEVER, body: waiting.splice(0), otherwise: [] }, nested]
        : [nested];
    });
  };
  return pinned.size > 0 ? pin(statements) : statements;
}
