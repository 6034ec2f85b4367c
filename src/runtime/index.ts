// The runtime's entry point. One heap and one pool serve every program that is loaded through this copy of it.

import { didYouMean } from "../diagnostics/suggest.js";
import { type AlpArray, type Argument, ArgumentFault, type ResidentArray, type ScalarValue } from "./arrays.js";
import { inspect } from "./conversion.js";
import { elementOfDtype } from "./elements.js";
import { Heap } from "./heap.js";
import { Instance, type Settings } from "./instance.js";
import type { Exports, Manifest } from "./manifest.js";
import { type Factory, importsOf } from "./messages.js";
import { detectPlatform, type Platform } from "./platform.js";
import { Pool } from "./pool.js";
import { bindInputs, byPosition, describeEntry, type EntryInfo, parametersOf } from "./signature.js";
import { ARRAY_TYPES, type Dtype } from "./views.js";

export { AlpError } from "../diagnostics/diagnostic.js";
export { decodeBase64 } from "./base64.js";

export type Result = ScalarValue | AlpArray;

export interface LoadOptions {
  /** How many nodes share the work. The default is the machine's number of cores. */
  readonly threads?: number;
  /** The most bytes that one call may hold at once. */
  readonly maxMemory?: number;
}

/** Each takes its arguments by position, and gives its result, or an array of them if there are several. */
export type Functions<R> = Record<string, (...args: (Argument | undefined)[]) => R | R[]>;

export interface Runnable {
  readonly entries: readonly EntryInfo[];
  readonly functions: Functions<Result>;
  /** The same functions, whose array results stay in the runtime's memory. */
  readonly resident: Functions<ScalarValue | ResidentArray>;
  /** How many threads, the caller's included, run its kernels. */
  readonly threads: number;
  run(entry: string, args?: Readonly<Record<string, Argument | undefined>>): Record<string, Result>;
  /** Copies an array into the runtime's memory. The default type is that of a typed array, or else `float64`. */
  upload(value: Argument, dtype?: Dtype): ResidentArray;
  /** Optional: an idle program never keeps the process alive. Its resident arrays stay valid. */
  dispose(): void;
}

/** WebAssembly, with the offset of its memory's flags, or JavaScript. */
export type Code = { readonly wasm: Uint8Array<ArrayBuffer>; readonly memoryFlags: number } | Factory;

interface Engine {
  readonly platform: Platform;
  readonly heap: Heap;
  readonly pool: Pool;
  readonly forgotten: FinalizationRegistry<number>;
}

const GRAIN = 15_000;
const SHARED_FLAG = 2;

let engine: Promise<Engine> | undefined;
let programsLoaded = 0;

export function sharedEngine(): Promise<Engine> {
  engine ??= detectPlatform().then((platform) => {
    const heap = new Heap(platform.canShare);
    const pool = new Pool(heap, platform);
    return { platform, heap, pool, forgotten: new FinalizationRegistry<number>((id) => pool.forget(id)) };
  });
  return engine;
}

function dtypeOf(value: Argument, data: unknown): Dtype {
  const own = (value as Partial<AlpArray>)?.dtype;
  if (own && Object.hasOwn(ARRAY_TYPES, own)) return own;
  const typed = (Object.keys(ARRAY_TYPES) as Dtype[]).findLast((dtype) => data instanceof ARRAY_TYPES[dtype]);
  const first = (data as unknown[] | undefined)?.[0];
  return typed ?? (typeof first === "boolean" ? "bool" : typeof first === "bigint" ? "int64" : "float64");
}

function expose(manifest: Manifest, instance: Instance, threads: number, forget: () => void): Runnable {
  const { entries } = manifest;
  const parameters = entries.map(parametersOf);
  let disposed = false;
  const call = (index: number, args: readonly unknown[] | (() => unknown[]), keepsResults: boolean): unknown[] => {
    const entry = entries[index];
    return instance.transaction(entry.site, () => {
      if (disposed) throw new ArgumentFault("this program has been disposed");
      return instance.call(
        index,
        bindInputs(entry, parameters[index], typeof args === "function" ? args() : args),
        keepsResults,
      );
    });
  };
  const functions = <R>(keepsResults: boolean): Functions<R> => {
    const callers = entries.map(({ name }, index) => {
      const caller = (...args: unknown[]): unknown => {
        const results = call(index, args, keepsResults);
        return results.length === 1 ? results[0] : results;
      };
      return [name, caller];
    });
    return Object.setPrototypeOf(Object.fromEntries(callers), null);
  };
  return {
    entries: entries.map(describeEntry),
    functions: functions(false),
    resident: functions(true),
    threads,
    run(name, args = {}) {
      const names = entries.map((entry) => entry.name);
      const index = names.indexOf(name);
      if (index < 0)
        instance.refuse(
          0,
          new ArgumentFault(
            `there is no entry point '${String(name)}'`,
            didYouMean(String(name), names) ?? `the program has ${names.join(", ") || "none"}`,
          ),
        );
      const results = call(index, () => byPosition(entries[index], parameters[index], args), false);
      return Object.fromEntries(entries[index].outputs.map((output, at) => [output.name, results[at] as Result]));
    },
    upload: (value, dtype) =>
      instance.transaction(0, () => {
        const given = inspect(value, "the uploaded value");
        const chosen = dtype ?? dtypeOf(value, given.data);
        const dtypes = Object.keys(ARRAY_TYPES);
        if (!dtypes.includes(chosen))
          throw new ArgumentFault(`there is no dtype '${String(chosen)}'`, `they are ${dtypes.join(", ")}`);
        return instance.keep(instance.store(given, elementOfDtype(chosen), "the uploaded value"), 0);
      }),
    dispose() {
      disposed = true;
      forget();
    },
  };
}

export async function instantiate(
  manifest: Manifest,
  code: Code,
  options: LoadOptions & Partial<Settings> = {},
): Promise<Runnable> {
  const { platform, heap, pool, forgotten } = await sharedEngine();
  const { threads = platform.cores, maxMemory = Infinity, grain = GRAIN } = options;
  const instance = new Instance(manifest, heap, pool, { threads, maxMemory, grain });
  if (!Number.isInteger(threads) || threads < 1)
    instance.refuse(0, new ArgumentFault(`'threads' must be a whole number from 1 up, not ${String(threads)}`));
  if (typeof maxMemory !== "number" || !(maxMemory > 0))
    instance.refuse(0, new ArgumentFault(`'maxMemory' must be a positive number of bytes, not ${String(maxMemory)}`));
  const common = { id: ++programsLoaded, kernels: manifest.kernels };
  if (typeof code === "function")
    instance.program = { ...common, code: String(code), exports: code(heap, instance.services()) };
  else {
    const bytes = heap.shared
      ? code.wasm
      : code.wasm.with(code.memoryFlags, code.wasm[code.memoryFlags] & ~SHARED_FLAG);
    const loaded = await WebAssembly.instantiate(bytes, importsOf(heap, instance.services()));
    instance.program = { ...common, code: loaded.module, exports: loaded.instance.exports as Exports };
  }
  await pool.prepare(threads);
  forgotten.register(instance, common.id);
  return expose(manifest, instance, pool.threadsFor(threads), () => pool.forget(common.id));
}
