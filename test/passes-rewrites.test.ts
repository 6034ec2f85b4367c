// For each rewrite: programs in which it is made, and like ones in which it would be wrong or wasteful. Each must give
// what the interpreter gives without any pass, errors included.
import { describe, expect, test } from "vitest";
import { AlpError } from "../src/index.js";
import { PASSES } from "../src/optimize/index.js";
import { compileSource } from "./support/compiled.js";
import { interpretSource } from "./support/interpreted.js";

const PARAMETERS = "frame(n), float x, y; frame(n), integer k, wild; frame(n, n), integer a; integer three, zero";
const ARGUMENTS = {
  x: [-0, 1.5, -2, 8, 3],
  y: [4, 0.5, 7, -1, 2],
  k: [4, 0, 0, 2, 1],
  wild: [1, 9, 0, -3, 2],
  a: [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4].map((j) => i * i + 3 * j)),
  three: 3,
  zero: 0,
};
const CYCLIC = "declare variable frame(n), distribute(cyclic), float z;";

const REWRITES = {
  simplify: {
    identity: {
      made: ["return x * 1;", "return k + 0;", "return k - k;"],
      refused: ["return x + 0;", "z := x / 0;  return z - z;", "z := x / 0;  return z == z;"],
    },
    "repeated-operand": {
      made: ["declare variable frame(n), float z;  return z - x;"],
      refused: [`${CYCLIC}  return z - x;`],
    },
    "table-element": { made: ["return x * [3, 4][1];"], refused: ["return x * [3, 4][three];", "return [3, 4][2];"] },
    "same-shape": { made: ["return x + y(0:n);"], refused: ["return x + y(1:n);"] },
    "known-branch": {
      made: ["if (n >= 0) x := y;  return x;"],
      refused: ["if (zero - 1 >= 0) x := y;  return x;", "if (n > 0) x := y;  return x;"],
    },
    shared: {
      made: ["return x * y + x * y;"],
      refused: ["if (zero > 0) z := x * y; else z := x;  return z + x * y;", "return (x - y) * (y - x);"],
    },
  },
  "prove-checks": {
    certain: {
      made: ["return x((. + 1) mod n);", "return x(min(. + 1, n - 1));"],
      refused: ["return x((. + 1) mod (n + 1));", "return x(min(. - 1, n - 1));", "return forall (i < n + 1) x(i);"],
    },
    repeated: {
      made: ["return x(k) + y(k);"],
      refused: [
        "where (wild == 1) z := x(wild);  return z + y(wild);",
        "if (zero > 0) x := x(wild);  return x + y(wild);",
      ],
    },
    uniform: {
      made: ["return x(forall (i < n) 2 * three);", "return x(forall (i < zero) 2 * three);"],
      refused: ["where (x > 100) x := x(forall (i < n) 2 * three);  return x;"],
    },
    affine: {
      made: ["return x(. + three);", "return x(n - 1 - .);", "return x(2 * . - zero);"],
      refused: ["where (coord(x, 0) < n - 1) x := x(. + 1);  return x;", "return x(. * .);"],
    },
    bounded: {
      made: [
        "return forall (i < n - 2, p < three) x(i + p);",
        "return forall (i < n - 1, p < three) x(i + p);",
        "return forall (i < n, p < three) x(i - p);",
        "return forall (i < n, p < three) if i >= p then x((i - p) div 2) else 0;",
        "return forall (i < n, p < three) if i + p > 0 & i + p <= n then x(i + p - 1) else 0;",
        "return forall (i < n, p < three) if i + p >= 0 & i + p <= n then x(i + p - 1) else 0;",
        "return forall (i < n, p < three) if 0 < i + p & n + 1 >= i + p then x(i + p - 1) else 0;",
        "return forall (i < 2, p < 2) x((i + p + 2147483646) ↓ 4);",
      ],
      refused: ["return x(k + coord(k, 0));", "return x(. * .);"],
    },
  },
  "lower-indexing": {
    "affine-subscript": {
      made: ["return x(n - 1 - .);", "i := coord(x, 0) + 1;  return x(i mod n);"],
      refused: ["return x((. + 1) mod three);", "return x((. + 254) as unsigned(8) mod 5);", "return x(max(., 1));"],
    },
    "implicit-move": {
      made: [`${CYCLIC}  z := y;  return x + z;`],
      refused: ["declare variable frame(n), replicated, float z;  z := y;  return x + z;"],
    },
    "send-as-reduction": {
      made: ["k(coord(a, 0)) +:= a;  return k;", "where (a > 7) k(coord(a, 1)) ↓:= -a;  return k;"],
      refused: ["k(coord(a, 0)) := a;  return k;", "k(a mod n) +:= a;  return k;"],
    },
  },
  "widen-updates": {
    widened: {
      made: ["x(1:n-1) := x(:n-2) + x(2:);  return x;", "x(1:) -:= x(:n-1);  return x;"],
      refused: [
        "x(1:) := 2 * x(1:);  return x;",
        "x(:2) := x(1:3);  return x;",
        "x(::-1) := x(:);  return x;",
        "where (x(1:) > 0) x(1:) := x(:n-1);  return x;",
      ],
    },
  },
  "compose-shifts": {
    composed: {
      made: ["return cshift(cshift(x, 0, 3), 0, -1);", "return eoshift(eoshift(x, 0, 1, 9), 0, 2, 9);"],
      refused: [
        "return cshift(eoshift(x, 0, 1), 0, 1);",
        "return eoshift(eoshift(x, 0, 1, 8), 0, 1, 9);",
        "return eoshift(eoshift(x, 0, 2), 0, -1);",
        "return cshift(cshift(x, 0, 1)(1:), 0, 1)(::2);",
      ],
    },
    cancelled: {
      made: ["return cshift(cshift(x, 0, 3), 0, -3);", "return transpose(transpose(a));"],
      refused: [
        "return eoshift(eoshift(x, 0, 1), 0, -1);",
        "return x(min(. + 1, n - 1))(max(. - 1, 0));",
        "return cshift(cshift(a, 0, 1), 1, -1);",
      ],
    },
  },
  "hoist-invariants": {
    value: {
      made: ["for (t in 0:three) x := x + +/ y;  return x;"],
      refused: ["for (t in 0:three) x := x + +/ x;  return x;", "for (t in 0:three) x := x + +/ y * t;  return x;"],
    },
    check: {
      made: [
        "for (t in 0:three) x := x(k);  return x;",
        "for (t in 0:three) x := x(wild);  return x;",
        "for (t in 0:zero) x := x(wild);  return x;",
      ],
      refused: [
        "for (t in 0:three) { x := x(k);  k := k + 1; }  return x;",
        'for (t in 0:three) { assert(t > 0, "first");  x := x(wild); }  return x;',
      ],
    },
  },
  "merge-turns": {
    merged: {
      made: [
        "for (i in 0:n) a(i, :) := a(i, :) * k(i) + k;  return a;",
        "for (j in n-1:0:-1) a(1:, j) +:= k(:n-1) - j;  return a;",
        "for (i in 1:n) { x(i) := y(i - 1) + +/ a(i, :);  k(i - 1) := wild(i) + k(i - 1); }  return x, k;",
        "b := a;  for (i in 0:n) for (j in 0:n) b(i, j) := a(j, i) - j;  return b;",
        "b := a;  for (i in 0:n) b(i, :) := +/{axis 1} forall (j < n, c < n) a(i, c) * a(c, j);  return b;",
        "for (i in 0:n) a(i, :) := if k > i then coord(k, 0) else i;  return a;",
        "c := host(k);  for (i in 0:n) c[i] := 2 * c[i] + i;  return c;",
        "c := [x, y, x];  for (i in 0:3) c[i] := c[i] * i + y;  return c;",
        "for (i in 0:zero) x(i + 9) := y(9);  return x;",
        "for (i in 0:n) x(i) := y(i + 1) + y(i + three);  return x;",
        "for (i in 0:n) x(i + 1) := y(three - i);  return x;",
        "b := a;  for (i in 0:n) for (j in 0:n) b(i, j) := a(i + 2, 0) + a(0, j + i);  return b;",
        "for (i in 0:n) x(i) := y(wild(i));  return x;",
      ],
      refused: [
        "for (i in 1:n) x(i) := x(i - 1) + 1;  return x;",
        "for (i in 0:n) x(k(i)) := i;  return x;",
        "for (i in 0:n) x(i) := +/ x;  return x;",
        "for (i in 0:n) { x(i) := i;  y(i) := x(0); }  return x, y;",
        "for (i in 0:n) { a(i, :) := i;  a(:, i) := -i; }  return a;",
        "for (i in 0:n) a(i, :i) := 0;  return a;",
        "b := a;  for (i in 0:n) b(i, :) := k(a(i, :));  return b;",
      ],
    },
  },
  "localise-loops": {
    iterate: {
      made: ["while (k > 0) { k := k - 1;  x := 2 * x + y; }  return x;"],
      refused: [
        "while (k > 0) { k := k - 1;  x := cshift(x, 0, 1); }  return x;",
        "while (k > 0) { k := k - 1;  x := x + +/ k; }  return x;",
        "while (k > 0) { k := k - 1;  everywhere x := x + 1; }  return x;",
      ],
    },
  },
  "fuse-kernels": {
    fused: {
      made: ["return +/ x * y;", "return x + y, x - y;"],
      refused: ["return cshift(+\\ x, 0, 1);", "return x - +/ x;"],
    },
    recomputed: {
      made: ["d := x + 1;  return d - +/ d;"],
      refused: ["d := x mod y;  return d - +/ d;"],
    },
  },
  "batch-communication": {
    batched: {
      made: ["return cshift(x, 0, 1) + cshift(x, 0, -1);", "return x(k) * y(k);", "return +/ x, ↑/ y;"],
      refused: [
        "return x(k) * y(n - 1 - k);",
        "return k(k(k));",
        "return +/ (x - +/ x);",
        "return +\\ x, +\\{down} y;",
      ],
    },
  },
  "plan-buffers": {
    "in-place": {
      made: ["for (t in 0:three) x := 2 * x + y;  return x;"],
      refused: ["for (t in 0:three) x := x + cshift(x, 0, -1);  return x;", "return x + 1, x;", "return x(k);"],
    },
  },
};

function outcomeOf(program) {
  try {
    return program.run("f", ARGUMENTS);
  } catch (error) {
    if (!(error instanceof AlpError)) throw error;
    return error.diagnostics.map(({ message, line, column }) => ({ message, line, column }));
  }
}

async function countRewrites(body, pass, rewrite) {
  const source = `export function f(${PARAMETERS}) { ${body} }`;
  let count = 0;
  const onRewrite = (by, made) => (count += Number(by === pass && made === rewrite));
  expect(outcomeOf(await compileSource(source, { target: "js", onRewrite }))).toEqual(
    outcomeOf(await interpretSource(source)),
  );
  return count;
}

test("every rewrite of every pass is tried", () => {
  expect(Object.entries(REWRITES).map(([pass, rewrites]) => [pass, Object.keys(rewrites)])).toEqual(
    PASSES.map(({ name, rewrites }) => [name, rewrites]),
  );
});

for (const [pass, rewrites] of Object.entries(REWRITES))
  describe.each(Object.entries(rewrites))(`${pass}: %s`, (rewrite, { made, refused }) => {
    // The checks of the parameters' extents are rewritten in every program.
    const count = async (body) =>
      (await countRewrites(body, pass, rewrite)) - (await countRewrites("return x;", pass, rewrite));
    test.each(made)("is made in %s", async (body) => expect(await count(body)).toBeGreaterThan(0));
    test.each(refused)("is not in %s", async (body) => expect(await count(body)).toBe(0));
  });
