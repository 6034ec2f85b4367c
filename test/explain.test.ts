import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatExplanation } from "../src/cli/explanation.js";
import { AlpError, compile } from "../src/index.js";

const HEAT = readFileSync(new URL("../examples/heat.alp", import.meta.url), "utf8");
const SIZED = { nodes: 4, sizes: { n: 1024, m: 1024 } };

const explain = async (source, question, options) =>
  (await compile(source, { target: "js", ...options })).explain(question);

describe("sites", () => {
  test("have their place and text, in source order", async () => {
    const { sites } = await explain("export function f(frame(n), integer x) {\n  return +/ x(x(.+1))\n * 2;\n}");
    expect(sites).toMatchObject([
      { line: 2, column: 10, endLine: 3, endColumn: 5, text: "+/ x(x(.+1)) * 2", kind: "reduce" },
      { line: 2, column: 13, endLine: 2, endColumn: 22, text: "x(x(.+1))", kind: "router" },
      { line: 2, column: 15, endLine: 2, endColumn: 21, text: "x(.+1)", kind: "news" },
    ]);
  });

  test("are listed even if nothing uses them, or another does their work", async () => {
    const { sites, steps } = await explain(
      "export function f(frame(n), float x) { unused := +\\ x;  return cshift(x, 0, 1) * cshift(x, 0, 1); }",
    );
    expect(sites.map(({ kind }) => kind)).toEqual(["scan", "news", "news"]);
    expect(steps).toMatchObject([{ kind: "news", sites: [1, 2] }]);
  });

  test("in a function are listed once for each kind, with the calls that give it", async () => {
    const { sites, steps } =
      await explain(`function near(a, i, j) { return a((.+i) mod size(a, 0), (.+j) mod size(a, 1)); }
      export function f(frame(n, m), distribute(block, serial), float a) {
        return near(a, 0, 1) + near(a, 1, 0) + near(a, -1, 0);
      }`);
    expect(sites).toMatchObject([
      { line: 1, kind: "local", calls: [{ line: 3, text: "near(a, 0, 1)" }] },
      { line: 1, kind: "news", calls: [{ text: "near(a, 1, 0)" }, { text: "near(a, -1, 0)" }] },
    ]);
    expect(steps).toMatchObject([{ kind: "news", sites: [1] }]);
  });

  test("in an imported file name that file", async () => {
    const resolve = () => ({ file: "sum.alp", source: "export function sum(x) { return +/ x; }" });
    const source = 'import "./sum.alp";\nexport function f(frame(n), float x) { return sum(x(.+1)); }';
    const { sites } = await explain(source, {}, { resolve, filename: "main.alp" });
    expect(sites).toMatchObject([
      { file: "main.alp", kind: "news" },
      { file: "sum.alp", text: "+/ x", calls: [{ file: "main.alp", line: 2 }] },
    ]);
  });

  test("in the standard library belong to the user's call", async () => {
    const source = 'import "std/segments";\nexport function f(frame(n), integer k) { return expand(k); }';
    const { sites, steps } = await explain(source);
    expect(sites).toMatchObject([{ line: 2, text: "expand(k)", kind: "router" }]);
    expect(new Set(steps.map((step) => String(step.sites)))).toEqual(new Set(["0"]));
  });

  test("do not include arguments of main that may be left out", async () => {
    const source = `declare layout L (2 T)
      declare variable L, float x;  declare variable xector, float y;
      where (x > 0) y := 1;`;
    expect(await explain(source)).toMatchObject({ sites: [], steps: [] });
  });

  describe("of a xector 'while'", () => {
    const loop = (body) => `export function f(frame(n), integer x) { while (x > 1) ${body} return x; }`;

    test("are local if each position runs the loop on its own", async () => {
      expect(await explain(loop("x := x div 2;"))).toMatchObject({
        sites: [{ text: "x > 1", kind: "local", reason: expect.stringContaining("on its own") }],
        steps: [],
      });
    });

    test.each([
      ["positions communicate in it", "x := cshift(x, 0, 1) div 2;", {}],
      ["the pass does not run", "x := x div 2;", { optimize: 1 }],
    ])("are reductions if %s", async (_, body, options) => {
      const { sites, steps } = await explain(loop(body), {}, options);
      expect(sites[0]).toMatchObject({ text: "x > 1", kind: "reduce" });
      expect(steps).toContainEqual(expect.objectContaining({ kind: "reduce", sites: [0], inLoop: true }));
    });

    test("are told apart when one loop holds another", async () => {
      const { sites } = await explain(loop("{ while (x mod 2 == 0) x := x div 2;  x := cshift(x, 0, 1) - 1; }"));
      expect(sites.map(({ kind }) => kind)).toEqual(["reduce", "local", "news"]);
    });
  });

  test("are the same at every level, while the steps are not", async () => {
    const [plain, fused] = await Promise.all([0, 2].map((optimize) => explain(HEAT, SIZED, { optimize })));
    expect(plain.sites).toEqual(fused.sites);
    expect(plain.steps).toMatchObject([0, 1, 2, 3].map((site) => ({ sites: [site], elements: 1024, messages: 2 })));
    expect(fused.steps).toMatchObject([{ sites: [0, 1, 2, 3], inLoop: true, elements: 4096, messages: 8 }]);
    expect(fused.kernels).toBeLessThan(plain.kernels);
  });

  test.each(["ir", "final"])("of a dump of '%s' keep their places and steps", async (stage) => {
    const program = await compile(HEAT, { target: "js" });
    const { sites, steps } = await explain(program.dump(stage), SIZED);
    expect(sites).toMatchObject(program.explain().sites.map(({ line, column, kind }) => ({ line, column, kind })));
    expect(steps).toEqual(program.explain(SIZED).steps);
  });
});

describe("options", () => {
  test("that are left out leave the counts out, and are named", async () => {
    expect(await explain(HEAT, { nodes: 4, sizes: { n: 8 } })).toMatchObject({
      steps: [{ elements: null, messages: null, uncounted: "needs-sizes" }],
      missingSizes: ["m"],
      frames: [],
    });
    expect((await explain(HEAT, { sizes: SIZED.sizes })).steps[0].uncounted).toBe("needs-nodes");
  });

  test("choose the entry point", async () => {
    const source =
      "export function f(xector, float x) { return x; } export function g(xector, float x) { return +/ x; }";
    expect(await explain(source, { entry: "g", nodes: 3, sizes: { "x.0": 9 } })).toMatchObject({
      entry: "g",
      kernels: 1,
      steps: [{ kind: "reduce", elements: 2 }],
    });
    await expect(explain(source)).rejects.toThrow(/which entry point.*f, g/s);
  });

  test.each([
    [{ entry: "haet" }, "did you mean 'heat'"],
    [{ node: 4 }, "did you mean 'nodes'"],
    [{ nodes: 0 }, "from 1 to 65536"],
    [{ nodes: 2.5 }, "not 2.5"],
    [{ machine: "constructor" }, "cm2 or cm5"],
    [{ sizes: { rows: 8 } }, "n, m, steps"],
    [{ sizes: { n: -1 } }, "from 0 to 2147483647"],
    [{ sizes: { n: 1.5 } }, "whole number"],
    [{ sizes: { n: "8" } }, "must be a number"],
    [{ sizes: [8, 8] }, "an object"],
    [null, "an object"],
  ])("%j is refused", async (question, words) => {
    const failure = await explain(HEAT, question).catch((error) => error);
    expect(failure).toBeInstanceOf(AlpError);
    expect(failure.message).toContain(words);
  });
});

test("an explanation survives JSON", async () => {
  const explanation = await explain(HEAT, { ...SIZED, machine: "cm5" });
  expect(JSON.parse(JSON.stringify(explanation))).toStrictEqual(explanation);
});

describe("the text", () => {
  test("has each site under its line, then the steps", async () => {
    const text = formatExplanation(await explain(HEAT, SIZED, { filename: "heat.alp" }));
    expect(text).toMatch(/^heat\.alp:8: u := 0\.25 .*\n {2}8:20 {2}u\(\.-1, \.\) {2}news {2}axis 0 is split/m);
    expect(text).toMatch(/^ {2}news +4,096 +8 {2}8:20 8:32 8:44 8:56 \(in a loop\)$/m);
  });

  test("says what to add for counts, and that a time is a model's", async () => {
    expect(formatExplanation(await explain(HEAT))).toContain("add --size n=N --size m=N --nodes N");
    expect(formatExplanation(await explain(HEAT, { ...SIZED, machine: "cm2" }))).toMatch(/a model of a CM-2/);
  });

  test("carries no control characters from the source", async () => {
    const source = "export function f(frame(n), float x) { return +/ x; } // \u001b[2J\u0007";
    expect(formatExplanation(await explain(source, {}, { filename: "a\u001b.alp" }))).not.toMatch(/[^\P{Cc}\n]/u);
  });
});
