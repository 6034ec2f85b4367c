// Builds data files from their specifications, with Node's zlib and none of the code under test, and reads them.
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "vitest";
import { AlpError } from "../../src/diagnostics/diagnostic.js";
import { decodeFile } from "../../src/formats/index.js";

const DTYPES = {
  boolean: "bool",
  float: "float32",
  double: "float64",
  integer: "int32",
  "unsigned(4)": "uint8",
  "unsigned(8)": "uint8",
  "unsigned(16)": "uint16",
  "signed(64)": "int64",
  "unsigned(64)": "uint64",
};

export function parameter(rank, type = "double", cell = []) {
  return { name: "x", type, dtype: DTYPES[type], frame: Array(rank).fill(null), cell, optional: false };
}

/** Reads FILE or FILE:KEY, whose content is given, as nested arrays. */
export async function read(spec, content, info, notes = []) {
  const [file, key] = spec.split(":");
  const value = await decodeFile(Buffer.from(content), file, info, { key, note: (text) => notes.push(text) });
  return typeof value === "object" ? value.toArray() : value;
}

/** The message of the AlpError that reading must end in. */
export async function refusal(spec, content, info) {
  const outcome = await read(spec, content, info).catch((error) => error);
  expect(outcome).toBeInstanceOf(AlpError);
  expect(outcome.diagnostics[0].file).toBe(spec.split(":")[0]);
  if (/\.(np[yz]|png)$/.test(outcome.diagnostics[0].file)) expect(outcome.message).toMatch(/^[^:]+: error: /);
  return outcome.message;
}

/** A gzip stream ends with its content's CRC-32 and length. */
function crc32(bytes) {
  return gzipSync(bytes).subarray(-8).readUInt32LE();
}

/** Unsigned numbers of one width, little-endian. */
export function little(width, ...numbers) {
  return Buffer.concat(numbers.map((number) => Buffer.from(BigUint64Array.of(BigInt(number)).buffer, 0, width)));
}

export function npy(descr, shape, body, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': ${shape}, }\n`;
  const start = Buffer.from(`\x93NUMPY${String.fromCharCode(version, 0)}`, "latin1");
  return Buffer.concat([start, little(version === 1 ? 2 : 4, header.length), Buffer.from(header), Buffer.from(body)]);
}

export function zip(files, { deflate = false, wide = false, claimed = undefined } = {}) {
  const [parts, directory] = [[], []];
  for (const [title, content] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(title), deflate ? deflateRawSync(content) : content];
    const [size, offset] = [claimed ?? content.length, Buffer.concat(parts).length];
    const narrow = (number) => (wide ? 0xffffffff : number);
    const extra = wide ? Buffer.concat([little(2, 1, 24), little(8, size, packed.length, offset)]) : Buffer.of();
    const shared = [
      little(2, 20, 0x800, deflate ? 8 : 0, 0, 0),
      little(4, crc32(content), narrow(packed.length), narrow(size)),
      little(2, name.length, extra.length),
    ];
    parts.push(little(4, 0x04034b50), ...shared, name, extra, packed);
    directory.push(
      little(4, 0x02014b50),
      little(2, 20),
      ...shared,
      Buffer.alloc(10),
      little(4, narrow(offset)),
      name,
      extra,
    );
  }
  const [body, listing, count] = [Buffer.concat(parts), Buffer.concat(directory), Object.keys(files).length];
  const wideEnd = [
    [little(4, 0x06064b50), little(8, 44), little(4, 0, 0, 0), little(8, count, count, listing.length, body.length)],
    [little(4, 0x07064b50, 0), little(8, body.length + listing.length), little(4, 1)],
  ].flat();
  const end = [
    little(4, 0x06054b50, 0),
    little(2, count, count),
    little(4, listing.length, wide ? 0xffffffff : body.length),
  ];
  return Buffer.concat([body, listing, ...(wide ? wideEnd : []), ...end, little(2, 0)]);
}

function bigEndian(number) {
  return little(4, number).reverse();
}

export function pngOfChunks(chunks) {
  const framed = chunks.flatMap(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return [bigEndian(data.length), body, bigEndian(crc32(body))];
  });
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...framed]);
}

/** The pass that each pixel of an 8 × 8 tile belongs to. */
const ADAM7 = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];

function pack(samples, depth) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, "0")).join("");
  return bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

function filtered(filter, line, previous, step) {
  return line.map((byte, index) => {
    const [a, b, c] = [line[index - step] ?? 0, previous[index] ?? 0, previous[index - step] ?? 0];
    const [nearest] = [a, b, c].sort((x, y) => Math.abs(a + b - c - x) - Math.abs(a + b - c - y));
    return (byte - [0, a, b, Math.floor((a + b) / 2), nearest][filter]) & 255;
  });
}

/** `pixels` is rows of pixels, each a list of samples. The lines take the five filters in turn. */
export function pngChunks(pixels, { type = 0, depth = 8, interlace = 0, extra = [], size = undefined } = {}) {
  const step = Math.ceil((pixels[0][0].length * depth) / 8);
  const raw = [...(interlace ? "1234567" : "0")].flatMap((pass, first) => {
    const rows = pixels.map((row, y) => row.filter((_, x) => !interlace || ADAM7[y % 8][x % 8] === pass));
    const lines = rows.filter((row) => row.length > 0).map((row) => pack(row.flat(), depth));
    return lines.flatMap((line, y) => [(first + y) % 5, ...filtered((first + y) % 5, line, lines[y - 1] ?? [], step)]);
  });
  const extents = (size ?? [pixels[0].length, pixels.length]).map(bigEndian);
  const data = deflateSync(Buffer.from(raw));
  const header = Buffer.concat([...extents, Buffer.of(depth, type, 0, 0, interlace)]);
  return [["IHDR", header], ...extra, ["IDAT", data.subarray(0, 5)], ["IDAT", data.subarray(5)], ["IEND", []]];
}

export function png(pixels, options) {
  return pngOfChunks(pngChunks(pixels, options));
}
