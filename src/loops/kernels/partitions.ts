// A send that packs or splits addresses each element by its rank among those that pass a test, or that fail it.
// Elements of one side never collide, so the senders need no order if the two sides' ranges are apart.
//
//   y(if c then rank else total + i - rank) := x      ⟶      [0, passes) and [total, total + n - passes)

import { add, all, and, convert, le, not, sub } from "../terms/build.js";
import { linearIn, replacement, substitution } from "../terms/rewrite.js";
import { isClosed, numberOf, type Term, truth } from "../terms/term.js";
import type { Writes } from "./outputs.js";
import type { RunningScan } from "./reductions.js";

export interface Partition {
  /** Which of the kernel's scans counts the positions that pass. */
  readonly scan: number;
  /** Whether no two positions collide, given how many pass. */
  isApart(passes: Term): Term;
}

/** The first index that so many elements of one side go to. */
type Start = (count: Term) => Term;

function testCountedBy({ combine, value, restart }: RunningScan): Term | undefined {
  const counts = combine === "add" && restart === truth(false) && value.op === "convert" && value.lane === "i32";
  return counts && value.args[0].lane === "bool" ? value.args[0] : undefined;
}

/** An index that is a side's rank, or its negative, plus what does not vary. */
function startOf(index: Term, rank: Term, counter: Term, passes: boolean): Start | undefined {
  const byRank = linearIn(index, rank);
  const byCounter = byRank && linearIn(byRank.rest, counter);
  if (!byRank || !byCounter || !isClosed(byCounter.rest)) return undefined;
  const [ranks = 0, counters] = [numberOf(byRank.stride), numberOf(byCounter.stride)];
  if (Math.abs(ranks) !== 1 || counters !== (passes ? 0 : -ranks)) return undefined;
  return ranks === (passes ? 1 : -1) ? () => byCounter.rest : (count) => add(sub(byCounter.rest, count), 1);
}

function partitionBy(
  scans: readonly RunningScan[],
  scan: number,
  sends: readonly Writes[],
  counter: Term,
  extent: Term,
): Partition | undefined {
  const [test, rank] = [testCountedBy(scans[scan]), scans[scan].before];
  if (!test) return undefined;
  const inRanks = substitution(
    scans.flatMap((each): [Term, Term][] => {
      const own = testCountedBy(each);
      const before = own === test ? rank : own === not(test) ? sub(counter, rank) : undefined;
      return before
        ? [
            [each.before, before],
            [each.after, add(before, each.value)],
          ]
        : [];
    }),
  );
  const side = ({ elements }: Writes, passes: boolean): Start | "unsent" | undefined => {
    const known = replacement(new Map([test.op === "not" ? [test.args[0], truth(!passes)] : [test, truth(passes)]]));
    if (elements.every(({ mask }) => known(mask) === truth(false))) return "unsent";
    const [index] = elements[0].to;
    const isShared = index && elements.every(({ to }) => to[0] === index);
    return isShared ? startOf(known(inRanks(index)), rank, counter, passes) : undefined;
  };
  const sides = sends.map((send) => [side(send, true), side(send, false)]);
  if (sides.flat().includes(undefined)) return undefined;
  // Indices wrap, so each range must end before the other begins, going round.
  const clears = (from: Term, count: Term, to: Term): Term => le(convert(count, "u32"), convert(sub(to, from), "u32"));
  const isApart = (passes: Term): Term =>
    all(
      sides.map(([passing, failing]) => {
        if (typeof passing !== "function" || typeof failing !== "function") return truth(true);
        const fails = sub(extent, passes);
        const [a, b] = [passing(passes), failing(fails)];
        return and(clears(a, passes, b), clears(b, fails, a));
      }),
    );
  return { scan, isApart };
}

/** For the sends that may collide, in a kernel with one axis whose scans run up it. */
export function findPartition(
  scans: readonly RunningScan[],
  sends: readonly Writes[],
  counter: Term,
  extent: Term,
): Partition | undefined {
  return scans.map((_, scan) => partitionBy(scans, scan, sends, counter, extent)).find((found) => found !== undefined);
}
