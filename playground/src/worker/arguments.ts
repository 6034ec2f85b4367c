// Turns a project's inputs into arguments: an expression is compiled and run, and a file is decoded.

import { AlpError, compile, type ParameterInfo, type Result } from "alpc";
import { decodeFile } from "alpc/formats";
import { type Input, inputFor, type Project } from "../project.js";
import { dimensions } from "../spelling.js";

export interface Evaluated {
  readonly parameter: ParameterInfo;
  readonly value?: Result;
  readonly remarks?: readonly string[];
  readonly fault?: string;
}

const MOST_BYTES = 2 ** 30;

/** The latest request's arguments, so that typing in the editor does not make them again. */
let recent = new Map<string, Evaluated>();

async function valueOfExpression(expression: string): Promise<Result> {
  const source = `import "std/random"; export function input() { return ${expression}\n; }`;
  const program = await compile(source, { target: "js", threads: 1, maxMemory: MOST_BYTES });
  const values = Object.values(program.run("input"));
  program.dispose();
  if (values.length !== 1) throw new Error("an input is one value; a list goes in brackets, as in [1, 2, 3]");
  return values[0];
}

async function evaluate(input: Input, parameter: ParameterInfo): Promise<Evaluated> {
  try {
    if (typeof input === "string")
      return { parameter, value: input.trim() === "" ? undefined : await valueOfExpression(input) };
    const remarks: string[] = [];
    const note = (text: string): void => void remarks.push(text);
    const bytes = new Uint8Array(await input.file.arrayBuffer());
    const value = await decodeFile(bytes, input.file.name, parameter, { key: input.part || undefined, note });
    return { parameter, value, remarks };
  } catch (error) {
    if (!(error instanceof AlpError)) return { parameter, fault: (error as Error).message };
    const [{ message, hint }] = error.diagnostics;
    return { parameter, fault: hint ? `${message}; ${hint}` : message };
  }
}

function identify(input: Input): unknown {
  return typeof input === "string" ? input : [input.file.name, input.file.size, input.file.lastModified, input.part];
}

export async function evaluateInputs(project: Project, parameters: readonly ParameterInfo[]): Promise<Evaluated[]> {
  const found = new Map<string, Evaluated>();
  for (const parameter of parameters) {
    const input = inputFor(project, parameter);
    const key = JSON.stringify([identify(input), parameter]);
    found.set(key, recent.get(key) ?? (await evaluate(input, parameter)));
  }
  recent = found;
  return [...found.values()];
}

export function describeArgument({ value, remarks = [], fault }: Evaluated): { text: string; failed: boolean } {
  const shape = typeof value === "object" ? dimensions(value.shape) : undefined;
  return { text: fault ?? [shape, ...remarks].filter(Boolean).join(" · "), failed: fault !== undefined };
}

/** The sizes and scalars that some arguments fix, under the names that `explain` has for them. */
export function sizesFrom(evaluated: readonly Evaluated[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { parameter, value } of evaluated) {
    const { name, frame, cell } = parameter;
    if (typeof value === "object")
      [...frame, ...cell].slice(0, value.shape.length).forEach((extent, axis) => {
        sizes.set(typeof extent === "string" ? extent : `${name}.${axis}`, value.shape[axis]);
      });
    else if (value !== undefined) sizes.set(name, Number(value));
  }
  return sizes;
}
