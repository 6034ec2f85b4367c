// How a vector's lanes reach memory: as whole registers if they are neighbours there, and else one by one.

import { range } from "../../ir/layout.js";
import { type Expr, operation } from "../loop-ir.js";
import { addressStep, elementStride } from "../terms/addresses.js";
import { add, convert, rebuild, select } from "../terms/build.js";
import { bytesOf, type Lane, VECTOR_BYTES } from "../terms/lanes.js";
import { isClosed, numberOf, type Term } from "../terms/term.js";
import { type Action, performStore } from "./actions.js";
import type { Placed } from "./scopes.js";
import { shuffle, withLanes } from "./vector-instructions.js";
import { numeric } from "./vector-totals.js";
import type { Vectors } from "./vectors.js";

/** In bytes. Twice this and a whole vector of positions fit in the zeros at the start of the memory. */
const NEARBY = 64;

/** An address in one lane. Its base and scale cost scalar code nothing. */
export function addressIn(vectors: Vectors, address: Term, index: number): Term {
  const isFree =
    (address.op === "add" && address.args.some(isClosed)) ||
    (address.op === "mul" && address.args[1].op === "constant");
  if (isFree && !vectors.isLinear(address))
    return rebuild(
      address,
      address.args.map((arg) => addressIn(vectors, arg, index)),
    );
  return vectors.lane(address, index);
}

/** 1 or -1 if the lanes' addresses are neighbours in that direction, and whole registers can follow it. */
export function direction(vectors: Vectors, lane: Lane, address: Term): number | undefined {
  const stride = vectors.isLinear(address)
    ? elementStride(vectors.code.target, lane, address, vectors.counter)
    : undefined;
  return stride === 1 || (stride === -1 && vectors.width * bytesOf(lane) >= VECTOR_BYTES) ? stride : undefined;
}

/** The address and offset of a part's lowest byte, for lanes that are neighbours. */
function locate(vectors: Vectors, lane: Lane, address: Term, part: number): { base: Term; offset: number } {
  const step = addressStep(vectors.code.target, lane);
  if (direction(vectors, lane, address) !== 1)
    return { base: vectors.lane(address, vectors.width - 1), offset: vectors.width * step - (part + 1) * VECTOR_BYTES };
  // Nearby addresses share one base, which lies below them all because an offset cannot be negative.
  const shift = address.op === "add" ? (numberOf(address.args[1]) ?? 0) : 0;
  const offset = (shift + NEARBY) & (2 * NEARBY - 1);
  return { base: vectors.lane(add(address, -offset), 0), offset: offset + part * VECTOR_BYTES };
}

function reversed(bytes: number, vector: Expr): Expr {
  return shuffle(bytes, range(VECTOR_BYTES / bytes).reverse(), vector, vector);
}

export function loadNeighbours(vectors: Vectors, { lane, args: [address] }: Term, guard: Term, part: number): Placed {
  const bytes = bytesOf(lane);
  const { base, offset } = locate(vectors, lane, address, part);
  const length = vectors.width * bytes;
  const name = length >= VECTOR_BYTES ? "v128.load" : `v128.load${length * 8}_${length >= 4 ? "zero" : "splat"}`;
  const loaded = vectors.vector([vectors.code.place(select(guard, base, 0))], (at) => ({
    ...operation(name, at),
    offset,
  }));
  const ordered =
    direction(vectors, lane, address) === 1 ? loaded : vectors.vector([loaded], (vector) => reversed(bytes, vector));
  return lane === "bool" ? vectors.vector([ordered], (vector) => operation("i8x16.neg", vector)) : ordered;
}

export function storeAll(vectors: Vectors, stores: readonly Action<"store">[]): void {
  const { code, width } = vectors;
  const isWhole = (store: Action<"store">): boolean =>
    !store.update &&
    !store.collides &&
    isClosed(store.guard) &&
    direction(vectors, store.value.lane, store.address) !== undefined;
  const wholes = stores
    .filter(isWhole)
    .map((store) => ({ ...store, parts: vectors.registers(convert(store.value, numeric(store.value.lane))).parts }));
  const scattered = range(width).flatMap((index) =>
    stores
      .filter((store) => !isWhole(store))
      .map((store) => {
        const [value, guard] = [store.value, store.guard].map((term) => vectors.lane(term, index));
        return { ...store, address: addressIn(vectors, store.address, index), value, guard };
      }),
  );
  for (const {
    address,
    value: { lane },
    guard,
    parts,
  } of wholes) {
    const length = width * bytesOf(lane);
    code.when(guard, () =>
      parts.forEach(({ expr }, part) => {
        const { base, offset } = locate(vectors, lane, address, part);
        const operands = [
          code.expr(base),
          direction(vectors, lane, address) === 1 ? expr : reversed(bytesOf(lane), expr),
        ];
        const effect =
          length >= VECTOR_BYTES
            ? operation("v128.store", ...operands)
            : withLanes(`v128.store${length * 8}_lane`, [0], ...operands);
        code.scopes.append({ kind: "do", effect: { ...effect, offset } });
      }),
    );
  }
  for (const store of scattered) performStore(code, store);
}
