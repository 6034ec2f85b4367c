// How threads share a kernel. The caller posts a job in the heap's control block; every thread, the caller
// too, then claims pieces, its own node's first, until none is left.

import { ADDRESS, type Exports, type KernelManifest, RECORD, type Services, SLOT_BYTES } from "./manifest.js";
import type { Views } from "./views.js";
import { pieceOf, workGrid } from "./vp-set.js";

export const MOST_NODES = 64;

const BASE = ADDRESS.control / 4;
const LINE = 16;

/** Indices of 32-bit words. Those that are spun on have a cache line to themselves. */
export const CONTROL = {
  job: BASE,
  mail: BASE + 1,
  program: BASE + 2,
  kernel: BASE + 3,
  record: BASE + 4,
  nodes: BASE + 5,
  cut: BASE + 6,
  pieces: BASE + 7,
  pages: BASE + 8,
  pending: BASE + LINE,
  sleepers: BASE + 2 * LINE,
  crashed: BASE + 2 * LINE + 1,
  /** For each node, the job's number and how many of its pieces are unclaimed. */
  claims: BASE + 3 * LINE,
} as const;

const FAILURES = (CONTROL.claims + MOST_NODES * LINE) / 2;
const FAILURE_SLOTS = 8;

export interface Loaded {
  readonly exports: Exports;
  readonly kernels: readonly KernelManifest[];
}

export interface Failure {
  readonly site: number;
  readonly values: readonly bigint[];
}

export function claimWord(node: number): number {
  return CONTROL.claims + node * LINE;
}

export function extentsIn(views: Views, record: number, { axes }: KernelManifest): number[] {
  return axes.map((_, axis) => Math.max(0, views.i32[(record + (RECORD.extents + axis) * SLOT_BYTES) / 4]));
}

/** Claims and runs pieces of a job until there is none to claim. */
export function work(views: Views, job: number, thread: number, scratch: number, { exports, kernels }: Loaded): void {
  const nodes = Atomics.load(views.i32, CONTROL.nodes);
  for (let step = 0; step < nodes; ) {
    const node = (thread + step) % nodes;
    const claim = Atomics.load(views.i32, claimWord(node));
    const left = claim & 0xff;
    if (claim >>> 8 !== job || left === 0) step++;
    else if (Atomics.compareExchange(views.i32, claimWord(node), claim, claim - 1) === claim) {
      // The job cannot change while a piece of it is claimed, so only now is it safe to read.
      try {
        if (views.buffer.byteLength / 65536 < views.i32[CONTROL.pages]) {
          views.memory.grow(0);
          views.refresh();
        }
        const { i32 } = views;
        const [record, pieces, kernel] = [i32[CONTROL.record] >>> 0, i32[CONTROL.pieces], kernels[i32[CONTROL.kernel]]];
        const extents = extentsIn(views, record, kernel);
        const bounds = pieceOf(
          kernel.axes,
          extents,
          workGrid(kernel, extents, nodes),
          node,
          i32[CONTROL.cut],
          pieces - left,
          pieces,
        );
        exports[`kernel${i32[CONTROL.kernel]}`](record | 0, scratch | 0, ...bounds);
      } catch {
        views.i32[CONTROL.crashed] = 1;
      }
      if (Atomics.sub(views.i32, CONTROL.pending, 1) === 1 && thread > 0) Atomics.notify(views.i32, CONTROL.pending);
    }
  }
}

/** The `fail` service of one thread, which keeps its earliest error in the control block. */
export function failureNoter(views: Views, thread: number): Services["fail"] {
  const at = FAILURES + thread * FAILURE_SLOTS;
  return (site, order, key, ...values) => {
    const { f64, i64, i32 } = views;
    if (f64[at] && (f64[at + 2] - order || f64[at + 3] - key) <= 0) return;
    f64.set([1, site, order, key], at);
    i64.set(values, at + 4);
    i32[ADDRESS.failed / 4] = 1;
  };
}

/** The earliest error that any thread has noted. All are cleared. */
export function takeFailure({ f64, i64, i32 }: Views): Failure {
  const noted = Array.from({ length: MOST_NODES }, (_, thread) => FAILURES + thread * FAILURE_SLOTS).filter(
    (at) => f64[at],
  );
  const [first] = noted.sort((a, b) => f64[a + 2] - f64[b + 2] || f64[a + 3] - f64[b + 3]);
  for (const at of noted) f64[at] = 0;
  i32[ADDRESS.failed / 4] = 0;
  return { site: f64[first + 1], values: [...i64.subarray(first + 4, first + FAILURE_SLOTS)] };
}
