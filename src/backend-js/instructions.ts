// Operations of the loop IR as JavaScript. An `i32` is a signed number, and an `i64` a signed bigint.

import { internal } from "../diagnostics/report.js";

/** JavaScript text. `test` is the same value as a boolean, if that is its natural form. */
export interface Text {
  readonly value: string;
  readonly test?: string;
}

/** Functions that the text of an instruction may call. */
export const HELPERS: Record<string, string> = {
  uint64: "const uint64 = (x) => BigInt.asUintN(64, x);",
  float:
    "const float = new Float64Array(1), word = new Int32Array(float.buffer), long = new BigInt64Array(float.buffer);",
  // Through memory, an engine need not allocate the bigint.
  low: "const low = (x) => ((long[0] = x), word[0]);",
  signed: "const signed = (x) => ((long[0] = x), word[1] * 2 ** 32 + (word[0] >>> 0));",
  unsigned: "const unsigned = (x) => ((long[0] = x), (word[1] >>> 0) * 2 ** 32 + (word[0] >>> 0));",
  pow2: "const powers = Float64Array.from({ length: 2048 }, (_, e) => ((word[0] = 0), (word[1] = e << 20), float[0]));\nconst pow2 = (e) => powers[(e + 1023) & 2047];",
  exponent: "const exponent = (x) => ((float[0] = x), (word[1] >>> 20) - 1023);",
  significand: "const significand = (x) => ((float[0] = x), (word[1] = (word[1] & 0xfffff) | 0x3ff00000), float[0]);",
  copysign: "const copysign = (x, y) => (y < 0 || 1 / y < 0 ? -Math.abs(x) : Math.abs(x));",
  nearest:
    "const nearest = (x) => (x > 0 && x < 2 ** 52 ? x + 2 ** 52 - 2 ** 52 : x < 0 && x > -(2 ** 52) ? -(2 ** 52 - x - 2 ** 52) : x);",
  popcount:
    "const popcount = (x) => ((x -= (x >>> 1) & 0x55555555), (x = (x & 0x33333333) + ((x >>> 2) & 0x33333333)), Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24);",
  popcount64: "const popcount64 = (x) => BigInt(popcount(Number(x & 0xffffffffn) | 0) + popcount(Number(x >> 32n)));",
  clamp32: "const clamp32 = (x, low, high) => (x < low ? low : x > high ? high : x) | 0;",
  clamp64:
    "const clamp64 = (x, low, high) => BigInt.asIntN(64, x !== x ? 0n : x <= low ? low : x >= high ? high : BigInt(Math.trunc(x)));",
  single:
    "const single = (x) => (x < 0n ? -single(-x) : Math.fround(Number(x < 1n << 53n || !(x & 0x7ffn) ? x : (x & ~0x7ffn) | 0x800n)));",
};

/** The helpers that others call. */
export const HELPER_NEEDS: Record<string, string> = {
  low: "float",
  signed: "float",
  unsigned: "float",
  pow2: "float",
  exponent: "float",
  significand: "float",
  popcount64: "popcount",
};

const SYMBOLS: Record<string, string> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  and: "&",
  or: "|",
  xor: "^",
  shl: "<<",
  shr: ">>",
  eq: "===",
  lt: "<",
  le: "<=",
};

const CONVERSIONS: Record<string, (x: string) => string> = {
  "i32.extend8_s": (x) => `((${x} << 24) >> 24)`,
  "i32.extend16_s": (x) => `((${x} << 16) >> 16)`,
  "i32.wrap_i64": (x) => `low(${x})`,
  "i64.extend_i32_s": (x) => `BigInt(${x})`,
  "i64.extend_i32_u": (x) => `BigInt(${x} >>> 0)`,
  "f32.demote_f64": (x) => `Math.fround(${x})`,
  "f64.promote_f32": (x) => x,
  "f32.convert_i32_s": (x) => `Math.fround(${x})`,
  "f32.convert_i32_u": (x) => `Math.fround(${x} >>> 0)`,
  "f32.convert_i64_s": (x) => `single(${x})`,
  "f32.convert_i64_u": (x) => `single(uint64(${x}))`,
  "f64.convert_i32_s": (x) => x,
  "f64.convert_i32_u": (x) => `(${x} >>> 0)`,
  "f64.convert_i64_s": (x) => `signed(${x})`,
  "f64.convert_i64_u": (x) => `unsigned(${x})`,
  "i32.trunc_sat_s": (x) => `clamp32(${x}, -2147483648, 2147483647)`,
  "i32.trunc_sat_u": (x) => `clamp32(${x}, 0, 4294967295)`,
  "i64.trunc_sat_s": (x) => `clamp64(${x}, -9223372036854775808n, 9223372036854775807n)`,
  "i64.trunc_sat_u": (x) => `clamp64(${x}, 0n, 18446744073709551615n)`,
};

export function truthOf({ value, test }: Text): string {
  return test ?? value;
}

function boolean(test: string): Text {
  return { value: `(${test} | 0)`, test };
}

function floatInstruction(type: string, verb: string, a: string, b: string): string {
  const rounded = (text: string): string => (type === "f32" ? `Math.fround(${text})` : `(${text})`);
  if (verb in SYMBOLS) return rounded(`${a} ${SYMBOLS[verb]} ${b}`);
  if (verb === "neg") return `(-${a})`;
  const call = `${verb in HELPERS ? "" : "Math."}${verb}(${b === undefined ? a : `${a}, ${b}`})`;
  return verb === "sqrt" || verb === "pow2" ? rounded(call) : call;
}

function integerInstruction(type: string, verb: string, unsigned: (x: string) => string, a: string, b: string): string {
  const wrapped = (text: string): string => (type === "i64" ? `BigInt.asIntN(64, ${text})` : `((${text}) | 0)`);
  if (verb === "popcnt") return type === "i64" ? `popcount64(${a})` : `popcount(${a})`;
  if (verb === "and" || verb === "or" || verb === "xor") return `(${a} ${SYMBOLS[verb]} ${b})`;
  if (verb === "mul" && type === "i32") return `Math.imul(${a}, ${b})`;
  if (verb === "div") return wrapped(`${unsigned(a)} / ${unsigned(b)}`);
  if (verb === "shr" && type === "i32") return unsigned(a) === a ? `(${a} >> ${b})` : wrapped(`${a} >>> ${b}`);
  if (verb === "shl" && type === "i32") return `(${a} << ${b})`;
  return verb in SYMBOLS
    ? wrapped(`${verb === "shr" ? unsigned(a) : a} ${SYMBOLS[verb]} ${b}`)
    : internal(`JavaScript has no '${type}.${verb}'`);
}

/** For every scalar operation but a load or a store. */
export function instructionText(name: string, args: readonly Text[]): Text {
  const [a, b] = args.map((arg) => arg.value);
  if (name === "select") return { value: `(${truthOf(args[2])} ? ${a} : ${b})` };
  if (name === "i32.eqz") return boolean(`!${truthOf(args[0])}`);
  const conversion = CONVERSIONS[name.replace(/(trunc_sat)_f\d\d/, "$1")];
  if (conversion) return { value: conversion(a) };
  const [type, verb, sign] = name.split(/[._]/);
  const unsigned = (x: string): string => (sign !== "u" ? x : type === "i64" ? `uint64(${x})` : `(${x} >>> 0)`);
  if (verb === "eq" || verb === "lt" || verb === "le")
    return boolean(`(${unsigned(a)} ${SYMBOLS[verb]} ${unsigned(b)})`);
  if ((verb === "and" || verb === "or") && args.every((arg) => arg.test))
    return {
      value: `(${a} ${SYMBOLS[verb]} ${b})`,
      test: `(${args[0].test} ${SYMBOLS[verb].repeat(2)} ${args[1].test})`,
    };
  return {
    value: type[0] === "f" ? floatInstruction(type, verb, a, b) : integerInstruction(type, verb, unsigned, a, b),
  };
}

/** The typed array that a load or a store goes through. */
export function viewOf(name: string): string | undefined {
  const [, type, bits, sign] = name.match(/^(\w+)\.(?:load|store)(\d*)(?:_(\w))?$/) ?? [];
  return bits ? `${sign === "s" ? "i" : "u"}${bits}` : type;
}
