// The worker threads, from the caller's side. They are started on demand and serve every program.

import type { Heap } from "./heap.js";
import { ADDRESS, type KernelManifest, SCRATCH_BYTES } from "./manifest.js";
import type { Message } from "./messages.js";
import type { Platform, Thread } from "./platform.js";
import { CONTROL, claimWord, extentsIn, type Loaded, MOST_NODES, work } from "./team.js";
import { workGrid } from "./vp-set.js";

/** A program as the pool knows it. */
export interface Shareable extends Loaded {
  readonly id: number;
  readonly code: WebAssembly.Module | string;
}

/** The nodes along each axis and in all, and the axis along which each one's share is cut into pieces. */
interface Plan {
  readonly key: string;
  readonly grid: readonly number[];
  readonly nodes: number;
  readonly cut: number;
  readonly pieces: number;
}

const MOST_PIECES = 16;
const SPINS = 20_000;

export class Pool {
  private readonly threads: Thread[] = [];
  private readonly lessons = new Map<number, Message>();
  private readonly plans = new WeakMap<KernelManifest, Plan>();
  private broken = false;

  constructor(
    private readonly heap: Heap,
    private readonly platform: Platform,
  ) {}

  /** How many threads, the caller's included, serve a program with so many nodes. */
  threadsFor(nodes: number): number {
    return this.heap.shared ? Math.min(nodes, MOST_NODES, Math.max(2, this.platform.cores)) : 1;
  }

  async prepare(nodes: number): Promise<void> {
    if (!this.platform.startsEarly) return;
    this.start(nodes);
    await Promise.all(this.threads.map((thread) => thread.ready));
  }

  forget(program: number): void {
    if (this.lessons.delete(program)) this.broadcast({ kind: "forget", program });
  }

  /** Runs a kernel on every node's share. `grains` says how many pieces its work would fill. */
  launch(program: Shareable, index: number, record: number, wantedNodes: number, grains: number): void {
    this.start(wantedNodes);
    if (!this.lessons.has(program.id)) {
      const lesson: Message = { kind: "learn", program: program.id, code: program.code, kernels: program.kernels };
      this.lessons.set(program.id, lesson);
      this.broadcast(lesson);
    }
    const { heap } = this;
    const { i32 } = heap;
    const threads = this.threadsFor(wantedNodes);
    const { grid, nodes, cut, pieces } = this.planFor(program.kernels[index], record, wantedNodes, grains);
    const job = (i32[CONTROL.job] + 1) & 0xffffff;
    i32.set([program.id, index, record, nodes, cut, pieces, heap.buffer.byteLength / 65536, threads], CONTROL.program);
    i32.set(grid, CONTROL.grid);
    Atomics.store(i32, CONTROL.pending, nodes * pieces);
    for (let node = 0; node < nodes; node++) Atomics.store(i32, claimWord(node), (job << 8) | pieces);
    this.announce(job, threads - 1);
    work(heap, job, 0, ADDRESS.scratch, program);
    for (let spins = 0; ; spins++) {
      const left = Atomics.load(i32, CONTROL.pending);
      if (left === 0) break;
      if (spins > SPINS && this.platform.canWait) Atomics.wait(i32, CONTROL.pending, left);
    }
    if (Atomics.exchange(i32, CONTROL.crashed, 0))
      throw new Error("a kernel stopped unexpectedly; this is a bug in alpc");
  }

  /** A time loop launches one kernel on the same extents again and again, so its last plan is kept. */
  private planFor(kernel: KernelManifest, record: number, wantedNodes: number, grains: number): Plan {
    const extents = extentsIn(this.heap, record, kernel);
    const key = `${extents} ${wantedNodes} ${Math.ceil(grains)}`;
    const last = this.plans.get(kernel);
    if (last?.key === key) return last;
    const grid = workGrid(kernel, extents, Math.min(wantedNodes, MOST_NODES));
    const nodes = grid.reduce((a, b) => a * b, 1);
    const wanted = Math.min(
      MOST_PIECES,
      Math.ceil(Math.min(grains, MOST_PIECES * this.threadsFor(wantedNodes)) / nodes),
    );
    const room = (axis: number): number => Math.floor(extents[axis] / grid[axis] / kernel.granule);
    const cut = kernel.cuts.find((axis) => room(axis) > 1) ?? -1;
    const plan = { key, grid, nodes, cut, pieces: cut < 0 ? 1 : Math.min(wanted, room(cut)) };
    this.plans.set(kernel, plan);
    return plan;
  }

  private announce(job: number, workers: number): void {
    const { i32 } = this.heap;
    Atomics.store(i32, CONTROL.job, job);
    if (Atomics.load(i32, CONTROL.sleepers) > 0) Atomics.notify(i32, CONTROL.job, workers);
  }

  private broadcast(message: Message): void {
    if (this.threads.length === 0) return;
    const { i32 } = this.heap;
    Atomics.add(i32, CONTROL.mail, 1);
    for (const thread of this.threads) thread.post(message);
    this.announce((i32[CONTROL.job] + 1) & 0xffffff, Infinity);
  }

  private start(nodes: number): void {
    const { heap, threads, lessons } = this;
    while (!this.broken && threads.length < this.threadsFor(nodes) - 1) {
      const scratch = heap.allocate(SCRATCH_BYTES);
      if (!scratch) return;
      try {
        const thread = this.platform.spawn();
        thread.post({
          kind: "start",
          memory: heap.memory,
          thread: threads.length + 1,
          scratch,
          mail: heap.i32[CONTROL.mail] - lessons.size,
        });
        for (const lesson of lessons.values()) thread.post(lesson);
        threads.push(thread);
      } catch {
        // The calling thread claims whatever nobody else does.
        this.broken = true;
        heap.free(scratch);
      }
    }
  }
}
