// The project's targets, and whether a run meets each. A target is judged only if all that it needs was measured.

import { geometricMean } from "../harness/statistics.mjs";
import { PROBES } from "../probes/index.mjs";
import { PROGRAMS } from "../workloads/programs.mjs";
import { BEST_JS, figure, ratio } from "./ratios.mjs";

/** How much more than the algorithm a time or a memory may grow. */
const SLACK = 1.5;
/** Less memory than this, in megabytes, is lost among the engine's own. */
const MEMORY_FLOOR = 4;

const atLeast = (bound, unit = "×") => ({ text: `≥ ${bound}${unit}`, unit, holds: (x) => x >= bound, worse: -1 });
const atMost = (bound, unit = "×") => ({ text: `≤ ${bound}${unit}`, unit, holds: (x) => x <= bound, worse: 1 });

/** Each takes figures by name, and gives those to be judged. */
const each = (figures) => figures;
const mean = (figures) => ({ mean: geometricMean(Object.values(figures)) });

const ALL = PROGRAMS.map(({ name }) => name);
const ratios =
  (above, below, names = ALL) =>
  ({ rows }) =>
    Object.fromEntries(
      names.map((name) => [name, ratio(rows.find((row) => row.name === name) ?? { times: {} }, above, below)]),
    );
const probed =
  (name) =>
  ({ probes }) =>
    typeof probes[name] === "object" ? probes[name] : { [name]: probes[name] };
const growth =
  (read) =>
  ({ probes }) =>
    Object.fromEntries(
      PROBES.filter(({ group }) => group === "growth").map(({ name }) => [name, probes[name] && read(probes[name])]),
    );

export const timeGrowth = ({ small, large }) => large.time / small.time;
export const memoryGrowth = ({ small, large }) =>
  Math.max(large.megabytes, MEMORY_FLOOR) / Math.max(small.megabytes, MEMORY_FLOOR);

const PARALLEL = ["mandelbrot", "nbody", "options", "matmul"];

const TARGETS = [
  ["Speed on 2 threads over the fastest JavaScript peer: each", ratios(BEST_JS, "alpc-2"), each, atLeast(1)],
  ["Speed on 2 threads over the fastest JavaScript peer: mean", ratios(BEST_JS, "alpc-2"), mean, atLeast(4)],
  ["Time on 1 thread over `gcc -O3`: mean", ratios("alpc-1", "c"), mean, atMost(1)],
  ["Time on 1 thread over `gcc -O3`: each", ratios("alpc-1", "c"), each, atMost(2)],
  ["Time on 2 threads over tuned C: mean", ratios("alpc-2", "c-tuned"), mean, atMost(2)],
  ["Speed on 2 threads over NumPy: mean", ratios("numpy", "alpc-2"), mean, atLeast(4)],
  ["Time of `matmul` on 1 thread over TensorFlow.js", ratios("alpc-1", "tfjs", ["matmul"]), each, atMost(1)],
  [`Speed on 2 threads over 1: ${PARALLEL.join(", ")}`, ratios("alpc-1", "alpc-2", PARALLEL), each, atLeast(1.7)],
  ["Time on 16 threads over 2: each", ratios("alpc-16", "alpc-2"), each, atMost(1.3)],
  ["Time of the JS target on 1 thread over plain JavaScript: mean", ratios("alpc-js", "plain-js"), mean, atMost(1)],
  ["Time of the JS target on 2 threads over plain JavaScript: mean", ratios("alpc-js-2", "plain-js"), mean, atMost(1)],
  ["A call on 16 elements", probed("call"), each, atMost(5, " µs")],
  ["Compiling an example, with Binaryen loaded", probed("examples"), each, atMost(500, " ms")],
  ["`alpc check` from a cold start", probed("check"), each, atMost(500, " ms")],
  [
    "Ten times the elements: growth of time over that of work",
    growth((x) => timeGrowth(x) / x.work),
    each,
    atMost(SLACK),
  ],
  ["Ten times the elements: growth of peak memory", growth(memoryGrowth), each, atMost(10 * SLACK)],
  [
    "Speed on 2 threads over the fastest JavaScript peer: fft, solve, cg",
    ratios(BEST_JS, "alpc-2", ["fft", "fft-float", "solve", "cg"]),
    each,
    atLeast(1),
  ],
  ["Time on 2 threads over SciPy: fft, cg", ratios("alpc-2", "scipy", ["fft", "fft-float", "cg"]), each, atMost(2)],
  ["Compiling a call of a standard module", probed("imports"), each, atMost(2000, " ms")],
];

function verdict([measure, read, summarise, bound], results) {
  const all = Object.entries(read(results));
  const known = all.filter(([, value]) => Number.isFinite(value));
  if (known.length === 0) return [measure, bound.text, "", "not measured"];
  const judged = Object.entries(summarise(Object.fromEntries(known))).sort((a, b) => bound.worse * (b[1] - a[1]));
  const misses = judged.filter(([, value]) => !bound.holds(value));
  const show = ([name, value]) =>
    `${figure(value)}${bound.unit}${summarise === each && all.length > 1 ? ` ${name}` : ""}`;
  const shown =
    misses.length > 0 ? misses.map(show).join(", ") : `${judged.length > 1 ? "worst: " : ""}${show(judged[0])}`;
  const isComplete = known.length === all.length;
  if (misses.length > 0 && (isComplete || summarise === each)) return [measure, bound.text, shown, "**missed**"];
  return [measure, bound.text, shown, isComplete ? "met" : `only ${known.length} of ${all.length} measured`];
}

/** Rows of measure, target, figures and verdict. */
export function verdicts(results) {
  return TARGETS.map((target) => verdict(target, results));
}
