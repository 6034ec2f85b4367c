/** A stretch of source text. Lines and columns count from 1; the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  /** The call through which this place was reached, if it lies in an inlined function. */
  readonly caller?: Location;
}

/** A message about a place, with that place's line of source when it is known. */
export interface Note {
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many columns of `excerpt` the place covers. */
  readonly length?: number;
  readonly excerpt?: string;
}

export interface Diagnostic extends Note {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly hint?: string;
  /** Other places that bear on it, such as the calls that led there. */
  readonly notes?: readonly Note[];
}

export type Phase = "compile" | "run";

/** Decorates one part of a formatted diagnostic, with terminal colours for instance. */
export type Paint = (role: "error" | "warning" | "note" | "hint" | "place", text: string) => string;

const EXCERPT_WIDTH = 120;

/** A fault in a data file as a whole, or in a binary one, has no excerpt. Its line and column are 1, and mean nothing. */
function placeOf({ code, file, line, column, excerpt }: Note & { readonly code?: string }): string {
  return code === "data" && excerpt === undefined && line === 1 && column === 1 ? file : `${file}:${line}:${column}`;
}

function formatNote(note: Note, role: "error" | "warning" | "note", paint: Paint): string[] {
  const heading = `${paint("place", `${placeOf(note)}:`)} ${paint(role, `${role}:`)} ${note.message}`;
  if (note.excerpt === undefined) return [heading];
  const skipped = note.excerpt.length > EXCERPT_WIDTH ? Math.max(0, note.column - 1 - EXCERPT_WIDTH / 2) : 0;
  // Control characters would let a source file rewrite the terminal.
  const shown = note.excerpt.slice(skipped, skipped + EXCERPT_WIDTH).replace(/\p{Cc}/gu, " ");
  const indent = Math.max(0, Math.min(note.column - 1 - skipped, shown.length));
  const underline = "^".padEnd(Math.min(note.length ?? 1, shown.length - indent), "~");
  return [heading, `  ${shown}`, `  ${" ".repeat(indent)}${paint(role, underline)}`];
}

export function formatDiagnostic(diagnostic: Diagnostic, paint: Paint = (_, text) => text): string {
  const lines = formatNote(diagnostic, diagnostic.severity, paint);
  if (diagnostic.hint) lines.push(`  ${paint("hint", "hint:")} ${diagnostic.hint}`);
  for (const note of diagnostic.notes ?? []) lines.push(...formatNote(note, "note", paint));
  return lines.join("\n");
}

/** Every failure that a program or its data can cause. */
export class AlpError extends Error {
  override readonly name = "AlpError";
  readonly phase: Phase;
  readonly diagnostics: readonly Diagnostic[];

  constructor(phase: Phase, diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join("\n"));
    this.phase = phase;
    this.diagnostics = diagnostics;
  }
}
