// Rough costs, in instructions, that decide whether a loop uses vectors, how wide they are, and whether it is
// worth the pool.

import { isFloat } from "../../ir/element.js";
import type { Target } from "../loop-ir.js";
import { inlineRoutine } from "../math/routines.js";
import { elementStride } from "../terms/addresses.js";
import { add, convert, mul } from "../terms/build.js";
import { bytesOf, VECTOR_BYTES } from "../terms/lanes.js";
import { linearIn } from "../terms/rewrite.js";
import { constant, dependsOn, isClosed, subterms, type Term } from "../terms/term.js";
import { type Action, termsOf } from "./actions.js";
import { foldParts, isFold } from "./loop-parts.js";
import { isVectorOperation } from "./vector-instructions.js";
import { canCombine } from "./vector-totals.js";

const WEIGHTS: Partial<Record<Term["op"], number>> = {
  call: 30,
  div: 10,
  mod: 12,
  divide: 4,
  sqrt: 4,
  placeholder: 0,
  loop: 0,
  result: 0,
};
/** What moving one lane into or out of a register adds. */
const LANE_MOVE = 1.5;
/** How many turns a loop inside a position is taken to have, where that is not known. */
const TURNS = 30;
const WIDEST = 16;
const LONG_BODY = 300;

function weightOf(term: Term): number {
  return WEIGHTS[term.op] ?? 1;
}

/** Whether a load or a store visits neighbours as a counter advances. */
export function followsCounter(target: Target, { lane }: Term, address: Term, counter: Term): boolean {
  return (
    Math.abs(elementStride(target, lane, address, counter) ?? 0) === 1 &&
    linearIn(address, counter)?.rest.free.every((each) => each.bound !== undefined) === true
  );
}

/** The terms that are computed anew for each value of a counter, leaving out addresses that just step. */
function workOf(roots: readonly Term[], counter: Term, carried: (term: Term) => boolean): Term[] {
  const varies = (term: Term): boolean => dependsOn(term, counter) || carried(term);
  const steps = (term: Term): boolean =>
    term.op === "load" && linearIn(term.args[0], counter) !== undefined && !carried(term);
  return subterms(roots, (term) => varies(term) && !steps(term)).filter(varies);
}

export interface Estimate {
  /** The lanes of the best vector loop, or 1 if scalar code is better. */
  readonly width: number;
  /** Instructions for each position. */
  readonly cost: number;
  /** How many terms the body has. */
  readonly size: number;
}

export function estimate(target: Target, actions: readonly Action[], counter: Term): Estimate {
  const stores = actions.filter((action) => action.kind === "store");
  const roots = actions.flatMap((action) =>
    termsOf(action).filter((term) => action.kind !== "store" || term !== action.address || !linearIn(term, counter)),
  );
  const isCarried = (term: Term): boolean => term.free.some((each) => each !== counter && each.bound === undefined);
  const terms = workOf(roots, counter, isCarried);
  let [scalar, vector, narrowest, widest] = [1, 0, 8, 1];
  const count = (term: Term, weight: number, inLanes: boolean): void => {
    const bytes = bytesOf(term.lane === "bool" && term.op !== "load" && term.args[0] ? term.args[0].lane : term.lane);
    const turns = term.free.some(
      (each) =>
        each !== counter &&
        !actions.some((action) => action.kind === "scan" && [action.before, action.after].includes(each)),
    )
      ? TURNS
      : 1;
    widest = Math.max(widest, inLanes ? bytes : 8);
    scalar += weight * turns;
    vector += turns * (inLanes ? (weight * bytes) / VECTOR_BYTES : weight + LANE_MOVE);
    if (inLanes && weight > 0 && (term.lane !== "bool" || term.op === "load")) narrowest = Math.min(narrowest, bytes);
  };
  for (const term of terms) {
    const inLanes =
      term.op === "load"
        ? followsCounter(target, term, term.args[0], counter)
        : term.op === "call"
          ? inlineRoutine(term) !== undefined
          : isVectorOperation(term);
    const isSlowDivision =
      (term.op === "div" || term.op === "mod") && bytesOf(term.lane) === 8 && term.args[1].op !== "constant";
    count(term, weightOf(term), inLanes && !isSlowDivision);
  }
  for (const store of stores) {
    const whole =
      !store.update &&
      !store.collides &&
      isClosed(store.guard) &&
      followsCounter(target, store.value, store.address, counter);
    count({ ...store.value, op: "load", free: [] }, store.update ? 3 : 1, whole);
    if (!whole) vector += LANE_MOVE;
  }
  const running = actions.filter((action) => action.kind === "accumulate" || action.kind === "scan");
  // A running float waits for the one before it.
  for (const { cell } of running) count({ ...constant(cell.lane, 0), op: "load" }, isFloat(cell.lane) ? 6 : 2, true);
  const isPossible = running.every(
    (action) => canCombine(action.combine, action.cell.lane) && (action.kind !== "scan" || action.cell.lane !== "bool"),
  );
  const hasVaryingCount = terms.some(
    (term) => isFold(term) && !isClosed(foldParts(term).count) && dependsOn(foldParts(term).count, counter),
  );
  const size = terms.reduce((sum, term) => sum + (term.op === "call" ? weightOf(term) : 1), 0);
  if (!target.simd || !isPossible || hasVaryingCount || vector > 0.85 * scalar) return { width: 1, cost: scalar, size };
  const natural = VECTOR_BYTES / narrowest;
  // Several registers at a time hide each other's latency. A long body has enough to do without.
  const hasCalls = terms.some((term) => term.op === "call");
  const registers = size > (hasCalls ? LONG_BODY : 60) ? 1 : size <= (terms.some(isFold) ? 12 : 40) ? 4 : 2;
  const wanted = size > 120 ? Math.min(natural, 4) * registers : natural * registers;
  const filled = running.map(({ kind, cell }) => (kind === "scan" ? VECTOR_BYTES / bytesOf(cell.lane) : 2));
  const least = hasCalls && size <= LONG_BODY ? (size <= 80 ? WIDEST : 8) : 2;
  return {
    width: Math.min(widest === 1 ? 2 * WIDEST : WIDEST, Math.max(wanted, least, ...filled)),
    cost: vector,
    size,
  };
}

const NANOSECONDS_PER_INSTRUCTION = 0.15;

/** The time that one position takes, as a double. */
export function timePerPosition(target: Target, actions: readonly Action[], counter: Term): Term {
  const { cost } = estimate(target, actions, counter);
  const folds = subterms(actions.flatMap(termsOf))
    .filter(isFold)
    .map((fold) => foldParts(fold).count);
  const counts = [...new Set(folds.filter(isClosed))].map((count) => convert(count, "f64"));
  const perTurn = constant("f64", (cost + 1) * NANOSECONDS_PER_INSTRUCTION);
  return counts.length === 0 ? perTurn : mul(perTurn, add(mul(counts.reduce(add), 1 / TURNS), 0.1));
}
