// Operations of the loop IR as Binaryen expressions.

import type binaryen from "binaryen";
import { internal } from "../diagnostics/report.js";
import { type Expr, FLOAT_FORMATS, type Operation } from "../loops/loop-ir.js";

type Builder = (...args: unknown[]) => number;

/** The engines want a float's bits where the loop IR speaks of its parts. */
function builderFor(module: binaryen.Module, name: string): Builder {
  const [type, instruction] = name.split(".");
  const group = (module as unknown as Record<string, Record<string, Builder | Record<string, Builder>>>)[type];
  // Binaryen spells `trunc_sat_f32_s` as `trunc_s_sat.f32`, and `convert_i32_s` as `convert_s.i32`.
  const [, verb, saturating = "", from, sign] = instruction.match(/^(trunc|convert)(_sat)?_([if]\d\d)(_[su])$/) ?? [];
  const short = instruction.replace(/^(extend)_i32(_[su])$|^(wrap|promote|demote|reinterpret)_[if]\d\d$/, "$1$2$3");
  const found = verb
    ? (group[`${verb}${sign}${saturating}`] as Record<string, Builder>)[from]
    : (group[instruction] ?? group[short]);
  return typeof found === "function" ? found : internal(`Binaryen has no '${name}'`);
}

function floatPart(name: string, x: Expr): Expr | undefined {
  const [type, part] = name.split(".") as ["f32" | "f64", string];
  if (part !== "pow2" && part !== "exponent" && part !== "significand") return undefined;
  const { bits, fraction, bias } = FLOAT_FORMATS[type];
  const apply = (owner: string, instruction: string, ...args: Expr[]): Expr => ({
    kind: "operation",
    name: `${owner}.${instruction}`,
    args,
  });
  const float = (value: number): Expr => ({ kind: "constant", type, value });
  const integer = (value: bigint): Expr => ({
    kind: "constant",
    type: bits,
    value: bits === "i64" ? value : Number(value),
  });
  const bitsOf = (value: Expr): Expr => apply(bits, `reinterpret_${type}`, value);
  const floatOf = (value: Expr): Expr => apply(type, `reinterpret_${bits}`, value);
  const [shift, whole] = [BigInt(fraction), 2 ** fraction];
  if (part === "pow2")
    return floatOf(apply(bits, "shl", bitsOf(apply(type, "add", x, float(whole + bias))), integer(shift)));
  if (part === "significand")
    return floatOf(apply(bits, "or", apply(bits, "and", bitsOf(x), integer((1n << shift) - 1n)), bitsOf(float(1))));
  return apply(
    type,
    "sub",
    floatOf(apply(bits, "or", apply(bits, "shr_u", bitsOf(x), integer(shift)), bitsOf(float(whole)))),
    float(whole + bias),
  );
}

/** A load into every lane, or into one, is a single instruction. */
function loadIntoLanes({ name, args, lanes }: Operation): Expr | undefined {
  const [bits, loaded] = [Number.parseInt(name.slice(1), 10), args[args.length - 1]];
  const plain = bits < 32 ? `i32.load${bits}_` : `${name.slice(0, 3)}.load`;
  if (loaded.kind !== "operation" || (bits < 32 ? loaded.name.slice(0, -1) : loaded.name) !== plain) return undefined;
  return lanes
    ? { ...loaded, name: `v128.load${bits}_lane`, lanes, args: [loaded.args[0], args[0]] }
    : { ...loaded, name: `v128.load${bits}_splat` };
}

type Writer = (operation: Operation, write: (expr: Expr) => number) => number;

function writerFor(module: binaryen.Module, name: string): Writer {
  if (name === "select")
    return ({ args: [a, b, condition] }, write) => module.select(write(condition), write(a), write(b));
  if (/\.(pow2|exponent|significand)$/.test(name)) return ({ args }, write) => write(floatPart(name, args[0]) as Expr);
  const build = builderFor(module, name);
  if (name === "v128.const") return ({ lanes }) => build(lanes);
  if (name === "i8x16.shuffle") return ({ args, lanes }, write) => build(...args.map(write), lanes);
  if (/\.(load|store)/.test(name))
    return ({ args, offset = 0, lanes = [] }, write) => build(offset, 1, ...lanes, ...args.map(write));
  const plain: Writer = name.includes("_lane")
    ? ({ args: [vector, ...rest], lanes = [] }, write) => build(write(vector), ...lanes, ...rest.map(write))
    : ({ args }, write) => build(...args.map(write));
  if (!/\.(splat|replace_lane)$/.test(name)) return plain;
  return (operation, write) => {
    const shorter = loadIntoLanes(operation);
    return shorter ? write(shorter) : plain(operation, write);
  };
}

export function instructionWriter(module: binaryen.Module): Writer {
  const writers = new Map<string, Writer>();
  return (operation, write) => {
    if (!writers.has(operation.name)) writers.set(operation.name, writerFor(module, operation.name));
    return (writers.get(operation.name) as Writer)(operation, write);
  };
}
