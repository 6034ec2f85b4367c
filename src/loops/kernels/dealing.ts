// Deals a kernel's positions to threads. Where positions are independent, the layout decides. Where they are
// combined, they go in blocks that depend only on the sizes, so that every thread count gives the same bits.

import { range } from "../../ir/layout.js";
import { ADDRESS, type AxisManifest } from "../../runtime/manifest.js";
import { type Action, mapActions, perform } from "../emit/actions.js";
import type { Code } from "../emit/code.js";
import { add, all, apply, convert, disjuncts, div, divide, lt, max, min, mod, mul, not, or } from "../terms/build.js";
import { substitution } from "../terms/rewrite.js";
import { int, isClosed, type Term, truth } from "../terms/term.js";
import { type Host, readSlot, writeSlot } from "../unit/host.js";
import { launch, launchBlocks, MOST_BLOCKS, partOf, type Range } from "../unit/launch.js";
import { allocateBins, mostBlocksWithBins } from "./bins.js";
import { prepareCarries } from "./carries.js";
import { flattened } from "./flattening.js";
import { chooseTraversal } from "./traversals.js";
import { timeOf, totalActions, USABLE_SCRATCH, type Work } from "./work.js";

/** Blocks of the innermost axis are whole vectors. */
const ALIGNMENT = 16;

/** The stores, given a pointer for each of the bins. */
function storesInto({ stores, bins, waste }: Work, pointers: readonly Term[], scratch: Term): Action[] {
  const own = bins.map((each, index) => [each.own, pointers[index]] as const);
  return mapActions(stores, substitution([...own, [waste, add(scratch, USABLE_SCRATCH)]]));
}

function runByLayout(host: Host, work: Work, time: Term): void {
  const {
    domain: { frame, layout },
    purpose,
    extents,
    order,
    scanAxis,
  } = work;
  const traversal = chooseTraversal(host.unit.target, work);
  const axes = [...layout.grid, ...range(extents.length).slice(frame.length)];
  const dealt = (axis: number): AxisManifest => {
    if (axis === scanAxis || (axis >= frame.length && frame.length > 0)) return { distribute: "serial", weight: 1 };
    return { distribute: layout.distribute[axis] ?? "block", weight: layout.weight[axis] ?? 1 };
  };
  const cuts = order.filter((axis) => dealt(axis).distribute !== "serial").map((axis) => axes.indexOf(axis));
  const spec = {
    purpose,
    time,
    cuts,
    granule: traversal.granule,
    axes: axes.map(dealt),
    extents: axes.map((axis) => extents[axis]),
  };
  launch(host, spec, (code, ranges, scratch) =>
    traversal.write(
      code,
      extents.map((_, axis) => ranges[axes.indexOf(axis)]),
      [...work.steps, ...work.stores],
      scratch,
    ),
  );
}

/** A power of two, which every usual number of threads divides. */
function countBlocks(host: Host, work: Work, time: Term): Term {
  if (work.sequential && !work.partition) return int(1);
  const wanted = min(divide(time, host.unit.target.blockTime), mostBlocksWithBins(host, work));
  return host.code.let(
    convert(apply("pow2", apply("exponent", min(max(wanted, 1), MOST_BLOCKS))), "i32"),
    "blocks",
    true,
  );
}

/** Blocks cut the outermost axis, and the innermost too if the outermost is short. A scan's lines stay whole. */
function rangesOfBlock(code: Code, { extents, order, scanAxis }: Work, block: Term, count: Term): Range[] {
  const ranges = extents.map((end): Range => ({ first: int(0), end }));
  const axes = order.length === 1 ? order : order.filter((axis) => axis !== scanAxis);
  const [outer, inner] = [axes[0], axes[axes.length - 1]];
  const multiple = (axis: number): number =>
    axis === order[order.length - 1] ? Math.min(ALIGNMENT, code.target.blockTime) : 1;
  if (count.op === "constant") return ranges;
  if (outer === inner) return ranges.with(outer, partOf(code, extents[outer], block, count, multiple(outer)));
  const across = max(div(count, extents[outer]), 1);
  return ranges
    .with(outer, partOf(code, extents[outer], div(block, across), div(count, across)))
    .with(inner, partOf(code, extents[inner], mod(block, across), across, multiple(inner)));
}

function runInBlocks(host: Host, work: Work, time: Term, keep: (index: number, partial: Term) => void): void {
  const { purpose, totals } = work;
  const count = countBlocks(host, work, time);
  const rangesOf = (code: Code, block: Term): Range[] => rangesOfBlock(code, work, block, count);
  const partials = host.reserve(totals.length * MOST_BLOCKS);
  const slot = (block: Term, index: number): Term => add(mul(block, totals.length), index);
  const carries =
    work.scans.length > 0 && work.order.length === 1
      ? prepareCarries(host, work, { purpose, count, time }, rangesOf)
      : undefined;
  const bins = work.bins.map((each) => allocateBins(host, each, count));
  const traversal = chooseTraversal(host.unit.target, work);

  launchBlocks(host, { purpose, count, time, shared: carries?.shared }, (code, block, scratch) => {
    const cells = totals.map(({ initial }) => code.cell(initial, "total"));
    const stores = storesInto(
      work,
      bins.map((each) => each.open(code, block)),
      scratch,
    );
    const scanning = carries?.open(code, block);
    traversal.write(
      code,
      rangesOf(code, block),
      [...(scanning?.actions ?? []), ...work.steps, ...totalActions(totals, cells), ...stores],
      scratch,
    );
    scanning?.close();
    cells.forEach((cell, index) => void writeSlot(code, partials, slot(block, index), code.read(cell)));
  });
  for (const each of bins) each.merge();
  if (totals.length > 0)
    host.code.count("block", 0, count, (block) =>
      totals.forEach(
        ({ initial }, index) => void keep(index, readSlot(host.code, initial.lane, partials, slot(block, index))),
      ),
    );
}

/** False if a kernel only makes checks, and the host has masked them all. */
function mayMatter({ steps, totals, stores }: Work): Term {
  const mayFail = (step: Action): Term =>
    step.kind === "check" ? all(disjuncts(step.holds).filter(isClosed).map(not)) : truth(true);
  return totals.length + stores.length > 0 ? truth(true) : steps.map(mayFail).reduce(or);
}

/** Runs a kernel's work, and gives its totals. */
export function runWork(host: Host, given: Work): Term[] {
  const { code } = host;
  const work = flattened(given);
  const { totals, steps, stores, extents } = work;
  const cells = totals.map(({ initial }) => code.cell(initial, "total"));
  const keep = (index: number, partial: Term): void =>
    code.write(cells[index], apply(totals[index].combine, code.read(cells[index]), partial));
  if (extents.length === 0) {
    const direct = storesInto(
      work,
      work.bins.map(({ target }) => target),
      int(ADDRESS.scratch),
    );
    perform(code, [...steps, ...totalActions(totals, cells), ...direct]);
  } else if (steps.length + totals.length + stores.length > 0)
    code.when(all([...given.extents.map((extent) => lt(0, extent)), mayMatter(work)]), () => {
      const time = timeOf(host.unit.target, work);
      const combines =
        totals.length > 0 || work.bins.length > 0 || work.sequential || (work.scans.length > 0 && extents.length === 1);
      if (combines) runInBlocks(host, work, time, keep);
      else runByLayout(host, work, time);
    });
  return cells.map((cell) => code.read(cell));
}
