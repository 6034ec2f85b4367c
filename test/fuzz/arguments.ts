// The sizes and data that generated programs are called with.
import { BOOLEAN, rangeOf, SIZES } from "./types.js";

const EXTENTS = [3, 2, 5, 4, 8, 1, 7, 9, 16, 17, 15, 33, 31, 32, 18, 36, 67, 130, 6, 20, 35, 12, 64, 10, 257, 11, 13];

const extentsOf = (shape, sizes) => shape.map((size) => sizes[size] ?? Number(size));

/** Extents on either side of each vector width, at which no shape has more than `most` positions. */
export function anySizes(tape, shapes, most, fixed = {}) {
  const drawn = Object.fromEntries(SIZES.map((name) => [name, tape.oneIn(36) ? 0 : tape.pick(EXTENTS)]));
  if (most > 20_000) drawn.n = tape.pick([300, 2100, 20_000]);
  const sizes = { ...drawn, ...fixed };
  const canShrink = (size) => sizes[size] > 1 && !(size in fixed);
  const isTooLarge = (shape) => extentsOf(shape, sizes).reduce((a, b) => a * Math.max(1, b), 1) > most;
  for (const shape of shapes)
    while (isTooLarge(shape) && shape.some(canShrink)) {
      // Halving the longer of two keeps every axis of some length.
      const [a, b] = [0, 1].map(() => tape.pick(shape.filter(canShrink)));
      sizes[sizes[a] > sizes[b] ? a : b] >>= 1;
    }
  return { ...sizes, twin: sizes.n + Number(tape.oneIn(30)) };
}

const UNBOUNDED = [Number.NaN, Infinity, -Infinity];
const SPECIAL_FLOATS = [
  ...UNBOUNDED,
  ...[-0, 0, 1, -1, 0.5, -1.5, 2.5],
  ...[1e-42, 5e-324, 3e38, -1e300],
  ...[2 ** 31, -(2 ** 31), 2 ** 63, 2 ** 64],
];

/** `isWhole` asks for floats whose sums are exact, and `below` for integers from 0 up to it. */
function anyData(tape, element, length, { isWhole, below }) {
  let state = 1 + tape.below(1000);
  const random = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const rarity = tape.pick([1e9, 3, 12, 2, 1e9, 50]);
  const one = () => {
    const isSpecial = random(rarity) === 0;
    if (element === BOOLEAN) return rarity > 3 ? random(5) < (rarity === 12 ? 4 : 1) : isSpecial;
    if (below !== undefined) return BigInt(random(Math.max(1, below)));
    if (isWhole) return isSpecial && rarity === 50 ? UNBOUNDED[random(3)] : random(15) - 7;
    if (element.kind === "float")
      return isSpecial ? SPECIAL_FLOATS[random(SPECIAL_FLOATS.length)] : (random(2001) - 1000) / 37;
    const [low, high] = rangeOf(element);
    const wide = (BigInt(random(2 ** 30)) << 34n) + BigInt(random(2 ** 30)) * 17n;
    const value = isSpecial
      ? [low, high, -1n, low + 1n, wide, wide][random(6)]
      : BigInt(random(24) - (element.signed ? 8 : 0));
    return element.signed ? BigInt.asIntN(element.width, value) : BigInt.asUintN(element.width, value);
  };
  return Array.from({ length }, one);
}

export function anyArguments(tape, parameters, sizes) {
  const args = { sizer: { shape: [...extentsOf(SIZES, sizes), 0], data: [] } };
  for (const { name, element, frame, cell, data: wanted = {} } of parameters) {
    const shape = extentsOf([...frame, ...cell], sizes);
    const length = shape.reduce((a, b) => a * b, 1);
    const data = anyData(tape, element, length, wanted);
    args[name] = shape.length > 0 ? { shape, data } : data[0];
  }
  return args;
}
