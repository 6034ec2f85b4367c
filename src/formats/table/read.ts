// The numbers of a .csv, .tsv or .txt table.

import { plural } from "../../diagnostics/report.js";
import { AlpArray } from "../../runtime/arrays.js";
import type { TypedArray } from "../../runtime/views.js";
import { quote, quoteAll } from "../fault.js";
import { misfit, type Numeric, parseNumber, store } from "../numbers.js";
import { allocate, checkShape, matrixShape, type Request } from "../request.js";
import { textOf } from "../text.js";
import { type DecimalMark, isMissing, isNumber, markProvedBy, readingsOf } from "./cells.js";
import { type Outline, outlineOf } from "./outline.js";
import { eachRow, isBlank, type Row, refuseCell, rowNumber, SPACES } from "./rows.js";

const SUMMARY = /^(?:(?:grand |sub-?)?totals?|sum|average|mean)\W*$/i;
/** Spreadsheets add up the unrounded values. */
const SUM_TOLERANCE = 1e-3;

/** Whether a line that begins with # is also a whole row, whose first cell is text such as #12 or #ff0000. */
function mayBeData({ columns, width }: Outline, row: Row): boolean {
  const isLabelled = /^#[^\s#]/.test(row.source) && columns[0] > 0;
  return isLabelled && row.width === width && columns.every((column) => isNumber(row.cells[column]));
}

function eachDataRow(outline: Outline, visit: (row: Row) => void, skip?: (blank: Row) => void): void {
  const { text, delimiter, start, width, header } = outline;
  eachRow(text, delimiter, (row) => {
    if (isBlank(row)) return skip?.(row);
    if (row.isBroken && (row.offset >= start || row.source.includes("\n"))) {
      const column = row.cells.length - 1;
      refuseCell(outline, row, column, "a quote is not closed at the end of its cell", 'write a quote in a cell as ""');
    }
    if (row.offset < start) return;
    if (row.isComment && mayBeData(outline, row))
      refuseCell(outline, row, 0, "this may be a comment or a row", "put a space after the #, or the cell in quotes");
    if (row.isComment) return;
    if (row.width > width || row.cells.length < width) {
      const length = row.width > width ? row.width : row.cells.length;
      const cause = `the row has ${plural(length, "cell")}, but ${header ? "the header has" : "the others have"} ${width}`;
      refuseCell(outline, row, Math.min(length, width), cause);
    }
    visit(row);
  });
}

/** A cell that can be read with one decimal mark only. */
interface Proof {
  readonly mark: DecimalMark;
  readonly row: Row;
  readonly column: number;
}

/** Whether a blank row has a place for every cell, as any has in a single column, and so may stand for missing values. */
function mayBeMissing({ header, width }: Outline, blank: Row): boolean {
  return blank.offset > (header?.offset ?? -1) && Math.max(blank.cells.length, 1) >= width;
}

interface Survey {
  readonly rows: number;
  readonly last?: Row;
  /** Of the decimal mark: from the columns that are read, or else from the others. */
  readonly proof?: Proof;
  /** The blank rows above the last row of data that may stand for missing values. */
  readonly gaps: { readonly first?: Row; readonly count: number };
}

function survey(outline: Outline): Survey {
  const proofIn = (row: Row, columns: Iterable<number>): Proof | undefined => {
    for (const column of columns) {
      const mark = markProvedBy(row.cells[column]);
      if (mark) return { mark, row, column };
    }
    return undefined;
  };
  let rows = 0;
  let last: Row | undefined;
  const proofs: { own?: Proof; other?: Proof } = {};
  const gaps: { first?: Row; count: number } = { count: 0 };
  let blanks = 0;
  const skip = (blank: Row): void => {
    if (!mayBeMissing(outline, blank)) return;
    gaps.first ??= blank;
    blanks++;
  };
  const visit = (row: Row): void => {
    rows++;
    last = row;
    gaps.count = blanks;
    proofs.own ??= proofIn(row, outline.columns);
    if (!proofs.own && outline.columns.length < outline.width) proofs.other ??= proofIn(row, row.cells.keys());
  };
  eachDataRow(outline, visit, skip);
  return { rows, last, proof: proofs.own ?? proofs.other, gaps };
}

function noteGaps(outline: Outline, { first, count }: Survey["gaps"], { note }: Request): void {
  if (!first || count === 0) return;
  const which = `row ${rowNumber(outline, first)} ${count > 1 ? `and ${count - 1} more are` : "is"}`;
  note(`${which} empty, and skipped; write NaN for a value that is missing`);
}

function refuseText(outline: Outline, row: Row, column: number, { file, key }: Request): never {
  const cell = row.cells[column];
  if (isMissing(cell)) {
    const cause = cell === "" ? "the cell is empty" : `${quote(cell)} is not a number`;
    refuseCell(outline, row, column, cause, "write NaN for a value that is missing");
  }
  const names = outline.header?.cells.filter((name, at) => name !== "" && isNumber(row.cells[at])) ?? [];
  const hint =
    key === undefined && names.length > 0 ? `choose a column with ${file}:NAME, from ${quoteAll(names)}` : undefined;
  return refuseCell(outline, row, column, `${quote(cell)} is not a number`, hint);
}

/** Without semicolons, a 1,2 in another column may well be a list, which says nothing of what 1.234 means. */
function settlesThousands({ columns, delimiter }: Outline, proof: Proof | undefined): boolean {
  return proof !== undefined && (proof.mark === "." || delimiter === ";" || columns.includes(proof.column));
}

function numberIn(outline: Outline, row: Row, column: number, proof: Proof | undefined, request: Request): Numeric {
  const cell = row.cells[column];
  // Semicolons usually go with decimal commas, and any other delimiter with points.
  const mark = proof?.mark ?? (outline.delimiter === ";" ? "," : ".");
  const plain = mark === "." || !cell.includes(".") ? parseNumber(cell) : undefined;
  if (plain !== undefined) return plain;
  // With no header to count the columns, 1 234 may be two cells.
  if (!outline.header && outline.delimiter !== ";" && cell.includes(" ")) refuseText(outline, row, column, request);
  const readings = readingsOf(cell);
  const [value, other] = [readings[mark], readings[mark === "." ? "," : "."]];
  if (value === undefined && other !== undefined && proof) {
    const earlier = `${quote(proof.row.cells[proof.column])} in row ${rowNumber(outline, proof.row)}`;
    refuseCell(outline, row, column, `${quote(cell)} and ${earlier} have different decimal marks`);
  }
  if (value === undefined) refuseText(outline, row, column, request);
  if (other !== undefined && !Object.is(value, other) && !cell.includes(mark) && !settlesThousands(outline, proof))
    refuseCell(
      outline,
      row,
      column,
      `${quote(cell)} may be ${other} or ${value}`,
      `write it as ${cell}0 if it has decimals, or else as ${value}`,
    );
  return value;
}

/** A spreadsheet's closing row of totals is not data, but only the user can say that this is one. */
function checkLastRow(outline: Outline, last: Row, data: TypedArray, { note }: Request): void {
  const label = last.cells.find((cell) => SUMMARY.test(cell));
  if (label === undefined) return;
  let sum = 0;
  for (const value of data.subarray(0, -1)) sum += Number(value);
  if (Math.abs(sum - Number(data.at(-1))) <= SUM_TOLERANCE * Math.abs(sum))
    refuseCell(
      outline,
      last,
      outline.columns[0],
      `this is the ${quote(label)} of the rows above`,
      "to leave it out, put '# ' before the row; to keep it, change its label",
    );
  note(`row ${rowNumber(outline, last)} is labelled ${quote(label)}, but is read like the others`);
}

function shapeHint({ header, delimiter, width }: Outline, { file, extents }: Request): string | undefined {
  if (extents.length !== 1) return undefined;
  if (header) return `choose a column with ${file}:NAME, from ${quoteAll(header.cells.filter(Boolean))}`;
  return delimiter !== SPACES && width === 2 ? "if these are decimal commas, put a name above the column" : undefined;
}

export function readTable(bytes: Uint8Array, request: Request): AlpArray {
  const { name, element } = request;
  const outline = outlineOf(textOf(bytes), request);
  const { rows, last, proof, gaps } = survey(outline);
  const shape = matrixShape(rows, outline.columns.length, request);
  checkShape(shape, request, shapeHint(outline, request));
  const data = allocate(element, shape);
  let next = 0;
  eachDataRow(outline, (row) => {
    for (const column of outline.columns)
      if (!store(data, next++, numberIn(outline, row, column, proof, request), element))
        refuseCell(outline, row, column, `the cell is ${quote(row.cells[column])}, ${misfit(name, element)}`);
  });
  noteGaps(outline, gaps, request);
  if (last && rows > 2 && outline.columns.length === 1) checkLastRow(outline, last, data, request);
  return new AlpArray(element.dtype, shape, data);
}
