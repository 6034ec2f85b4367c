// Chooses the order in which a kernel visits its positions, so that it walks memory in order.

import { termsOf } from "../emit/actions.js";
import { followsCounter } from "../emit/costs.js";
import type { Target } from "../loop-ir.js";
import { elementStride } from "../terms/addresses.js";
import { linearIn } from "../terms/rewrite.js";
import { subterms, type Term } from "../terms/term.js";
import { tiledContraction } from "./contraction.js";
import { forEachPosition, forEachSpan, sweepSpan, type Traversal } from "./nest.js";
import { foldsInStrips, scansInStrips } from "./strips.js";
import { innermost, scanActions, type Work } from "./work.js";

/** Rows a power of two apart share a set of the cache, which holds only about this many of them. */
const TILE = { across: 512, along: 8 };

function rowByRow(work: Work): Traversal {
  const { counters, order } = work;
  // The scans of a kernel with one axis come with its actions.
  const scans = order.length > 1 ? work.scans : [];
  return {
    granule: 1,
    write: (code, ranges, actions) =>
      forEachPosition(code, counters, ranges, order.slice(0, -1), (bindings) => {
        const running = scanActions(
          scans,
          scans.map(({ initial }) => code.cell(initial, "running")),
        );
        forEachSpan(code, ranges[order[order.length - 1]], undefined, (span) =>
          sweepSpan(code, innermost(work), span, [...running, ...actions], bindings),
        );
      }),
  };
}

/** For a kernel that reads or writes some array across its rows, as a transpose does. */
function inTiles(target: Target, work: Work, roots: readonly Term[]): Traversal | undefined {
  const { counters, order } = work;
  const inner = innermost(work);
  const loads = subterms(roots, (term) => term.op !== "loop").filter((term) => term.op === "load");
  const accesses = [...loads.map((term) => ({ value: term, address: term.args[0] })), ...work.stores];
  const leaping = accesses.filter(
    ({ value, address }) =>
      linearIn(address, inner) && Math.abs(elementStride(target, value.lane, address, inner) ?? Infinity) > TILE.along,
  );
  const across = order.find((axis) =>
    leaping.some(({ value, address }) => followsCounter(target, value, address, counters[axis])),
  );
  if (across === undefined) return undefined;
  const others = order.slice(0, -1).filter((axis) => axis !== across);
  return {
    granule: TILE.across / 8,
    write: (code, ranges, actions) =>
      forEachPosition(code, counters, ranges, others, (outer) =>
        forEachSpan(code, ranges[across], TILE.across, (rows) =>
          forEachSpan(code, ranges[order[order.length - 1]], TILE.along, (span) =>
            forEachPosition(
              code,
              counters,
              ranges.with(across, rows),
              [across],
              (bindings) => sweepSpan(code, inner, span, actions, bindings, TILE.along),
              outer,
            ),
          ),
        ),
      ),
  };
}

export function chooseTraversal(target: Target, work: Work): Traversal {
  if (work.scanAxis !== undefined)
    return work.scanAxis === work.order.at(-1) ? rowByRow(work) : scansInStrips(work, work.scanAxis);
  if (work.sequential) return rowByRow(work);
  const roots = [...[...work.steps, ...work.stores].flatMap(termsOf), ...work.totals.map(({ value }) => value)];
  return (
    tiledContraction(work, roots) ??
    foldsInStrips(target, work, roots) ??
    inTiles(target, work, roots) ??
    rowByRow(work)
  );
}
