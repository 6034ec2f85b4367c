// The VALUE of NAME=VALUE: a data file, or JSON.

import { inFile, quote, refuse } from "../../formats/fault.js";
import { decodeFile, EXTENSIONS } from "../../formats/index.js";
import { parseJson } from "../../formats/json.js";
import { parseNumber } from "../../formats/numbers.js";
import type { Argument } from "../../runtime/arrays.js";
import type { ParameterInfo } from "../../runtime/signature.js";
import { readBytes } from "./disk.js";

/** The key begins at the first colon after an extension, so both a path and a key may hold colons. */
const FILE_AND_KEY = new RegExp(`^(.*?(?:\\${EXTENSIONS.join("|\\")}))(?::(.*))?$`, "is");

export function namesDataFile(spec: string): boolean {
  return FILE_AND_KEY.test(spec);
}

export function splitKey(spec: string): { readonly file: string; readonly key?: string } {
  const [, file = spec, key] = FILE_AND_KEY.exec(spec) ?? [];
  return { file, key };
}

/** Reads FILE or FILE:KEY. */
export async function readArgument(
  spec: string,
  parameter: ParameterInfo,
  note: (text: string) => void,
): Promise<Argument> {
  const { file, key } = splitKey(spec);
  return decodeFile(await readBytes(file), file, parameter, { key, note });
}

/** Reads a value that is written out. `subject` stands where a diagnostic has a file's name. */
export function parseJsonArgument(text: string, subject: string): Argument {
  return inFile(subject, () => {
    if (/^\s*([[{"]|(true|false)\s*$)/.test(text)) return parseJson(text) as Argument;
    const hint = `give a number, an array such as [1,2,3], or a file that ends in ${EXTENSIONS.join(", ")}`;
    return parseNumber(text.trim()) ?? refuse(`${quote(text)} is neither JSON nor a data file`, hint);
  });
}
