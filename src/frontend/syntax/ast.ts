import type { Location } from "../../diagnostics/diagnostic.js";
import type { ElementType, Scalar } from "../../ir/element.js";

type Tagged<Fields> = { [K in keyof Fields]: { readonly kind: K; readonly at: Location } & Readonly<Fields[K]> };

export interface Word {
  readonly text: string;
  readonly at: Location;
}

export interface Option {
  readonly name: Word;
  readonly value?: Expr;
}

interface ExprFields {
  integer: { value: bigint };
  float: { value: number };
  boolean: { value: boolean };
  /** An array that the caller supplied as a constant. Without an element type, its numbers are as if written out. */
  data: { values: readonly Scalar[]; extents: readonly number[]; element?: ElementType };
  name: { name: string };
  dot: object;
  parenthesised: { inner: Expr };
  cell: { items: readonly Expr[] };
  unary: { operator: string; operand: Expr };
  /** Operators of one level, applied from left to right. A long sum is wide, not deep. */
  chain: { first: Expr; links: readonly Link[] };
  collective: { operator: string; scans: boolean; options: readonly Option[]; operand: Expr; segments?: Expr };
  conditional: { condition: Expr; whenTrue: Expr; whenFalse: Expr };
  forall: { bounds: readonly { readonly name: Word; readonly extent: Expr }[]; body: Expr };
  /** A call, or subscripts in `( )` or `[ ]`. */
  apply: { base: Expr } & Subscripts;
  as: { operand: Expr; type: Attribute };
}

export type Expr<K extends keyof ExprFields = keyof ExprFields> = Tagged<ExprFields>[K];

export interface Link {
  readonly operator: Word;
  readonly operand: Expr;
}

export interface Section {
  readonly kind: "section";
  readonly at: Location;
  readonly start?: Expr;
  readonly stop?: Expr;
  readonly step?: Expr;
}

export interface Subscripts {
  readonly part: "frame" | "cell";
  readonly subscripts: readonly (Expr | Section)[];
}

export interface Target {
  readonly name: Word;
  readonly path: readonly Subscripts[];
  readonly at: Location;
}

/** The paper's `(P T)`: processors per copy (undefined for `*`), and processors in all. */
export interface Processors {
  readonly perCopy: readonly (Expr | undefined)[];
  readonly total?: readonly (Expr | undefined)[];
}

/** An attribute of a declaration, or a clause of a layout. */
export interface Attribute {
  readonly name: string;
  readonly args: readonly Expr[];
  readonly processors?: Processors;
  readonly at: Location;
}

export interface Declarator {
  readonly name: Word;
  readonly cell?: readonly Expr[];
}

export interface Group {
  readonly attributes: readonly Attribute[];
  readonly declarators: readonly Declarator[];
}

interface StatementFields {
  import: { path: string };
  function: { name: Word; exported: boolean; parameters: readonly Group[]; body: readonly Statement[] };
  constant: { name: Word; value: Expr };
  layout: { name: Word; attributes: readonly Attribute[] };
  type: { name: Word; attributes: readonly Attribute[] };
  variable: Group;
  block: { body: readonly Statement[] };
  where: { condition: Expr; whenTrue: Statement; whenFalse?: Statement };
  if: { condition: Expr; whenTrue: Statement; whenFalse?: Statement };
  everywhere: { body: Statement };
  for: { name: Word; start: Expr; stop: Expr; step?: Expr; body: Statement };
  while: { condition: Expr; body: Statement };
  assert: { condition: Expr; message?: string };
  return: { values: readonly Expr[] };
  assign: { targets: readonly Target[]; operator: Word; values: readonly Expr[] };
}

export type Statement<K extends keyof StatementFields = keyof StatementFields> = Tagged<StatementFields>[K];

export function spanning(first: Location, last: Location): Location {
  return { ...first, endLine: last.endLine, endColumn: last.endColumn };
}

const assigned = new WeakMap<Statement, readonly string[]>();

/** The names that a statement, or one nested in it, assigns. */
export function assignedNames(statement: Statement): readonly string[] {
  let names = assigned.get(statement);
  if (!names) {
    const own = statement.kind === "assign" ? statement.targets.map((target) => target.name.text) : [];
    names = [...new Set([...own, ...nestedStatements(statement).flatMap(assignedNames)])];
    assigned.set(statement, names);
  }
  return names;
}

function addWords(syntax: unknown, words: Set<string>): Set<string> {
  if (typeof syntax === "string") words.add(syntax);
  else if (typeof syntax === "object" && syntax !== null)
    for (const [field, part] of Object.entries(syntax)) if (field !== "at") addWords(part, words);
  return words;
}

/** The names that each turn of a loop assigns whole before it mentions them in any other way. */
export function temporariesOf({ body, ...header }: Statement<"for" | "while">): Set<string> {
  const [temporaries, mentioned] = [new Set<string>(), addWords(header, new Set())];
  for (const statement of body.kind === "block" ? body.body : [body]) {
    if (statement.kind === "assign" && statement.operator.text === ":=") {
      addWords([statement.values, statement.targets.filter(({ path }) => path.length > 0)], mentioned);
      for (const { name } of statement.targets) if (!mentioned.has(name.text)) temporaries.add(name.text);
    }
    addWords(statement, mentioned);
  }
  return temporaries;
}

function nestedStatements(statement: Statement): readonly Statement[] {
  if ("whenTrue" in statement) return [statement.whenTrue, ...(statement.whenFalse ? [statement.whenFalse] : [])];
  return "body" in statement ? [statement.body].flat() : [];
}
