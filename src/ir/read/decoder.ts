// Takes plain data out of a dump's tree. Whatever is not as expected is an error at its own place.

import type { Location } from "../../diagnostics/diagnostic.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import {
  ELEMENT_TYPES_HINT,
  type ElementType,
  formatScalar,
  highest,
  isElementType,
  isFloat,
  lowest,
  type Scalar,
} from "../element.js";
import { defaultLayout, type Layout, layoutFault } from "../layout.js";
import { type Cursor, cite, type Span, type Tree } from "./cursor.js";

const LARGEST_COUNT = 2 ** 31 - 1;
const FLOAT_WORDS: ReadonlyMap<string, number> = new Map([
  ["nan", Number.NaN],
  ["inf", Infinity],
  ["-inf", -Infinity],
]);

type Members<Needed extends string, Optional extends string> = Record<Needed, Tree> & Partial<Record<Optional, Tree>>;

export class Decoder {
  constructor(readonly cursor: Cursor) {}

  refuse(span: Span, message: string, hint?: string): never {
    return this.cursor.fail(span, message, hint, "invalid-ir");
  }

  member(tree: Tree, what: string, name: string): Tree {
    if (!(tree.data instanceof Map)) this.refuse(tree, `expected ${what}, as an object`);
    return tree.data.get(name) ?? this.refuse(tree, `${what} needs '${name}'`);
  }

  record<Needed extends string, Optional extends string = never>(
    tree: Tree,
    what: string,
    needed: readonly Needed[],
    optional: readonly Optional[] = [],
  ): Members<Needed, Optional> {
    if (!(tree.data instanceof Map)) this.refuse(tree, `expected ${what}, as an object`);
    const known: string[] = [...needed, ...optional];
    const record: Record<string, Tree> = {};
    for (const [name, member] of tree.data) {
      if (!known.includes(name)) this.refuse(member, `${what} has no field ${cite(name)}`, didYouMean(name, known));
      record[name] = member;
    }
    for (const name of needed) this.member(tree, what, name);
    return record as Members<Needed, Optional>;
  }

  /** A list that is left out is empty. */
  list(tree: Tree | undefined): readonly Tree[] {
    if (!tree) return [];
    return Array.isArray(tree.data) ? tree.data : this.refuse(tree, "expected a list");
  }

  string(tree: Tree): string {
    return typeof tree.data === "string" ? tree.data : this.refuse(tree, "expected a string");
  }

  flag(tree: Tree): boolean {
    return typeof tree.data === "boolean" ? tree.data : this.refuse(tree, "expected true or false");
  }

  count(tree: Tree, least = 0): number {
    const { data } = tree;
    if (typeof data === "number" && Number.isInteger(data) && data >= least && data <= LARGEST_COUNT) return data + 0;
    return this.refuse(tree, `expected a whole number from ${least} to ${LARGEST_COUNT}`);
  }

  choice<Word extends string>(tree: Tree, what: string, words: readonly Word[]): Word {
    const word = this.string(tree);
    const hint = (): string | undefined => didYouMean(word, words) ?? `the choices are ${words.join(", ")}`;
    return words.find((each) => each === word) ?? this.refuse(tree, `there is no ${what} ${cite(word)}`, hint());
  }

  element(span: Span, name: string): ElementType {
    return isElementType(name) ? name : this.refuse(span, `there is no element type ${cite(name)}`, ELEMENT_TYPES_HINT);
  }

  /** A number, a boolean or a string, as the text format spells it. */
  spelling(tree: Tree): string {
    const { data } = tree;
    if (typeof data === "object") this.refuse(tree, "expected a number, a boolean or a string");
    // JSON's own numbers are doubles, so the digits are taken from the text.
    if (typeof data === "number") return this.cursor.text.slice(tree.start, tree.end);
    return typeof data === "string" ? data : formatScalar(data);
  }

  scalar(span: Span, spelt: string, element: ElementType, hint?: string): Scalar {
    if (element === "bool" && (spelt === "true" || spelt === "false")) return spelt === "true";
    if (isFloat(element) && FLOAT_WORDS.has(spelt)) return FLOAT_WORDS.get(spelt) as number;
    if (isFloat(element) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(spelt)) {
      const number = element === "f32" ? Math.fround(Number(spelt)) : Number(spelt);
      if (Number.isFinite(number)) return number;
    } else if (element !== "bool" && /^-?\d{1,20}$/.test(spelt)) {
      const integer = BigInt(spelt);
      if (integer >= BigInt(lowest(element)) && integer <= BigInt(highest(element))) return integer;
    }
    return this.refuse(span, `${cite(spelt)} is not a value of type ${element}`, hint);
  }

  layout(tree: Tree | undefined, rank: number): Layout {
    const plain = defaultLayout(rank);
    if (!tree) return plain;
    if (rank === 0) this.refuse(tree, "only a value with a frame has a layout");
    const clauses = Object.entries(this.record(tree, "a layout", [], Object.keys(plain))).map(([name, clause]) => [
      name,
      Array.isArray(plain[name as keyof Layout])
        ? this.list(clause).map((entry) => this.entry(name, entry))
        : this.flag(clause as Tree),
    ]);
    const layout: Layout = { ...plain, ...Object.fromEntries(clauses) };
    const fault = layoutFault(layout, rank);
    return fault ? this.refuse(tree, fault) : layout;
  }

  location(tree: Tree): Location {
    const place = (each: Tree, further: "callers"[]): Location => {
      const fields = this.record(each, "a position", ["file", "line", "column"], ["endLine", "endColumn", ...further]);
      const [line, column] = [this.count(fields.line, 1), this.count(fields.column, 1)];
      const endLine = fields.endLine ? this.count(fields.endLine, line) : line;
      const end = fields.endColumn && { endLine, endColumn: this.count(fields.endColumn, 1) };
      return { file: this.string(fields.file), line, column, ...end };
    };
    const own = place(tree, ["callers"]);
    const callers = this.list((tree.data as Map<string, Tree>).get("callers")).map((each) => place(each, []));
    return [own, ...callers].reduceRight((caller, at) => ({ ...at, caller }));
  }

  private entry(clause: string, tree: Tree): string | number {
    if (typeof tree.data === "number") return tree.data;
    if (clause === "distribute" || clause === "order") return this.string(tree);
    return this.refuse(tree, "expected a number");
  }
}
