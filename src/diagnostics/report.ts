import { AlpError, type Diagnostic, type Location, type Note } from "./diagnostic.js";

/** A diagnostic before it is joined with the source text. */
export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly at?: Location;
}

/** Source texts by file name. */
export type Sources = ReadonlyMap<string, string>;

export const NOWHERE: Location = { file: "<program>", line: 1, column: 1 };

const MOST_CALLERS = 4;
const splitSources = new WeakMap<Sources, Map<string, string[]>>();

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

function linesOf(sources: Sources, file: string): string[] {
  const files = splitSources.get(sources) ?? new Map<string, string[]>();
  const text = sources.get(file);
  const lines = files.get(file) ?? (text === undefined ? [] : splitLines(text));
  if (text !== undefined) splitSources.set(sources, files.set(file, lines));
  return lines;
}

/** The source text that a location covers, on one line. */
export function textAt(sources: Sources, at: Location): string {
  const lines = linesOf(sources, at.file).slice(at.line - 1, at.endLine ?? at.line);
  if (lines.length === 0) return "";
  if (at.endColumn !== undefined) lines[lines.length - 1] = lines[lines.length - 1].slice(0, at.endColumn - 1);
  lines[0] = lines[0].slice(at.column - 1);
  return lines.map((line) => line.trim()).join(" ");
}

function noteAt(sources: Sources, at: Location, message: string): Note {
  const excerpt = linesOf(sources, at.file)[at.line - 1];
  const place = { message, file: at.file, line: at.line, column: at.column };
  if (excerpt === undefined) return place;
  const end = (at.endLine ?? at.line) > at.line ? excerpt.length + 1 : (at.endColumn ?? at.column + 1);
  return { ...place, length: Math.max(1, end - at.column), excerpt };
}

export function isLibraryFile(file: string): boolean {
  return /^std\/\w+$/.test(file);
}

/** Gives a problem its source line. One that lies in the standard library is moved to the user's own call. */
export function diagnose(problem: Problem, sources: Sources, severity: Diagnostic["severity"] = "error"): Diagnostic {
  const origin = problem.at ?? NOWHERE;
  let at = origin;
  while (isLibraryFile(at.file) && at.caller) at = at.caller;
  const notes = at === origin ? [] : [noteAt(sources, origin, "raised here, in the standard library")];
  for (let call = at.caller; call && notes.length < MOST_CALLERS; call = call.caller)
    notes.push(noteAt(sources, call, "called from here"));
  return {
    severity,
    code: problem.code,
    ...noteAt(sources, at, problem.message),
    ...(problem.hint && { hint: problem.hint }),
    ...(notes.length > 0 && { notes }),
  };
}

/** A compile error that keeps its problem, so that whoever catches it can collect it or add the source text. */
export class Rejection extends AlpError {
  readonly #problem: Problem;

  constructor(problem: Problem, sources: Sources) {
    super("compile", [diagnose(problem, sources)]);
    this.#problem = problem;
  }

  get problem(): Problem {
    return this.#problem;
  }
}

export function compileError(problem: Problem, sources: Sources = new Map()): AlpError {
  return new Rejection(problem, sources);
}

export function refuseOption(message: string, hint?: string): never {
  throw compileError({ code: "option", message, hint });
}

/** A fault in the compiler itself, never in the user's program. */
export class InternalError extends Error {
  override readonly name = "InternalError";
}

export function internal(message: string): never {
  throw new InternalError(`${message}; this is a bug in alpc`);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
