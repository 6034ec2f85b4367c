// A VP set is a frame and a layout. This file says which node owns which positions.

import type { AxisManifest, KernelManifest } from "./manifest.js";

const FEWEST_ROWS = 4;

function primeFactors(count: number): number[] {
  const factors: number[] = [];
  for (let rest = count, factor = 2; rest > 1; factor = factor * factor > rest ? rest : factor + 1)
    for (; rest % factor === 0; rest /= factor) factors.unshift(factor);
  return factors;
}

/** How many nodes lie along each axis. The earliest axis wins a tie. */
export function nodeGrid(axes: readonly AxisManifest[], extents: readonly number[], nodes: number): number[] {
  const grid = axes.map(() => 1);
  const claim = (axis: number): number =>
    axes[axis].distribute === "serial" ? -1 : Math.ceil(extents[axis] / grid[axis]) / axes[axis].weight;
  for (const factor of primeFactors(nodes)) {
    const best = grid.reduce((winner, _, axis) => (claim(axis) > claim(winner) ? axis : winner), 0);
    if (axes.length > 0 && claim(best) >= 0) grid[best] *= factor;
  }
  return grid;
}

/**
 * The grid that threads use. They share one memory, where cutting rows saves no traffic and defeats the cache's
 * prefetching, so an evenly weighted block layout is cut along its outermost axis if that is long enough.
 */
export function workGrid({ axes, cuts, granule }: KernelManifest, extents: readonly number[], nodes: number): number[] {
  const isPlain = cuts.every((axis) => axes[axis].distribute === "block" && axes[axis].weight === 1);
  const keepsRows = isPlain && extents[cuts[0]] >= nodes * Math.max(granule, FEWEST_ROWS);
  return keepsRows ? axes.map((_, axis) => (axis === cuts[0] ? nodes : 1)) : nodeGrid(axes, extents, nodes);
}

/** The length of the runs in which an axis is dealt to the nodes along it. */
export function runLength({ distribute }: AxisManifest, extent: number, nodes: number): number {
  return typeof distribute === "number" ? distribute : Math.max(1, Math.ceil(extent / nodes));
}

/**
 * One of the `pieces` of a node's share, as the first position, end and stride on each axis. A cyclic axis has
 * a run at the first position and after every stride; any other has all positions up to the end.
 */
export function pieceOf(
  axes: readonly AxisManifest[],
  extents: readonly number[],
  grid: readonly number[],
  node: number,
  cut: number,
  piece: number,
  pieces: number,
): number[] {
  const bounds: number[] = [];
  for (let axis = axes.length - 1, rest = node; axis >= 0; rest = Math.floor(rest / grid[axis--])) {
    const extent = extents[axis];
    const run = runLength(axes[axis], extent, grid[axis]);
    const isCyclic = typeof axes[axis].distribute === "number";
    const stride = isCyclic ? run * grid[axis] : 1;
    let first = Math.min(extent, (rest % grid[axis]) * run);
    let end = isCyclic ? extent : Math.min(extent, first + run);
    if (axis === cut) {
      const length = Math.ceil((end - first) / stride / pieces) * stride;
      first = Math.min(end, first + piece * length);
      end = Math.min(end, first + length);
    }
    bounds.unshift(first, end, Math.min(stride, 0x7fffffff));
  }
  return bounds;
}
