// One loaded program: the services that its code imports, and the life of a call.

import { AlpError, type Diagnostic, type Note } from "../diagnostics/diagnostic.js";
import { ArgumentFault, copyOut, ResidentArray, type ScalarValue, type Stored, viewOf, volumeOf } from "./arrays.js";
import { decodeBase64 } from "./base64.js";
import { convertInto, convertScalar, type Given } from "./conversion.js";
import { type Element, elementNamed } from "./elements.js";
import { HEAP_LIMIT, type Heap } from "./heap.js";
import { type EntryManifest, type Manifest, RECORD, type Services, type Site, SLOT_BYTES } from "./manifest.js";
import type { Pool, Shareable } from "./pool.js";
import type { Bound } from "./signature.js";
import { failureNoter, takeFailure } from "./team.js";

export interface Settings {
  readonly threads: number;
  readonly maxMemory: number;
  /** The least work, in rough nanoseconds, that is worth handing to the pool. */
  readonly grain: number;
}

/** Even one thread cuts a long kernel into pieces, since an engine switches to its best code only between calls. */
const LONE_GRAIN = 2_000_000;

function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["bytes", "KiB", "MiB", "GiB"][power]}`;
}

export class Instance {
  /** Set once the code is instantiated with `services`. */
  program!: Shareable;
  /** The bytes of each block that the current call has allocated and not freed. */
  private readonly blocks = new Map<number, number>();
  private bytesInCall = 0;
  private entrySite = 0;
  private readonly tables: Uint8Array[] = [];

  constructor(
    private readonly manifest: Manifest,
    private readonly heap: Heap,
    private readonly pool: Pool,
    private readonly settings: Settings,
  ) {}

  services(): Services {
    const { heap, manifest, settings } = this;
    return {
      allocate: (count, elementBytes, site) => this.allocate(count, elementBytes, site) | 0,
      release: (pointer) => this.release(pointer >>> 0),
      table: (index) => {
        this.tables[index] ??= decodeBase64(manifest.tables[index]);
        const pointer = this.allocate(this.tables[index].length, 1, this.entrySite);
        heap.u8.set(this.tables[index], pointer);
        return pointer | 0;
      },
      launch: (kernel, record, work) =>
        this.pool.launch(this.program, kernel, record >>> 0, settings.threads, work / settings.grain),
      fail: failureNoter(heap, 0),
      raise: () => {
        const { site, values } = takeFailure(heap);
        const { message, unsigned = [] } = manifest.sites[site];
        const show = (text: string, slot: number): string =>
          slot < unsigned.length ? String(unsigned[slot] ? BigInt.asUintN(64, values[slot]) : values[slot]) : text;
        throw this.errorAt(site, { message: message.replace(/\{(\d)\}/g, show) });
      },
    };
  }

  errorAt(site: number, changes: Partial<Diagnostic>): AlpError {
    const withExcerpt = ({ excerpt, ...place }: NonNullable<Site["notes"]>[number]): Note =>
      excerpt === undefined ? place : { ...place, excerpt: this.manifest.lines[excerpt] };
    const { notes, unsigned: _, ...own } = this.manifest.sites[site];
    const { hint, ...diagnostic } = {
      ...own,
      ...withExcerpt(own),
      ...(notes && { notes: notes.map(withExcerpt) }),
      ...changes,
    } as Diagnostic;
    return new AlpError("run", [hint ? { ...diagnostic, hint } : diagnostic]);
  }

  refuse(site: number, error: unknown): never {
    throw error instanceof ArgumentFault
      ? this.errorAt(site, { code: "argument", message: error.message, hint: error.hint })
      : error;
  }

  /** Runs something that allocates. If it throws, all that it allocated is freed. */
  transaction<T>(site: number, attempt: () => T): T {
    this.entrySite = site;
    try {
      return attempt();
    } catch (error) {
      for (const pointer of this.blocks.keys()) this.heap.free(pointer);
      return this.refuse(site, error);
    } finally {
      this.blocks.clear();
      this.bytesInCall = 0;
    }
  }

  store(given: Given, element: Element, subject: string): Stored {
    const { heap } = this;
    const { shape, resident, data } = given;
    const stored = {
      heap,
      element,
      shape,
      pointer: this.allocate(volumeOf(shape), element.Array.BYTES_PER_ELEMENT, this.entrySite),
    };
    if (resident || data) convertInto(viewOf(stored), given, element, subject);
    else heap.u8.fill(0, stored.pointer, stored.pointer + volumeOf(shape) * element.Array.BYTES_PER_ELEMENT);
    return stored;
  }

  keep(stored: Stored, site: number): ResidentArray {
    return new ResidentArray(stored, (fault) => this.refuse(site, fault));
  }

  /** Calls an entry point, within a transaction. */
  call(index: number, bound: readonly Bound[], keepsResults: boolean): unknown[] {
    const { heap, settings } = this;
    const entry = this.manifest.entries[index];
    const record = this.allocate(this.manifest.recordSlots, SLOT_BYTES, entry.site);
    const threads = this.pool.threadsFor(settings.threads);
    heap.i32[(record + RECORD.threads * SLOT_BYTES) / 4] = threads;
    heap.f64[record / SLOT_BYTES + RECORD.grain] = threads > 1 ? settings.grain : LONE_GRAIN;
    const lent: number[] = [];
    const counts: number[] = [];
    try {
      entry.inputs.forEach(({ name, element: type }, input) => {
        const [given, element, slot] = [bound[input], elementNamed(type), record + (RECORD.free + input) * SLOT_BYTES];
        const subject = `the argument '${name}'`;
        if (typeof given === "number" || given.shape.length === 0) {
          const scalar =
            typeof given === "number" ? given : (given.resident ? viewOf(given.resident) : (given.data ?? [0]))[0];
          this.writeSlot(slot, element, convertScalar(scalar, element, subject));
          return;
        }
        const pointer =
          given.resident?.element === element ? given.resident.pointer : this.store(given, element, subject).pointer;
        if (pointer === given.resident?.pointer) {
          lent.unshift(pointer);
          counts.unshift(heap.references(pointer));
          heap.setReferences(pointer, counts[0] + 1);
        }
        heap.i32[slot / 4] = pointer;
      });
      this.program.exports[`entry${index}`](record | 0);
    } catch (error) {
      lent.forEach((pointer, at) => void heap.setReferences(pointer, counts[at]));
      throw error;
    }
    const results = this.collect(entry, record, keepsResults);
    this.release(record);
    return results;
  }

  private collect({ outputs, site }: EntryManifest, record: number, keepsResults: boolean): unknown[] {
    const { heap } = this;
    let slot = record / SLOT_BYTES + RECORD.free;
    return outputs.map(({ element: type, extents }) => {
      const [element, own] = [elementNamed(type), slot++];
      if (extents.length === 0) return this.readSlot(own * SLOT_BYTES, element);
      const stored = {
        heap,
        element,
        pointer: heap.i32[own * 2] >>> 0,
        shape: extents.map(() => Math.max(0, heap.i32[slot++ * 2])),
      };
      if (keepsResults) return this.keep(stored, site);
      const result = copyOut(stored);
      this.release(stored.pointer);
      return result;
    });
  }

  /** A slot holds an integer of up to 32 bits as 32 bits. */
  private writeSlot(slot: number, { name, isBig }: Element, value: ScalarValue): void {
    const { heap } = this;
    if (isBig) heap.i64[slot / 8] = value as bigint;
    else if (name === "f64") heap.f64[slot / 8] = value as number;
    else (name === "f32" ? heap.f32 : heap.i32)[slot / 4] = value as number;
  }

  private readSlot(slot: number, { name, isBig, low }: Element): ScalarValue {
    const { heap } = this;
    if (isBig) return low < 0 ? heap.i64[slot / 8] : BigInt.asUintN(64, heap.i64[slot / 8]);
    if (name[0] === "f") return name === "f64" ? heap.f64[slot / 8] : heap.f32[slot / 4];
    const word = heap.i32[slot / 4];
    return name === "bool" ? word !== 0 : low < 0 ? word : word >>> 0;
  }

  private allocate(count: number, elementBytes: number, site: number): number {
    const bytes = count * elementBytes;
    const { maxMemory } = this.settings;
    const pointer = count < 2 ** 31 && this.bytesInCall + bytes <= maxMemory ? this.heap.allocate(bytes) : 0;
    if (!pointer) {
      const limit = maxMemory < HEAP_LIMIT ? `maxMemory, ${formatBytes(maxMemory)}` : "4 GiB";
      const message =
        count < 2 ** 31 || bytes > HEAP_LIMIT
          ? `out of memory: an array of ${count} elements takes ${formatBytes(bytes)}, ${formatBytes(maxMemory < HEAP_LIMIT ? this.bytesInCall : this.heap.used)} is in use, and the limit is ${limit}`
          : `an array of ${count} elements is over the limit of 2147483647`;
      throw this.errorAt(site, { code: "memory", message, hint: undefined });
    }
    this.blocks.set(pointer, bytes);
    this.bytesInCall += bytes;
    return pointer;
  }

  private release(pointer: number): void {
    if (!this.heap.release(pointer)) return;
    this.bytesInCall -= this.blocks.get(pointer) ?? 0;
    this.blocks.delete(pointer);
  }
}
