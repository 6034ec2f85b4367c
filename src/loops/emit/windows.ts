// A stencil computes at one position what it computed at the one before, under another name. A window keeps such
// values from turn to turn: in variables for scalar code, and in the last register for vectors.
//
//   column(j - 1) + column(j) + column(j + 1)      ⟶      second + first + column(j + 1)

import { range } from "../../ir/layout.js";
import { add, and, load, lt, mul, rebuild, sub } from "../terms/build.js";
import { linearIn, rewriter, substitution } from "../terms/rewrite.js";
import { isClosed, placeholder, subterms, type Term } from "../terms/term.js";
import { type Action, mapActions, mayFail, termsOf } from "./actions.js";
import { columnGrouper } from "./columns.js";

export interface Window {
  /** The newest value, which may use the windows before this one. */
  readonly value: Term;
  /** Placeholders for what it was one position earlier, two positions earlier, and so on. */
  readonly earlier: readonly Term[];
  /** What they are at the loop's first position. A loop that has none reads nothing. */
  initially(first: Term, end: Term): Term[];
}

export interface Windowed {
  readonly windows: readonly Window[];
  readonly actions: readonly Action[];
}

/** How many positions back a term may be kept, or 0 if it is better computed again. */
export type Reach = (term: Term) => number;

const LONGEST_STEP = 2;

/** For each of some terms, arguments first, the one among them that it becomes a few positions later. */
function movedBy(terms: readonly Term[], counter: Term, distance: number): Map<Term, Term> {
  const present = new Set(terms);
  const moved = new Map<Term, Term>();
  const move = (term: Term): Term | undefined => {
    if (term.op === "load") {
      const [address, guard] = term.args;
      const stride = isClosed(guard) && term.free.length === 1 ? linearIn(address, counter)?.stride : undefined;
      return stride?.op === "constant" ? load(term.lane, add(address, mul(stride, distance)), guard) : undefined;
    }
    const args = term.args.map((arg) => (isClosed(arg) ? arg : moved.get(arg)));
    return args.length > 0 && args.every((arg) => arg !== undefined) ? rebuild(term, args) : undefined;
  };
  for (const term of terms) {
    const later = term.op === "loop" ? undefined : move(term);
    if (later && later !== term && present.has(later)) moved.set(term, later);
  }
  return moved;
}

/** The actions' addresses must be regrouped, so that neighbours differ only in their last constant. */
export function findWindows(given: readonly Action[], counter: Term, reachOf: Reach): Windowed {
  const actions = mapActions(given, columnGrouper());
  const terms = subterms(actions.flatMap(termsOf), (term) => !isClosed(term) && term.op !== "load").filter(
    (term) => !isClosed(term),
  );
  // A check may be all that makes a later load safe, and a scan's value is needed before any window's.
  const isPlain =
    !actions.some((action) => mayFail(action) || action.kind === "scan") && !terms.some((term) => term.op === "loop");
  const steps = range(isPlain ? LONGEST_STEP : 0).map((step) => movedBy(terms, counter, step + 1));
  if (steps.every((step) => step.size === 0)) return { windows: [], actions: given };

  const newest = (term: Term, reach: number): { lead: Term; distance: number } => {
    const step = steps.findIndex((moved) => moved.has(term)) + 1;
    if (step === 0 || step > reach) return { lead: term, distance: 0 };
    const { lead, distance } = newest(steps[step - 1].get(term) as Term, reach - step);
    return { lead, distance: distance + step };
  };
  const windows = new Map<Term, Window & { earlier: Term[] }>();
  const open = (lead: Term): Term[] => {
    if (!windows.has(lead)) {
      const earlier: Term[] = [];
      const initially = (first: Term, end: Term): Term[] => {
        const guarded = rewriter(
          (term) => !isClosed(term),
          (term) => (term.op === "load" ? load(term.lane, term.args[0], and(term.args[1], lt(first, end))) : term),
        )(lead);
        return earlier.map((_, back) => substitution([[counter, sub(first, back + 1)]])(guarded));
      };
      windows.set(lead, { value: visit(lead), earlier, initially });
    }
    return windows.get(lead)?.earlier as Term[];
  };
  const rewrite = (term: Term): Term => {
    const { lead, distance } = steps.some((moved) => moved.has(term))
      ? newest(term, reachOf(term))
      : { lead: term, distance: 0 };
    if (distance === 0) return term.op === "load" ? term : rebuild(term, term.args.map(visit));
    const earlier = open(lead);
    while (earlier.length < distance) earlier.push(placeholder(term.lane, "earlier"));
    return earlier[distance - 1];
  };
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    if (!isClosed(term) && !done.has(term)) done.set(term, rewrite(term));
    return done.get(term) ?? term;
  };
  const rewritten = mapActions(actions, visit);
  return { windows: [...windows.values()], actions: rewritten };
}
