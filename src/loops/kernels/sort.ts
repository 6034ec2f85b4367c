// A stable radix sort, least significant digit first. In each pass the blocks count their digits, the counts
// become places, and the blocks move their elements there. Elements move as words, so JavaScript needs no bigints.

import { type ElementType, isFloat, isSigned, widthOf } from "../../ir/element.js";
import { range } from "../../ir/layout.js";
import type { Op } from "../../ir/operations.js";
import type { Cell, Code } from "../emit/code.js";
import { sweep } from "../emit/sweep.js";
import { add, and, convert, eq, load, lt, min, mul, not, or, select, shl, shr, sub, xor } from "../terms/build.js";
import { bytesOf, integerLane, type Lane, laneOf } from "../terms/lanes.js";
import { int, placeholder, type Term, truth } from "../terms/term.js";
import type { Host } from "../unit/host.js";
import { isWorthSharing, launchBlocks, partOf, type Range, threadCount } from "../unit/launch.js";
import { forEachSpan, store } from "./nest.js";

const SIGN = -(2 ** 31);
/** From this many elements on, fewer passes repay more bins. */
const MANY = 1 << 14;
const DIGIT_BITS = { few: 8, many: 11 };
const BATCH = 512;
const NANOSECONDS_PER_MOVE = 1.5;

interface Words {
  readonly lane: Lane;
  readonly count: number;
}

function wordsOf(element: ElementType): Words {
  return {
    lane: integerLane(isSigned(element) || bytesOf(element) >= 4, Math.min(4, bytesOf(element))),
    count: Math.ceil(bytesOf(element) / 4),
  };
}

/** Words, the lowest first, whose unsigned order is the elements' order. Zeros are equal, and NaN is last. */
function keyOf(element: ElementType, words: readonly Term[]): Term[] {
  const [high, low = int(0)] = words.toReversed();
  if (!isFloat(element))
    return words.with(-1, isSigned(element) ? add(high, 1n << BigInt((widthOf(element) - 1) % 32)) : high);
  const magnitude = or(and(high, ~SIGN), convert(not(eq(low, 0)), "i32"));
  const flip = shr(and(high, sub(0, magnitude)), 31);
  const nan = shr(sub(element === "f32" ? 0x7f800000 : 0x7ff00000, magnitude), 31);
  return [xor(low, flip), xor(or(and(high, ~SIGN), SIGN), flip)].slice(-words.length).map((word) => or(word, nan));
}

interface Pass {
  readonly element: ElementType;
  readonly size: Term;
  readonly blocks: Term;
  readonly bins: Term;
  readonly counts: Term;
  readonly digit: (words: readonly Term[]) => Term;
  /** The elements, and their first places if those are wanted. */
  readonly elements: Cell;
  readonly origins?: Cell;
}

function forEachElement(
  code: Code,
  pass: Pass,
  from: Term,
  block: Term,
  scratch: Term,
  body: (index: Term, words: Term[], counter: Term) => void,
): void {
  const { lane, count } = wordsOf(pass.element);
  const { first, end } = partOf(code, pass.size, block, pass.blocks);
  const own = code.let(add(pass.counts, mul(mul(block, pass.bins), 4)), "counts");
  const addressesAt = (index: Term): Term[] =>
    range(count).map((word) => code.address(lane, from, add(mul(index, count), word)));
  const counterOf = (words: readonly Term[]): Term =>
    code.address("i32", own, pass.digit(words.map((word) => convert(word, "i32"))));
  const visit = (span: Range, counter: (index: Term, words: Term[]) => Term): void =>
    code.count("i", span.first, span.end, (index) => {
      const words = addressesAt(index).map((address) => code.fetch(lane, address));
      body(index, words, counter(index, words));
    });
  if (!code.target.simd || !isFloat(pass.element)) return visit({ first, end }, (_, words) => counterOf(words));
  // A float's digit takes a dozen operations, so vectors find a batch of them beforehand.
  forEachSpan(code, { first, end }, BATCH, (span) => {
    const waiting = (index: Term): Term => code.address("i32", scratch, sub(index, span.first));
    const index = placeholder("i32", "i", true);
    const counter = counterOf(addressesAt(index).map((address) => load(lane, address)));
    sweep(code, index, span.first, span.end, [store(waiting(index), counter)]);
    visit(span, (each) => code.fetch("i32", waiting(each)));
  });
}

/** Turns the counts into each block's first place for each digit, and says whether the digits differ at all. */
function placeDigits({ code }: Host, { size, blocks, bins, counts }: Pass): Term {
  const [next, differ] = [code.cell(int(0), "next"), code.cell(truth(true), "differ")];
  code.count("digit", 0, bins, (digit) => {
    const before = code.read(next);
    code.count("block", 0, blocks, (block) => {
      const address = code.address("i32", counts, add(mul(block, bins), digit));
      const [place, count] = [code.read(next), code.fetch("i32", address)];
      code.store(address, place);
      code.write(next, add(place, count));
    });
    code.when(eq(sub(code.read(next), before), size), () => code.write(differ, truth(false)));
  });
  return code.read(differ);
}

function runPass(host: Host, pass: Pass, time: Term): void {
  const { element, size, bins, counts, elements, origins } = pass;
  const blocks = { count: pass.blocks, time };
  const { lane, count } = wordsOf(element);
  const from = host.code.read(elements);
  launchBlocks(host, { ...blocks, purpose: "counts the digits of a sort" }, (code, block, scratch) => {
    const bin = placeholder("i32", "bin", true);
    sweep(code, bin, int(0), bins, [store(code.address("i32", counts, add(mul(block, bins), bin)), int(0))]);
    forEachElement(code, pass, from, block, scratch, (_, __, counter) =>
      code.store(counter, add(code.fetch("i32", counter), 1)),
    );
  });
  host.code.when(placeDigits(host, pass), () => {
    const to = host.allocate(size, laneOf(element));
    const moved = origins && { from: host.code.read(origins), to: host.allocate(size, "i32") };
    launchBlocks(host, { ...blocks, purpose: "moves the elements of a sort" }, (code, block, scratch) =>
      forEachElement(code, pass, from, block, scratch, (index, words, counter) => {
        const place = code.fetch("i32", counter, "place");
        code.store(counter, add(place, 1));
        words.forEach((value, word) => void code.store(code.address(lane, to, add(mul(place, count), word)), value));
        if (moved)
          code.store(code.address("i32", moved.to, place), code.fetch("i32", code.address("i32", moved.from, index)));
      }),
    );
    host.release(from);
    host.code.write(elements, to);
    if (!origins || !moved) return;
    host.release(moved.from);
    host.code.write(origins, moved.to);
  });
}

function identityOrder(host: Host, size: Term): Cell {
  const { code } = host;
  const pointer = host.allocate(size, "i32");
  launchBlocks(
    host,
    { purpose: "numbers the elements of a sort", count: int(1), time: convert(size, "f64") },
    (inner) => {
      const index = placeholder("i32", "i", true);
      sweep(inner, index, int(0), size, [store(inner.address("i32", pointer, index), index)]);
    },
  );
  return code.cell(pointer, "origins");
}

/** Gives the result's pointer. It takes over one reference to the source. */
export function writeSort(host: Host, { source, grade }: Op<"sort">): Term {
  const { code } = host;
  const { element } = source.type;
  const [size] = host.extents(source.type);
  const time = mul(convert(size, "f64"), NANOSECONDS_PER_MOVE);
  const blocks = code.let(select(isWorthSharing(host, mul(time, 0.25)), threadCount(host), 1), "blocks", true);
  const bits = code.let(
    select(lt(size, MANY), DIGIT_BITS.few, widthOf(element) <= 16 ? DIGIT_BITS.few : DIGIT_BITS.many),
    "bits",
    true,
  );
  const bins = code.let(shl(1, bits), "bins", true);
  const counts = host.allocate(mul(blocks, bins), "i32");
  const elements = code.cell(host.term(source), "elements");
  const origins = grade ? identityOrder(host, size) : undefined;
  for (const word of range(wordsOf(element).count)) {
    const sortBy = (shift: Term): void => {
      const digit = (words: readonly Term[]): Term =>
        and(convert(shr(convert(keyOf(element, words)[word], "u32"), shift), "i32"), sub(bins, 1));
      runPass(host, { element, size, blocks, bins, counts, digit, elements, origins }, time);
    };
    code.count("shift", 0, min(32, widthOf(element) - 32 * word), sortBy, bits);
  }
  host.release(counts);
  if (origins) host.release(code.read(elements));
  return code.read(origins ?? elements);
}
