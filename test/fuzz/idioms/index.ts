// What real programs are made of, and what the optimiser therefore treats specially, with random variations.

import { mathUnderMask, tableLookUp } from "./pointwise.js";
import { product } from "./products.js";
import { independentRows } from "./rows.js";
import { expansion, pack, scansAlongAxes, segmentedScan, split } from "./scans.js";
import { shiftedTwice, stencil } from "./stencils.js";
import { computedGather, convolution } from "./subscripts.js";
import { elementUpdates, rowLoop } from "./updates.js";

const IDIOMS = [
  ...[tableLookUp, mathUnderMask, product],
  ...[pack, split, expansion, segmentedScan, scansAlongAxes],
  ...[stencil, stencil, shiftedTwice, convolution, computedGather],
  ...[rowLoop, independentRows, elementUpdates],
];

export function idiom(g) {
  return g.tape.pick(IDIOMS)(g);
}
