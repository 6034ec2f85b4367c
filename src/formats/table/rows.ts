// Splits a table's text into rows of cells.

import Papa from "papaparse";
import { type Place, placeAt, refuse } from "../fault.js";
import { eachLine } from "../text.js";

/** Runs of spaces and tabs, as a delimiter. */
export const SPACES = " ";

export interface Row {
  /** Without quotes and surrounding space. */
  readonly cells: readonly string[];
  /** How many cells there are, up to the last that is not empty. */
  readonly width: number;
  /** The row as it is written, and where. */
  readonly source: string;
  readonly offset: number;
  readonly isComment: boolean;
  /** Whether a quote is not closed where it should be, so that later lines may have been taken in. */
  readonly isBroken: boolean;
}

/** Spreadsheets write #N/A, #DIV/0! and the like for a cell that has no value. */
const COMMENT = /^\s*#(?!N\/A|NV\b|[A-Z/0]+[!?])/;
/** Only after plain numbers, since text may hold a #. */
const NUMBERS_THEN_COMMENT = /^([-+\d\s.,;|eE]*\s)#.*/;
const SPACED_CELL = /"[^"]*(?:""[^"]*)*"(?![^ \t])|[^ \t]+/g;

function unquote(cell: string): string {
  const isQuoted = cell.length > 1 && cell.startsWith('"') && cell.endsWith('"');
  return isQuoted ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

/** RFC 4180 allows no space before a quote, but people type it, and the parser then splits the quoted text. */
function rejoinQuoted(pieces: readonly string[], delimiter: string): string[] {
  const cells: string[] = [];
  for (let index = 0; index < pieces.length; index++) {
    let cell = pieces[index];
    if (/^\s+"/.test(cell)) {
      const isOpen = (piece: string): boolean => piece.split('"').length % 2 === 0;
      for (let open = isOpen(cell); open && index + 1 < pieces.length; open = !isOpen(pieces[index]))
        cell += delimiter + pieces[++index];
      cell = unquote(cell.trim());
    }
    cells.push(cell);
  }
  return cells;
}

function makeRow(pieces: readonly string[], source: string, offset: number, isBroken = false): Row {
  const cells = pieces.map((cell) => cell.trim());
  const width = cells.findLastIndex((cell) => cell !== "") + 1;
  return { cells, width, source, offset, isComment: COMMENT.test(source), isBroken };
}

function splitLine(line: string, delimiter: string): string[] {
  return delimiter === SPACES ? (line.match(SPACED_CELL) ?? []).map(unquote) : line.split(delimiter);
}

function withoutComment(line: string): string | undefined {
  const numbers = line.includes("#") ? NUMBERS_THEN_COMMENT.exec(line)?.[1] : undefined;
  return numbers?.trim() ? numbers : undefined;
}

/** A lone "" is no blank row: it is how a table of one column writes an empty cell. */
export function isBlank({ width, isBroken, source }: Row): boolean {
  return width === 0 && !isBroken && source !== '""';
}

/** Calls `visit` with each row, until it returns true. */
export function eachRow(text: string, delimiter: string, visit: (row: Row) => unknown): void {
  if (delimiter === SPACES) {
    eachLine(text, (line, offset) => visit(makeRow(splitLine(withoutComment(line) ?? line, SPACES), line, offset)));
    return;
  }
  let offset = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    fastMode: false,
    step({ data, errors, meta }, parser) {
      const source = text.slice(offset, meta.cursor - Number(text[meta.cursor - 1] === "\n"));
      const cells =
        withoutComment(source)?.split(delimiter) ?? (source.includes('"') ? rejoinQuoted(data, delimiter) : data);
      const isBroken = COMMENT.test(source) ? source.includes("\n") : errors.length > 0;
      const row = makeRow(cells, source, offset, isBroken);
      offset = meta.cursor;
      if (visit(row) === true) parser.abort();
    },
  });
}

/** A comment read as a header, which is how `numpy.savetxt` writes one. */
export function uncomment(row: Row, delimiter: string): Row {
  const source = row.source.replace(/[#%]+/, (marks) => " ".repeat(marks.length));
  const cells =
    delimiter === SPACES ? splitLine(source, SPACES) : row.cells.with(0, row.cells[0].replace(/^[#%]+/, ""));
  return makeRow(cells, source, row.offset);
}

function placeOfCell(text: string, { source, offset, cells }: Row, column: number, delimiter: string): Place {
  let start = 0;
  if (delimiter === SPACES) start = [...source.matchAll(SPACED_CELL)][column]?.index ?? source.length;
  else
    for (let passed = 0, isQuoted = false; passed < column && start < source.length; start++) {
      if (source[start] === '"') isQuoted = !isQuoted;
      else if (source[start] === delimiter && !isQuoted) passed++;
    }
  const cell = cells[column] ?? "";
  return placeAt(text, offset + Math.max(start, source.indexOf(cell, start)), cell.length);
}

/** A table's text, and the delimiter by which it is read. */
export interface Sheet {
  readonly text: string;
  readonly delimiter: string;
}

/** Rows are numbered as the file's lines are. */
export function rowNumber({ text }: Sheet, row: Row): number {
  return placeAt(text, row.offset).line;
}

export function refuseCell(sheet: Sheet, row: Row, column: number, cause: string, hint?: string): never {
  const place = placeOfCell(sheet.text, row, column, sheet.delimiter);
  return refuse(`row ${place.line}, column ${column + 1}: ${cause}`, hint, place);
}
