// `alpc/formats`: data files as bytes, in Node and in browsers. A file's name decides its format.

import { AlpArray, type ScalarValue, volumeOf } from "../runtime/arrays.js";
import type { Result } from "../runtime/index.js";
import type { ValueInfo } from "../runtime/signature.js";
import { ARRAY_TYPES, type Dtype } from "../runtime/views.js";
import { inFile, quote, refuse } from "./fault.js";
import { formatToRead, formatToWrite } from "./formats.js";
import { type Picture, toPicture } from "./picture.js";
import { checkShape, elementOf } from "./request.js";
import { textOf } from "./text.js";

export { EXTENSIONS } from "./formats.js";
export { colourMap, type Picture } from "./picture.js";

export interface DecodeOptions {
  /** The array, column or part to read: the KEY of FILE:KEY. */
  readonly key?: string;
  /** Is told what a user should know, such as that colour became grey. */
  readonly note?: (text: string) => void;
}

function checkBytes(bytes: Uint8Array): void {
  if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1)
    refuse("the content must be a Uint8Array", "wrap an ArrayBuffer in one, and encode a string with TextEncoder");
}

/** Reads a data file as the argument for one of an entry point's parameters. */
export async function decodeFile(
  bytes: Uint8Array,
  file: string,
  parameter: ValueInfo,
  { key, note }: DecodeOptions = {},
): Promise<Result> {
  const format = inFile(file, () => formatToRead(file));
  const read = await format.reader();
  const request = {
    file,
    key,
    name: parameter.name,
    element: elementOf(parameter),
    extents: [...parameter.frame, ...parameter.cell],
    note: (text: string): void => note?.(`${file}: ${text}`),
  };
  return inFile(file, () => {
    checkBytes(bytes);
    if (key !== undefined && !format.hasParts) refuse(`there is no part ${quote(key)}: the file holds one array`);
    const array = read(bytes, request);
    checkShape(array.shape, request);
    if (array.shape.length > 0) return array;
    return array.dtype === "bool" ? array.data[0] !== 0 : array.data[0];
  });
}

/** The text of a source file in UTF-8, UTF-16, UTF-32 or Windows-1252, with LF for line ends. */
export function decodeText(bytes: Uint8Array, file: string): string {
  return inFile(file, () => {
    checkBytes(bytes);
    return textOf(bytes);
  });
}

function widestDtype(value: ScalarValue): Dtype {
  if (typeof value === "bigint") return value < 2n ** 63n ? "int64" : "uint64";
  return typeof value === "boolean" ? "bool" : "float64";
}

/** An array is known by its fields, since one from a generated module or a worker has another class. */
function isResult(given: Result): boolean {
  if (typeof given !== "object") return ["number", "bigint", "boolean"].includes(typeof given);
  if (given === null || !Object.hasOwn(ARRAY_TYPES, given.dtype) || !Array.isArray(given.shape)) return false;
  return ArrayBuffer.isView(given.data) && given.data.length === volumeOf(given.shape);
}

function asArray(result: Result, declared?: Dtype): AlpArray {
  if (!isResult(result))
    refuse(
      "a result must be a number, a boolean, a bigint or { dtype, shape, data }",
      "pick one of several results, and download() a resident array",
    );
  if (typeof result === "object") return result;
  const dtype = declared ?? widestDtype(result);
  const data = new ARRAY_TYPES[dtype](1);
  data[0] = typeof result === "boolean" ? Number(result) : result;
  return new AlpArray(dtype, [], data);
}

/** The bytes of a file that holds one result. A single value has the type in `info`, or else the widest of its kind. */
export async function encodeResult(result: Result, file: string, info?: ValueInfo): Promise<Uint8Array> {
  const { writer, checkShape } = inFile(file, () => formatToWrite(file));
  if (!writer) return encodeResults({ [info?.name ?? "result"]: result }, file, info && [info]);
  const write = await writer();
  return inFile(file, () => {
    const array = asArray(result, info?.dtype);
    checkShape?.(array.shape, info ? `'${info.name}'` : "the result");
    return write(array);
  });
}

/** The bytes of a .npz or .json file that holds results by name. */
export async function encodeResults(
  results: Readonly<Record<string, Result>>,
  file: string,
  infos: readonly ValueInfo[] = [],
): Promise<Uint8Array> {
  const bundler = inFile(file, () => formatToWrite(file).bundler ?? refuse("only .npz and .json hold several results"));
  const write = await bundler();
  const dtypeOf = (name: string): Dtype | undefined => infos.find((info) => info.name === name)?.dtype;
  return inFile(file, () => {
    const arrays = Object.entries(results).map(([name, result]) => [name, asArray(result, dtypeOf(name))] as const);
    return write(new Map(arrays));
  });
}

/** The pixels that a .png of this result would have. */
export function pictureOf(result: Result): Picture {
  return inFile("<result>", () => toPicture(asArray(result)));
}
