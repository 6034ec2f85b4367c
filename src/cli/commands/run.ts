// `alpc run`: compiles a program, reads its arguments, calls it, and prints or writes its results.

import { resolve as absolute } from "node:path";
import { setFlagsFromString } from "node:v8";
import { plural } from "../../diagnostics/report.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import type { Resolver } from "../../frontend/files.js";
import type { CompileOptions } from "../../library/options.js";
import type { Argument } from "../../runtime/arrays.js";
import { type Code, instantiate, type Result } from "../../runtime/index.js";
import type { EntryInfo } from "../../runtime/signature.js";
import { describeArray, formatElements, formatScalar } from "../arrays.js";
import { type Build, cached } from "../cache.js";
import { fail, UsageError } from "../errors.js";
import {
  checkOutputs,
  namesDataFile,
  type Output,
  parseJsonArgument,
  readArgument,
  resultToJson,
  splitKey,
  writeOutputs,
} from "../files/index.js";
import { assignments, type CommonFlags, chooseEntry, compileOptions, wholeNumber } from "../flags.js";
import { hideProgress, showProgress } from "../progress.js";
import { readSource, type Source } from "../sources.js";
import { harmless, paintFor, print, report, say } from "../terminal.js";
import { dependOn } from "../watch.js";

export interface RunFlags extends CommonFlags {
  readonly entry?: string;
  readonly out?: readonly string[];
  readonly json?: boolean;
  readonly threads?: string;
  readonly time?: boolean;
  readonly cache: boolean;
}

/** Past this size, optimising all the code takes longer than the program is likely to run. */
const MOST_EAGER_BYTES = 200_000;

async function build(source: Source, options: CompileOptions, resolve: Resolver): Promise<Build> {
  const { readInput } = await import("../../library/input.js");
  const { runPasses } = await import("../../library/stages.js");
  const { generate } = await import("../../library/targets.js");
  const input = await readInput(source.text, { ...options, filename: source.filename, resolve });
  const { manifest, code } = await generate(runPasses(input, options).final, options.target ?? "wasm");
  return { manifest, code, warnings: input.warnings };
}

async function loadable(code: Build["code"]): Promise<Code> {
  if (typeof code === "string") return (await import("../../library/targets.js")).loadableCode({ code });
  // V8 starts with its baseline compiler, and a call that began there stays there. A run is one call.
  if (code.wasm.length <= MOST_EAGER_BYTES) setFlagsFromString("--no-liftoff");
  return code;
}

function parseOutput(word: string): Output {
  const [, name, file] = /^(?:([^=/\\]*)=)?(.*)$/s.exec(word) ?? [];
  if (name === "" || !file) throw new UsageError(`expected --out NAME=FILE, not '${word}'`);
  return { name, file };
}

function checkNames({ name, parameters, results }: EntryInfo, given: readonly string[]): void {
  const names = parameters.map((parameter) => parameter.name);
  const stray = given.find((each) => !names.includes(each));
  if (stray !== undefined)
    fail(
      "argument",
      `'${name}' has no parameter '${stray}'`,
      results.some((result) => result.name === stray)
        ? `it is a result: write it with --out ${stray}=FILE`
        : (didYouMean(stray, names) ?? `it takes ${names.join(", ") || "none"}`),
    );
  const missing = parameters.filter((parameter) => !parameter.optional && !given.includes(parameter.name));
  if (missing.length === 0) return;
  const forms = missing.map((each) => `${each.name}=${each.frame.length + each.cell.length > 0 ? "FILE" : "VALUE"}`);
  const list = missing.map((each) => `'${each.name}'`).join(", ");
  fail("argument", `'${name}' needs the argument${missing.length > 1 ? "s" : ""} ${list}`, `add ${forms.join(" ")}`);
}

async function readArguments(
  entry: EntryInfo,
  given: ReadonlyMap<string, string>,
  outputs: readonly Output[],
): Promise<Record<string, Argument>> {
  const args: [string, Argument][] = [];
  for (const parameter of entry.parameters) {
    const { name } = parameter;
    const text = given.get(name);
    if (text === undefined) continue;
    if (!namesDataFile(text)) {
      args.push([name, parseJsonArgument(text, `<argument ${name}>`)]);
      continue;
    }
    const path = splitKey(text).file;
    // A run that watched its own output would never rest.
    if (!outputs.some(({ file }) => absolute(file) === absolute(path))) dependOn(path);
    args.push([name, await readArgument(text, parameter, (note) => say("note", note))]);
  }
  return Object.fromEntries(args);
}

function printResults(entry: EntryInfo, results: Record<string, Result>, outputs: readonly Output[]): void {
  const paint = paintFor(process.stdout);
  for (const { name, dtype } of entry.results) {
    const [result, label] = [results[name], paint("place", harmless(name))];
    const files = outputs.filter((output) => (output.name ?? name) === name).map(({ file }) => harmless(file));
    const written = files.length > 0 ? ` → ${files.join(", ")}` : "";
    if (typeof result !== "object") print(`${label} = ${formatScalar(result, dtype)}${written}`);
    else print([`${label}: ${describeArray(result)}${written}`, ...(written ? [] : formatElements(result))].join("\n"));
  }
}

function printJson(entry: EntryInfo, results: Record<string, Result>): void {
  try {
    print(`{${entry.results.map(({ name }) => `${JSON.stringify(name)}:${resultToJson(results[name])}`).join(",")}}`);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    fail("limit", "the results are too large for JSON", "write them with --out FILE.npz, without --json");
  }
}

export async function runCommand(file: string, words: readonly string[], flags: RunFlags): Promise<void> {
  const options = await compileOptions(flags);
  const threads = flags.threads === undefined ? undefined : wholeNumber("--threads", flags.threads, 1);
  const given = new Map(assignments(words, "an argument as NAME=VALUE"));
  const outputs = (flags.out ?? []).map(parseOutput);
  const times: string[] = [];
  const timed = async <T>(step: string, label: string, action: () => T | Promise<T>): Promise<T> => {
    showProgress(label);
    const start = performance.now();
    const result = await action();
    times.push(`${step} ${(performance.now() - start).toFixed(1)} ms`);
    return result;
  };

  const source = await readSource(file);
  const { program, warnings, wasCached } = await timed("compile", "compiling", async () => {
    const afresh = (resolve: Resolver): Promise<Build> => build(source, options, resolve);
    const built = await (flags.cache && options.target === "wasm"
      ? cached(source, options, afresh)
      : afresh(source.resolve));
    return { ...built, program: await instantiate(built.manifest, await loadable(built.code), { threads }) };
  });
  if (wasCached) times[0] += " (cached)";
  report(warnings);
  const entry = chooseEntry(program.entries, flags.entry);
  checkNames(entry, [...given.keys()]);
  checkOutputs(outputs, entry.results);
  const args = await timed("read", "reading", () => readArguments(entry, given, outputs));
  const results = await timed("run", "running", () => program.run(entry.name, args));
  if (outputs.length > 0) await timed("write", "writing", () => writeOutputs(outputs, results, entry.results));
  hideProgress();
  if (flags.json) printJson(entry, results);
  else printResults(entry, results, outputs);
  if (flags.time) say("note", `${times.join(", ")}; ${plural(program.threads, "thread")}`);
}
