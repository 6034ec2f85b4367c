// A scan along a kernel's only axis, in blocks. A first pass finds what each block adds, and so what each starts
// from. If grouping cannot matter and one thread does it all, each block just starts where the last one ended.

import { range } from "../../ir/layout.js";
import type { Action } from "../emit/actions.js";
import type { Code } from "../emit/code.js";
import { sweep } from "../emit/sweep.js";
import { add, and, apply, le, lt, max, mul, not, select, sub } from "../terms/build.js";
import { int, type Term, truth } from "../terms/term.js";
import { type Host, readSlot, writeSlot } from "../unit/host.js";
import { type Blocks, isWorthSharing, launchBlocks, MOST_BLOCKS, type Range, threadCount } from "../unit/launch.js";
import { isInexact } from "./combining.js";
import { scanActions, totalActions, type Work } from "./work.js";

export interface Carries {
  /** Whether the blocks may run at once. */
  readonly shared: Term;
  open(code: Code, block: Term): { readonly actions: Action[]; close(): void };
}

export function prepareCarries(
  host: Host,
  { scans, counters, partition }: Work,
  blocks: Blocks,
  rangesOf: (code: Code, block: Term) => Range[],
): Carries {
  const { count, time } = blocks;
  const [carries, restarts] = [0, 1].map(() => host.reserve(scans.length * (MOST_BLOCKS + 1)));
  const slot = (block: Term, index: number): Term => add(mul(block, scans.length), index);
  const shared = host.code.let(and(lt(1, count), and(lt(1, threadCount(host)), isWorthSharing(host, time))), "shared");
  const twoPasses = scans.some(({ combine, value }) => isInexact(combine, value.lane)) ? lt(1, count) : shared;

  /** Only what follows a block's last restart matters to the next block. */
  const sumBlock = (code: Code, block: Term): void => {
    const [[counter], [{ first, end }]] = [counters, rangesOf(code, block)];
    const cells = scans.map(({ initial }) => code.cell(initial, "running"));
    const sums = totalActions(scans, cells);
    for (const restart of new Set(scans.map((scan) => scan.restart))) {
      const last = code.cell(int(-1), "lastRestart");
      if (restart !== truth(false))
        sweep(code, counter, first, end, [
          { kind: "accumulate", cell: last, combine: "max", value: select(restart, counter, -1) },
        ]);
      const own = range(scans.length).filter((index) => scans[index].restart === restart);
      sweep(
        code,
        counter,
        code.let(max(first, code.read(last)), "", true),
        end,
        own.map((index) => sums[index]),
      );
      for (const index of own) writeSlot(code, restarts, slot(block, index), le(0, code.read(last)));
    }
    cells.forEach((cell, index) => void writeSlot(code, carries, slot(add(block, 1), index), code.read(cell)));
  };
  const carryOver = (code: Code, block: Term): void =>
    scans.forEach(({ combine, initial }, index) => {
      const [before, own] = [block, add(block, 1)].map((each) =>
        readSlot(code, initial.lane, carries, slot(each, index)),
      );
      const restarted = readSlot(code, "bool", restarts, slot(block, index));
      writeSlot(code, carries, slot(add(block, 1), index), select(restarted, own, apply(combine, before, own)));
    });

  scans.forEach(({ initial }, index) => void writeSlot(host.code, carries, slot(int(0), index), initial));
  const summed = partition ? count : sub(count, 1);
  host.code.when(twoPasses, () => {
    launchBlocks(host, { ...blocks, count: summed, shared }, sumBlock);
    host.code.count("block", 0, summed, (block) => carryOver(host.code, block));
  });
  const isApart = partition?.isApart(readSlot(host.code, "i32", carries, slot(count, partition.scan))) ?? truth(true);
  return {
    shared: and(shared, isApart),
    open(code, block) {
      const cells = scans.map(({ initial }, index) =>
        code.cell(readSlot(code, initial.lane, carries, slot(block, index)), "running"),
      );
      const handOn = (): void =>
        cells.forEach((cell, index) => void writeSlot(code, carries, slot(add(block, 1), index), code.read(cell)));
      return { actions: scanActions(scans, cells), close: () => code.when(not(twoPasses), handOn) };
    },
  };
}
