// Each tuned path, at sizes that cross its tiles, strips and blocks, against a plain loop.
import { describe, expect, test } from "vitest";
import { compile } from "../src/index.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);
const table = (n, m, element) => range(n).map((i) => range(m).map((j) => element(i, j)));
const scrambled =
  (salt) =>
  (i, j = 0) =>
    (Math.imul(i * 7919 + j * 104_729 + salt, 0x9e3779b1) >>> 28) - 7;
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe.each([
  { target: "wasm", threads: 1 },
  { target: "wasm", threads: 3 },
  { target: "js", threads: 3 },
])("$target on $threads threads", (options) => {
  const run = async (source, ...args) => {
    const result = (await compile(source, options)).functions.f(...args);
    return [result].flat().map((each) => each.toArray?.() ?? each);
  };

  test.each(["float", "double", "integer"])("contractions of %s, plain and transposed", async (type) => {
    const [n, p, m] = [133, 131, 261];
    const [a, b] = [table(n, p, scrambled(1)), table(p, m, scrambled(2))];
    const source = `export function f(frame(n, p), ${type} a; frame(p, m), ${type} b) {
      t := transpose(b);
      return 1 + +/{axis 2} forall (i < n, j < m, k < p) a(i, k) * b(k, j), ↓/{axis 2} forall (j < m, i < n, k < p) a(i, k) + t(j, k);
    }`;
    const product = table(n, m, (i, j) => 1 + sum(range(p).map((k) => a[i][k] * b[k][j])));
    const shortest = table(m, n, (j, i) => Math.min(...range(p).map((k) => a[i][k] + b[k][j])));
    expect(JSON.stringify(await run(source, a, b))).toBe(JSON.stringify([product, shortest]));
  });

  test("reductions, scans and transposes across rows", async () => {
    const [n, m] = [139, 4500];
    const a = table(n, m, scrambled(3));
    const source =
      "export function f(frame(n, m), float a) { declare variable frame(m, n) t;  t := transpose(a);  return +/{axis 0} a, +\\{axis 0, down} a, t; }";
    const suffixes = [];
    for (const row of a.toReversed()) suffixes.unshift(row.map((value, j) => value + (suffixes[0]?.[j] ?? 0)));
    expect(JSON.stringify(await run(source, a))).toBe(
      JSON.stringify([suffixes[0], suffixes, table(m, n, (j, i) => a[i][j])]),
    );
  });

  test("long scans and sends", async () => {
    const x = range(300_001).map((index) => scrambled(4)(index));
    const source = `export function f(frame(n), integer x) {
      declare variable frame(16), double bins;
      bins(x + 7) +:= 0.5;
      return +\\ (x as double), (coord(x, 0) mod 70001 == 5) +\\ x, bins;
    }`;
    const running = (restarts) =>
      x.reduce((sums, value, index) => sums.push(value + (restarts(index) ? 0 : (sums[index - 1] ?? 0))) && sums, []);
    const bins = range(16).map((bin) => x.filter((value) => value + 7 === bin).length / 2);
    expect(JSON.stringify(await run(source, x))).toBe(
      JSON.stringify([running(() => false), running((index) => index % 70_001 === 5), bins]),
    );
  });

  test.each([
    ["signed(8)", 1],
    ["float", 1],
    ["double", 1],
    ["integer", 2],
  ])("a separable stencil of %s, %i apart, at widths around a vector's", async (type, step) => {
    const { f } = (
      await compile(
        `export function f(frame(n, m), ${type} a) {
          column := cshift(a, 0, -1) - a + cshift(a, 0, 1);
          return cshift(column, 1, -${step}) + column - cshift(column, 1, ${step}), eoshift(column, 1, 1) - eoshift(column, 1, -1);
        }`,
        options,
      )
    ).functions;
    for (const m of [1, 2, 3, 17, 18, 34, 35, 103]) {
      const a = table(3, m, scrambled(m));
      const column = table(3, m, (i, j) => a[(i + 2) % 3][j] - a[i][j] + a[(i + 1) % 3][j]);
      const wrapped = table(
        3,
        m,
        (i, j) => column[i][(j + 2 * m - step) % m] + column[i][j] - column[i][(j + step) % m],
      );
      const cut = table(3, m, (i, j) => (column[i][j + 1] ?? 0) - (column[i][j - 1] ?? 0));
      expect(JSON.stringify(f(a).map((each) => each.toArray()))).toBe(JSON.stringify([wrapped, cut]));
    }
  });

  test("a total in a loop over rows keeps its accuracy", async () => {
    const source =
      "export function f(frame(n), float x; frame(m), float y) { for (i in 0:m) y(i) := +/ x * y(i);  return y; }";
    const [sums] = await run(source, new Float32Array(200_000).fill(0.1), new Float32Array(20).fill(1));
    for (const total of sums) expect(Math.abs(total / 20_000 - 1)).toBeLessThan(1e-6);
  });

  test.each([
    "w(if coord(w, 0) < 20 then k else w)",
    "w(if k > 0 then k else w)",
    "w(coord(w, 0) + k - coord(w, 0))",
    "w(min(coord(w, 0) + k, k))",
    "w + b(if coord(w, 0) < 20 then k else w)",
    "+/{axis 1} forall (i < n, j < n) a(if k > 0 then k else i, j)",
  ])("no load runs ahead of its check in %s", async (value) => {
    const source = `export function f(frame(n), integer w; frame(n), boolean b; frame(n, n), integer a; integer k) { return ${value}; }`;
    const args = [new Int32Array(41), new Uint8Array(41), table(41, 41, () => 0), 1_000_000_007];
    await expect(run(source, ...args)).rejects.toThrow("subscript 1000000007 is outside axis 0");
  });

  test("a box sum of bytes, taken by columns", async () => {
    const a = table(4, 70, (i, j) => 17 * (scrambled(9)(i, j) + 7));
    const offsets = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => [i, j])).toSpliced(4, 1);
    const around = offsets.map(([i, j]) => `a((. + ${i}) mod n, (. + ${j}) mod m)`).join(" + ");
    const box = table(4, 70, (i, j) => sum(offsets.map(([di, dj]) => a[(i + di + 4) % 4][(j + dj + 70) % 70])) % 256);
    expect(await run(`export function f(frame(n, m), unsigned(8) a) { return ${around}; }`, a)).toEqual([box]);
  });

  test("a convolution whose edges are zero, and one that reads past them", async () => {
    const [a, w] = [table(9, 45, scrambled(6)), table(3, 5, scrambled(7))];
    const source = (mask) => `export function f(frame(n, m), float a; frame(h, k), float w) {
      return +/{axis 2} +/{axis 3} forall (i < n, j < m, p < h, q < k)
        if i + p >= 1 & i + p <= n & ${mask} then a(i + p - 1, j - q + 2) * w(p, q) else 0;
    }`;
    const taps = (i, j) => w.flatMap((row, p) => row.map((weight, q) => weight * (a[i + p - 1]?.[j - q + 2] ?? 0)));
    expect(await run(source("j - q >= -2 & j - q + 2 < m"), a, w)).toEqual([table(9, 45, (i, j) => sum(taps(i, j)))]);
    await expect(run(source("j - q >= -2"), a, w)).rejects.toThrow("subscript 45 is outside axis 1");
  });

  test("short rows as one loop, with the first error in row-major order", async () => {
    const a = table(70_001, 3, scrambled(8));
    const source = "export function f(frame(n, m), integer a; frame(k), integer y) { return y(a + 7), +/ a; }";
    const y = range(16).map((index) => index * index);
    expect(JSON.stringify(await run(source, a, y))).toBe(
      JSON.stringify([a.map((row) => row.map((value) => (value + 7) ** 2)), sum(a.flat())]),
    );
    [a[40_000][2], a[40_001][0]] = [100, 200];
    await expect(run(source, a, y)).rejects.toThrow("subscript 107 is outside");
  });

  test.each([
    ["a split", "+/ c"],
    ["sides that overlap, where the last sender wins", "(+/ c) div 2"],
    ["sides that coincide", "0"],
  ])("a long send by rank: %s", async (_, start) => {
    const x = range(400_001).map((index) => index * scrambled(5)(index));
    const source = `export function f(frame(n), integer x) {
      c := x > 0;  rank := +\\{exclusive} c;  start := ${start};  y := 0 * x;
      y(if c then rank else start + coord(x, 0) - rank) := x;
      return start, y, pack(c, x);
    }`;
    const [first, ...arrays] = await run(source, x);
    const y = x.map(() => 0);
    const next = [first, 0];
    for (const value of x) y[next[Number(value > 0)]++] = value;
    expect(JSON.stringify(arrays)).toBe(JSON.stringify([y, x.filter((value) => value > 0)]));
  });

  test.each([
    ["float", (bits) => [Number.NaN, -0, 0, -Infinity][bits % 50] ?? Math.fround(bits / 977 - 2e6)],
    ["double", (bits) => [Number.NaN, -0, 0, 5e-324][bits % 50] ?? (bits - 2e9) * Math.PI],
    ["signed(20)", (bits) => (bits % 2 ** 20) - 2 ** 19],
    ["unsigned(64)", (bits) => BigInt(bits % 1000) * 18_446_744_073_709_551n],
  ])("a long sort of %s", async (type, fromBits) => {
    const x = range(50_000).map((index) => fromBits(Math.imul(index, 0x9e3779b1) >>> 0));
    const order = range(x.length).sort(
      (a, b) => Number.isNaN(x[a]) - Number.isNaN(x[b]) || (x[a] < x[b] ? -1 : Number(x[a] > x[b])),
    );
    expect(await run(`export function f(frame(n), ${type} x) { return grade(x), sort(x); }`, x)).toEqual([
      order,
      order.map((index) => x[index]),
    ]);
  });
});
