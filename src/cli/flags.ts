// From the words of a command to the library's options.

import { AlpError } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { type CompileOptions, checkOptions } from "../library/options.js";
import type { EntryInfo } from "../runtime/signature.js";
import { fail, UsageError } from "./errors.js";

/** The flags that every command takes. */
export interface CommonFlags {
  readonly O?: string;
  readonly D?: readonly string[];
  readonly layout?: readonly string[];
  readonly disablePass?: readonly string[];
  readonly target?: string;
  readonly watch?: boolean;
}

export function oneOf<T extends string>(flag: string, word: string, choices: readonly T[]): T {
  if (choices.includes(word as T)) return word as T;
  throw new UsageError(`${flag} cannot be '${word}'`, didYouMean(word, choices) ?? `it takes ${choices.join(", ")}`);
}

export function wholeNumber(flag: string, word: string, least: number, most = Infinity): number {
  const number = word.trim() === "" ? Number.NaN : Number(word);
  if (Number.isSafeInteger(number) && number >= least && number <= most) return number;
  const range = `from ${least} ${most === Infinity ? "up" : `to ${most}`}`;
  throw new UsageError(`${flag} must be a whole number ${range}, not '${word}'`);
}

/** Splits words of the form NAME=VALUE. `form` says what is expected, in errors. */
export function assignments(words: readonly string[], form: string): [name: string, value: string][] {
  const found = new Map<string, string>();
  for (const word of words) {
    const [, name, value] = /^\s*([^=]*?)\s*=(.*)$/s.exec(word) ?? [];
    if (!name || !value) throw new UsageError(`expected ${form}, not '${word}'`);
    if (found.has(name)) throw new UsageError(`'${name}' is given twice`);
    found.set(name, value);
  }
  return [...found];
}

export function scalarValue(flag: string, text: string): number | bigint | boolean {
  const [, minus, word] = /^\s*(?:\+|(-))?(.*?)\s*$/s.exec(text) ?? [];
  if (/^(\d+|0x[\da-f]+)$/i.test(word)) return minus ? -BigInt(word) : BigInt(word);
  if (/^((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan)$/i.test(word)) return minus ? -Number(word) : Number(word);
  if (word === "inf") return minus ? -Infinity : Infinity;
  if (!minus && (word === "true" || word === "false")) return word === "true";
  throw new UsageError(`${flag} must be a number, true or false, not '${text}'`);
}

export async function compileOptions(flags: CommonFlags): Promise<CompileOptions> {
  const { O = "2", D = [], layout = [], disablePass = [], target = "wasm" } = flags;
  try {
    await checkOptions({ disablePasses: disablePass });
  } catch (error) {
    throw error instanceof AlpError ? new UsageError(error.diagnostics[0].message, error.diagnostics[0].hint) : error;
  }
  return {
    target: oneOf("--target", target, ["wasm", "js"]),
    optimize: Number(oneOf("-O", O, ["0", "1", "2"])) as 0 | 1 | 2,
    constants: Object.fromEntries(
      assignments(D, "-D NAME=VALUE").map(([name, text]) => [name, scalarValue(`-D ${name}`, text)]),
    ),
    layouts: Object.fromEntries(assignments(layout, "--layout 'NAME=CLAUSES'")),
    disablePasses: disablePass,
  };
}

/** The entry point that `--entry` names, or the only one. */
export function chooseEntry<Entry extends Pick<EntryInfo, "name">>(entries: readonly Entry[], name?: string): Entry {
  const names = entries.map((entry) => entry.name);
  if (entries.length === 0)
    fail("entry", "the program has no entry point", "export a function, and give each of its parameters a type");
  if (name === undefined && entries.length > 1)
    throw new UsageError("the program has several entry points", `choose with --entry: ${names.join(", ")}`);
  return (
    entries[name === undefined ? 0 : names.indexOf(name)] ??
    fail(
      "entry",
      `there is no entry point '${name}'`,
      didYouMean(name ?? "", names) ?? `the program has ${names.join(", ")}`,
    )
  );
}
