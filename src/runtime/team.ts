// How threads share a kernel. The caller posts a job in the heap's control block; every thread, the caller
// too, then claims pieces, its own node's first, until none is left.

import { ADDRESS, type Exports, type KernelManifest, RECORD, type Services, SLOT_BYTES } from "./manifest.js";
import type { Views } from "./views.js";
import { pieceOf } from "./vp-set.js";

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
  threads: BASE + 9,
  /** The nodes along each axis. */
  grid: BASE + LINE,
  pending: BASE + 2 * LINE,
  sleepers: BASE + 3 * LINE,
  crashed: BASE + 3 * LINE + 1,
  /** For each node, the job's number and how many of its pieces are unclaimed. */
  claims: BASE + 4 * LINE,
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

/** A plain loop, since the arrays that `map` gives change their kind as the engine warms up, which undoes its work. */
function countsAt({ i32 }: Views, first: number, step: number, length: number): number[] {
  const counts: number[] = [];
  for (let index = 0; index < length; index++) counts.push(Math.max(0, i32[first + index * step]));
  return counts;
}

export function extentsIn(views: Views, record: number, { axes }: KernelManifest): number[] {
  return countsAt(views, (record + RECORD.extents * SLOT_BYTES) / 4, SLOT_BYTES / 4, axes.length);
}

/** Reads the posted job, and gives what runs a piece of it, given how many of that node's are left. */
function openJob(views: Views, scratch: number, { exports, kernels }: Loaded): (node: number, left: number) => void {
  if (views.buffer.byteLength / 65536 < views.i32[CONTROL.pages]) {
    views.memory.grow(0);
    views.refresh();
  }
  const { i32 } = views;
  const [record, cut, pieces] = [i32[CONTROL.record], i32[CONTROL.cut], i32[CONTROL.pieces]];
  const [kernel, run] = [kernels[i32[CONTROL.kernel]], exports[`kernel${i32[CONTROL.kernel]}`]];
  const extents = extentsIn(views, record >>> 0, kernel);
  const grid = countsAt(views, CONTROL.grid, 1, extents.length);
  return (node, left) =>
    run(record, scratch | 0, ...pieceOf(kernel.axes, extents, grid, node, cut, pieces - left, pieces));
}

/** Claims and runs pieces of a job until there is none to claim. */
export function work(views: Views, job: number, thread: number, scratch: number, program: Loaded): void {
  const nodes = Atomics.load(views.i32, CONTROL.nodes);
  // Neighbouring nodes stay with one thread, and so in its cache from one kernel to the next.
  const own = Math.floor((thread * nodes) / Atomics.load(views.i32, CONTROL.threads));
  let runPiece: ReturnType<typeof openJob> | undefined;
  for (let step = 0; step < nodes; ) {
    const node = (own + step) % nodes;
    const claim = Atomics.load(views.i32, claimWord(node));
    const left = claim & 0xff;
    if (claim >>> 8 !== job || left === 0) step++;
    else if (Atomics.compareExchange(views.i32, claimWord(node), claim, claim - 1) === claim) {
      try {
        // The job cannot change while a piece of it is claimed, so only now is it safe to read.
        runPiece ??= openJob(views, scratch, program);
        runPiece(node, left);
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
