// Elaborates entry points into IR functions.

import type { Location } from "../diagnostics/diagnostic.js";
import { type Problem, Rejection } from "../diagnostics/report.js";
import { closeBlock } from "../ir/assembler.js";
import { Builder } from "../ir/build/builder.js";
import type { Func } from "../ir/operations.js";
import type { Value } from "../ir/types.js";
import { isAssignable } from "./assignments.js";
import { gatherAttributes } from "./attributes.js";
import { evaluateAll, missingReturn, parametersOf, runBody } from "./calls.js";
import { Abandoned, type Context, EVERYWHERE, here, Scope, type Session } from "./context.js";
import { Exhausted, evaluateExpression } from "./expressions.js";
import type { SourceFile, UserFunction } from "./files.js";
import { bindOpenSize, bindParameters, declareInputs, Signature } from "./inputs.js";
import { typed } from "./promotion.js";
import { executeStatement, recovering } from "./statements.js";
import type { Expr, Statement } from "./syntax/ast.js";
import { TOO_DEEP } from "./syntax/pieces.js";
import type { Reporter } from "./syntax/precedence.js";
import { heldBy } from "./variables.js";
import type { Verdict } from "./votes.js";

const MOST_ROUNDS = 8;

type Results = [name: string, value: Value][];

function returned(ctx: Context, statement: Statement<"return">): Results {
  const operands = evaluateAll(ctx, statement.values);
  const written =
    operands.length === statement.values.length
      ? statement.values.map((expr) => (expr.kind === "name" && ctx.scope.find(expr.name) ? expr.name : undefined))
      : [];
  const taken = new Set(written);
  return operands.map((operand, index) => {
    let name = written.indexOf(written[index]) === index ? written[index] : undefined;
    for (let suffix = ""; name === undefined; suffix += "_") {
      const positional = `result${operands.length > 1 ? index + 1 : ""}${suffix}`;
      if (!taken.has(positional)) name = positional;
    }
    return [name, typed(here(ctx, statement), operand).value];
  });
}

/** One attempt with some guesses. It gives nothing if there were errors. */
function attempt<T>(
  file: SourceFile,
  at: Location,
  guesses: ReadonlyMap<string, Verdict>,
  body: (ctx: Context) => T,
): { session: Session; result?: T } {
  const session: Session = {
    problems: [],
    warnings: [],
    evaluate: evaluateExpression,
    execute: executeStatement,
    guesses,
    polls: new Map(),
    loops: new Map(),
    era: 0,
    origins: new Map(),
    governed: 0,
    work: 0,
  };
  try {
    const result = body({ session, b: new Builder(), file, scope: new Scope(), masks: EVERYWHERE, expanding: [] });
    return { session, result: session.problems.length === 0 ? result : undefined };
  } catch (error) {
    const limit = (message: string, place: Location): Problem => ({ code: "limit", message, at: place });
    if (error instanceof Exhausted || error instanceof RangeError) session.polls.clear();
    if (error instanceof Rejection) session.problems.push(error.problem);
    else if (error instanceof Exhausted) session.problems.push(limit(error.message, error.at));
    else if (error instanceof RangeError && /stack/i.test(error.message))
      session.problems.push(limit(`${TOO_DEEP}, once its calls are expanded`, at));
    else if (!(error instanceof Abandoned)) throw error;
    return { session };
  }
}

function elaborate(
  file: SourceFile,
  name: string,
  at: Location,
  report: Reporter,
  body: (ctx: Context, signature: Signature) => Results,
): Func | undefined {
  let guesses = new Map<string, Verdict>();
  for (let round = 1; ; round++) {
    const { session, result } = attempt(file, at, guesses, (ctx): Func => {
      const signature = new Signature(ctx.b);
      const results = body(ctx, signature);
      return {
        name,
        at,
        inputs: signature.inputs,
        outputs: results.map(([output]) => output),
        body: closeBlock(
          ctx.b.root,
          results.map(([, value]) => value),
        ),
      };
    });
    if (round === MOST_ROUNDS || [...session.polls.values()].every((poll) => poll.stands)) {
      session.problems.forEach(report.error);
      session.warnings.forEach(report.warn);
      return result;
    }
    guesses = new Map([...guesses, ...[...session.polls].map(([key, poll]) => [key, poll.verdict()] as const)]);
  }
}

export function isEntry({ syntax }: UserFunction): boolean {
  return syntax.exported && syntax.parameters.every((group) => group.attributes.length > 0);
}

export function elaborateFunction(func: UserFunction, report: Reporter): Func | undefined {
  const { name, body } = func.syntax;
  return elaborate(func.file, name.text, name.at, report, (outer, signature) => {
    const ctx = { ...outer, expanding: [func] };
    bindParameters(ctx, signature, parametersOf(ctx, func));
    return returned(ctx, runBody(ctx, body) ?? missingReturn(ctx, func));
  });
}

/** The bare names among the extents of a file's layouts and types. */
function sizeNames({ layouts, types }: SourceFile): Set<string> {
  const extents = [...layouts.values(), ...types.values()]
    .flat()
    .flatMap(({ name, args, processors }): (Expr | undefined)[] => {
      return processors
        ? [...processors.perCopy, ...(processors.total ?? [])]
        : ["frame", "array", "vector"].includes(name)
          ? [...args]
          : [];
    });
  return new Set(extents.flatMap((expr) => (expr?.kind === "name" ? [expr.name] : [])));
}

export function elaborateMain(file: SourceFile, report: Reporter): Func | undefined {
  const sizes = sizeNames(file);
  return elaborate(file, "main", file.body[0].at, report, (outer, signature) => {
    const ctx: Context = {
      ...outer,
      bindSize: (name) => (sizes.has(name) ? bindOpenSize(ctx, signature, name) : undefined),
    };
    const final = runBody(ctx, file.body, (_, statement) => {
      if (statement.kind === "variable") recovering(ctx, statement, () => declareInputs(ctx, signature, statement));
      else executeStatement(ctx, statement);
    });
    if (final) return returned(ctx, final);
    return [...ctx.scope.bindings.values()].filter(isAssignable).flatMap((binding): Results => {
      const held = heldBy(binding);
      return held ? [[binding.name, held.value]] : [];
    });
  });
}

/** Reports what is wrong with a file's types and layouts, whether or not anything uses them. */
export function checkDeclarations(file: SourceFile, report: Reporter): void {
  for (const attributes of [...file.layouts.values(), ...file.types.values()])
    if (attributes.length > 0)
      attempt(file, attributes[0].at, new Map(), (ctx) => gatherAttributes(ctx, attributes)).session.problems.forEach(
        report.error,
      );
}
