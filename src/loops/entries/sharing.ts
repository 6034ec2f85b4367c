// Kernels that differ only in their operands and places share one copy of their code, the host's part included:
// those of a function that is expanded more than once, and in a very long program all, whatever their constants.
// That keeps compile time and the entry point's size in hand.

import { allOps, mapOperands, operandsOf, regionsOf } from "../../ir/fields.js";
import { formatType, type Namer, operationKey } from "../../ir/format.js";
import { domainOf } from "../../ir/kernel-rules.js";
import type { Op, Region } from "../../ir/operations.js";
import { definition, isArray, loopExtents, rankOf, type Value, type Variable, variable } from "../../ir/types.js";
import { RECORD } from "../../runtime/manifest.js";
import { type KernelResults, writeKernel } from "../kernels/kernel.js";
import type { Target } from "../loop-ir.js";
import { type Lane, laneOf } from "../terms/lanes.js";
import { Host, readSlot, type Sharing, writeSlot } from "../unit/host.js";
import type { Form } from "../unit/unit.js";

/** The functions for which a constant operand gives no better code than a variable one. */
const INDIFFERENT = ["add", "sub", "mul", "divide", "eq", "ne", "lt", "le", "gt", "ge", "min", "max"];

function isIndifferent(op: Op): boolean {
  if (op.kind === "get" || op.kind === "send") return rankOf(op.shape) === 0;
  return op.kind === "map" && INDIFFERENT.includes(op.fn);
}

function laneFor(value: Value): Lane {
  return isArray(value) ? "i32" : laneOf(value.type.element);
}

/** The body with a variable for each constant that need not be one, and the constants by their variables. */
function abstractConstants(body: Region): { general: Region; constants: Map<Value, Value> } {
  const constants = new Map<Value, Value>();
  const abstract = (value: Value): Value => {
    if (value.kind !== "constant") return value;
    const standIn = variable(value.type);
    constants.set(standIn, value);
    return standIn;
  };
  const ops = body.ops.map((op) => (isIndifferent(op) ? mapOperands(op, abstract) : op));
  return { general: { ...body, ops }, constants };
}

/** A text that is equal for kernels of one form, and the kernel's inputs in the order of that text. */
function formOf(body: Region, spare: readonly Value[]): { text: string; inputs: Value[] } {
  const numbers = new Map<Value, number>();
  const nameOf: Namer = (value) => {
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return `%${numbers.get(value)}`;
  };
  const declare = (value: Value): string =>
    `${value.kind === "variable" ? nameOf(value) : value.key}:${formatType(value.type, nameOf)}`;
  const describe = (op: Op): string =>
    `${op.results.map(declare)}=${operationKey(op.kind === "check" ? { ...op, message: "", hint: "" } : op, nameOf)} ${operandsOf(op).map(declare)} ${regionsOf(op).map(describeRegion)}`;
  const describeRegion = ({ parameters, ops, yields }: Region): string =>
    `{${parameters.map(declare)};${ops.map(describe)};${yields.map(declare)}}`;
  const text = describeRegion(body);
  const ops = allOps(body);
  const own = new Set<Value>(
    ops.flatMap((op) => [...op.results, ...regionsOf(op).flatMap((region) => region.parameters)]),
  );
  const inputs = [...numbers.keys()].filter((value) => !own.has(value));
  // Elements of tables are folded into the code.
  const traits = inputs.map((value) => (definition(value)?.kind === "table" ? value.key : "") + spare.includes(value));
  return { text: text + traits, inputs };
}

function checksOf(body: Region): Op<"check">[] {
  return allOps(body).filter((op) => op.kind === "check");
}

export function chooseSharing(body: Region, target: Target): Sharing {
  const ops = allOps(body);
  if (ops.length > target.longFunction) return "all";
  const byPlace = new Map<string, Region[]>();
  for (const { body, at } of ops.filter((op) => op.kind === "kernel")) {
    const place = `${at?.file}:${at?.line}:${at?.column} ${body.ops.length}`;
    if (at?.caller) byPlace.set(place, [...(byPlace.get(place) ?? []), body]);
  }
  return new Set([...byPlace.values()].filter((copies) => copies.length > 1).flat());
}

export function isShared({ sharing }: Host, body: Region): boolean {
  const isLong = (op: Op): boolean => op.kind === "send" || loopExtents(domainOf(op)).length > 0;
  return (sharing === "all" || sharing.has(body)) && body.ops.some(isLong);
}

export function writeSharedKernel(host: Host, body: Region, spare: readonly Value[]): KernelResults {
  const { unit, code, record } = host;
  const { general, constants } =
    host.sharing === "all" ? abstractConstants(body) : { general: body, constants: new Map<Value, Value>() };
  const { text, inputs } = formOf(general, spare);
  const args = inputs.map((input) => host.term(constants.get(input) ?? input));
  const key = text + args.map((arg) => Number(arg.bound !== undefined));
  if (!unit.forms.has(key)) {
    const callee = new Host(unit, host.at);
    inputs.forEach(
      (input, index) =>
        void callee.bind(
          input,
          callee.code.parameter(laneFor(input), (input as Variable).name ?? "", args[index].bound && true),
        ),
    );
    for (const place of [undefined, ...checksOf(general)])
      callee.sites.set(place, callee.code.parameter("i32", "site"));
    const { terms, consumed } = writeKernel(callee, general, spare);
    terms.forEach((term, slot) => void writeSlot(callee.code, callee.record, RECORD.free + slot, term));
    unit.recordSlots = Math.max(unit.recordSlots, RECORD.free + terms.length);
    const name = `shared${unit.forms.size}`;
    unit.functions.push(callee.code.finish(name, "host", ""));
    unit.forms.set(key, { name, consumed: consumed.map((array) => inputs.indexOf(array)) });
  }
  const { name, consumed } = unit.forms.get(key) as Form;
  code.invoke(name, [record, ...args, ...[undefined, ...checksOf(body)].map((place) => host.site(place))]);
  return {
    terms: body.yields.map((value, slot) => readSlot(code, laneFor(value), record, RECORD.free + slot)),
    consumed: consumed.map((index) => inputs[index]),
  };
}
