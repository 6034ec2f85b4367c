// A table's first rows, read with each delimiter that it might have.

import { isNumber, isWord } from "./cells.js";
import { eachRow, isBlank, type Row, type Sheet, SPACES } from "./rows.js";

export interface Sample extends Sheet {
  readonly rows: readonly Row[];
  readonly comments: readonly Row[];
}

/** From the least likely to be part of a cell to the most. */
const DELIMITERS = ["\t", ";", "|", ",", SPACES];
export const SAMPLED_ROWS = 200;
const SAMPLED_LENGTH = 1 << 17;
const FEWEST_ROWS = 4;

/** With the wrong delimiter, one quote can swallow all the rest, so the parser is shown only the beginning. */
function beginningOf(text: string): string {
  let end = text.search(/(?:^|\n)[^#\d\n]*\d/) + SAMPLED_LENGTH;
  for (let row = 0; row < FEWEST_ROWS && end > 0; row++) end = text.indexOf("\n", end) + 1;
  return end > 0 ? text.slice(0, end) : text;
}

export function sample(text: string, delimiter: string): Sample {
  const [rows, comments]: Row[][] = [[], []];
  eachRow(beginningOf(text), delimiter, (row) => {
    if (!isBlank(row)) (row.isComment && !row.isBroken ? comments : rows).push(row);
    return rows.length === SAMPLED_ROWS;
  });
  return { text, delimiter, rows, comments };
}

export function samplesOf(text: string): Sample[] {
  // Excel's own way to name the delimiter. Its line stays, empty, so that the rows keep their numbers.
  const declared = /^"?sep=([\t -!#-~])"?(?=\n)/i.exec(text);
  if (declared) return [sample(text.slice(declared[0].length), declared[1])];
  return DELIMITERS.map((delimiter) => sample(text, delimiter));
}

export function hasNumber(row: Row): boolean {
  return row.cells.some(isNumber);
}

export function hasWord(row: Row): boolean {
  return row.cells.some(isWord);
}

/** A tab or a space at the end of a line may be padding; any other delimiter there is meant. */
export function isSplit({ delimiter }: Sheet, row: Row): boolean {
  return (/\s/.test(delimiter) ? row.width : row.cells.length) > 1;
}

/** The reading that finds the most digits in rows of numbers; failing that, the first that finds any number. */
export function likeliest(samples: readonly Sample[]): Sample {
  const digitsIn = (row: Row): number =>
    row.cells
      .filter(isNumber)
      .join("")
      .replace(/[\s.,]/g, "").length;
  const scores = samples.map((each) =>
    each.rows.reduce((total, row) => total + (isSplit(each, row) && !hasWord(row) ? digitsIn(row) : 0), 0),
  );
  const best = Math.max(...scores);
  if (best > 0) return samples[scores.indexOf(best)];
  const isColumn = ({ delimiter, rows }: Sample): boolean => delimiter === "," && isNumber(rows.at(-1)?.source ?? "");
  const splitsNumbers = (each: Sample): boolean => each.rows.some((row) => isSplit(each, row) && hasNumber(row));
  const withCommas = samples.find(({ delimiter }) => delimiter === ",");
  return samples.find((each) => isColumn(each) || splitsNumbers(each)) ?? withCommas ?? samples[0];
}

/** How many cells the rows of data mostly have. */
export function dataWidthOf({ rows }: Sample): number {
  const numeric = rows.filter(hasNumber);
  const plain = numeric.filter((row) => !hasWord(row));
  const counts = new Map<number, number>();
  for (const { width } of plain.length > 0 ? plain : numeric) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best), [1, 0])[0];
}
