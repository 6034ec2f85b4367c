// Checks what a caller asks `explain` for.

import { refuseOption } from "../../diagnostics/report.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { highest, isFloat, lowest } from "../../ir/element.js";
import type { Func, Module } from "../../ir/operations.js";
import type { ExplainOptions } from "./explanation.js";
import { scalarInputs } from "./known-values.js";
import { MACHINES } from "./machines.js";

const NAMES: readonly (keyof ExplainOptions)[] = ["entry", "nodes", "sizes", "machine"];
export const MOST_NODES = 65_536;

function listed(what: string, names: readonly string[]): string {
  return names.length > 0 ? `its ${what} are: ${names.join(", ")}` : `it has no ${what}`;
}

function findEntry({ functions }: Module, entry: string | undefined): number {
  const names = functions.map(({ name }) => name);
  if (entry === undefined && names.length !== 1)
    refuseOption(
      names.length === 0 ? "the program has no entry point to explain" : "say which entry point to explain",
      names.length === 0 ? "export a function whose parameters all have attributes" : listed("entry points", names),
    );
  if (entry !== undefined && !names.includes(entry))
    refuseOption(
      `the program has no entry point '${String(entry)}'`,
      didYouMean(String(entry), names) ?? listed("entry points", names),
    );
  return entry === undefined ? 0 : names.indexOf(entry);
}

function checkSizes(func: Func, sizes: unknown): void {
  if (typeof sizes !== "object" || sizes === null || Array.isArray(sizes) || sizes instanceof Map)
    refuseOption("'sizes' must be an object from names to numbers");
  const inputs = scalarInputs(func);
  for (const [name, value] of Object.entries(sizes)) {
    const parameter = inputs.get(name);
    if (!parameter)
      refuseOption(
        `'${func.name}' has no size or scalar parameter '${name}'`,
        didYouMean(name, inputs.keys()) ?? listed("sizes and scalar parameters", [...inputs.keys()]),
      );
    if (typeof value !== "number") refuseOption(`'${name}' must be a number, not a value of type ${typeof value}`);
    const { element } = parameter.type;
    const isSize = func.inputs[func.body.parameters.indexOf(parameter)].role.endsWith("size");
    const [low, high] = [isSize ? 0 : Number(lowest(element)), Number(highest(element))];
    if (!isFloat(element) && !(Number.isInteger(value) && value >= low && value <= high))
      refuseOption(`'${name}' must be a whole number from ${low} to ${high}, not ${value}`);
  }
}

/** Gives the index of the entry point that is meant. */
export function checkOptions(module: Module, options: ExplainOptions): number {
  if (typeof options !== "object" || options === null) refuseOption("'explain' takes an object of options");
  for (const name of Object.keys(options))
    if (!NAMES.includes(name as keyof ExplainOptions))
      refuseOption(`'explain' has no option '${name}'`, didYouMean(name, NAMES) ?? listed("options", NAMES));
  const { entry, nodes = 1, sizes = {}, machine } = options;
  if (!Number.isInteger(nodes) || nodes < 1 || nodes > MOST_NODES)
    refuseOption(`the number of nodes must be a whole number from 1 to ${MOST_NODES}, not ${String(nodes)}`);
  if (machine !== undefined && !Object.hasOwn(MACHINES, machine))
    refuseOption(`the machine must be ${Object.keys(MACHINES).join(" or ")}, not '${String(machine)}'`);
  const index = findEntry(module, entry);
  checkSizes(module.functions[index], sizes);
  return index;
}
