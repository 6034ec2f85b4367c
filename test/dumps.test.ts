// Dumps of every stage: IR parses back, prints the same and runs, and a user's text stays text.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AlpError, compile } from "../src/index.js";
import { build, parse, print } from "../src/ir/index.js";
import { dumpStage, stageNames } from "../src/library/dumps.js";
import { readInput } from "../src/library/input.js";
import { runPasses } from "../src/library/stages.js";
import { optimise } from "../src/optimize/index.js";
import { checkCase, readCases } from "./support/cases.js";
import { interpretModule } from "./support/interpreted.js";
import { firstError } from "./support/ir.js";

/** The distinct text dumps of a program, from `ir` to `final`. */
async function dumpsOf(source) {
  const { initial } = await readInput(source, {});
  const texts = new Set([print(initial)]);
  optimise(initial, { level: 2, afterPass: (_, module) => texts.add(print(module)) });
  return [...texts];
}

function expectRoundTrip(text) {
  const module = parse(text);
  expect(print(module)).toBe(text);
  return module;
}

function expectJsonRoundTrip(text) {
  const json = print(parse(text), "json");
  expect(JSON.parse(json).air).toBe(1);
  expect(print(parse(json))).toBe(text);
  return json;
}

/** Cases with too many elements for the interpreter to run ten times. */
const LARGE = ["a sum of bytes that does not fit", "a long float sum stays accurate"];

describe.each(["language", "errors", "manuals", "programs", "lowering"])("every dump of the %s cases", (file) => {
  const compiles = ({ directives }) => !directives.some(([word, text]) => word === "error" && !text.startsWith("run"));
  for (const each of readCases(file).filter(compiles))
    test(each.name, async () => {
      const texts = await dumpsOf(each.source);
      const load = LARGE.includes(each.name) ? (module) => compile(module, { target: "js" }) : interpretModule;
      for (const text of texts) await checkCase(each, async () => load(expectRoundTrip(text)), false);
      for (const text of [texts[0], texts.at(-1)]) expectJsonRoundTrip(text);
      await checkCase(each, () => compile(texts.at(-1), { target: "js" }), false);
    });
});

const EXAMPLES = new URL("../examples/", import.meta.url);
const inCases = new Set(readCases("programs").map(({ source }) => source.trim()));
const otherExamples = readdirSync(EXAMPLES)
  .filter((file) => file.endsWith(".alp"))
  .map((file) => [file, readFileSync(new URL(file, EXAMPLES), "utf8")])
  .filter(([, source]) => !inCases.has(source.trim()));

for (const [file, source] of otherExamples)
  test(`every dump of ${file} parses back`, async () => {
    const texts = await dumpsOf(source);
    texts.forEach(expectRoundTrip);
    expectJsonRoundTrip(texts.at(-1));
  });

const SHIFT = `declare layout ring frame(n) distribute(cyclic);
export function f(ring, float höhe) {
  next := cshift(höhe, 0, 1) * 0.1;
  return next;
}`;

async function dumper(source, options = {}) {
  const stages = runPasses(await readInput(source, options), options);
  return { stages, dump: (stage, format = "text") => dumpStage(stages, stage, format, () => "(module)") };
}

describe("the stages", async () => {
  const { stages, dump } = await dumper(SHIFT, { filename: "shift.alp" });

  test("text keeps names, types, layouts, positions and the lines that they cite", () => {
    const lines = dump("lower-indexing").replace(/ +/g, " ").split("\n");
    expect(lines[0]).toBe("air 1");
    expect(lines).toContain(" %1: f32(%n)<distribute(cyclic)> = get.news %höhe(.0 + 1 wrap) @3:11-29");
    expect(lines).toContain(" %next: f32(%n)<distribute(cyclic)> = mul(%1, 0.1:f32) @3:30-31");
    expect(lines).toContain(' 3 " next := cshift(höhe, 0, 1) * 0.1;"');
  });

  test("each shows the work of its own pass", () => {
    const first = (word) => stageNames(stages).find((stage) => dump(stage).includes(word));
    expect(["get.news", "kernel {", "step=0", "(module)"].map(first)).toEqual([
      "lower-indexing",
      "fuse-kernels",
      "batch-communication",
      "wat",
    ]);
    expect(dump("js")).toContain("function (heap");
  });

  test("the syntax tree", async () => {
    expect((await dumper("declare layout d (* 8)")).dump("ast")).toContain("processors: *\n");
    expect(dump("ast")).toContain("      base: name cshift  @3:11-17\n");
    expect(JSON.parse(dump("ast", "json")).statements[1]).toMatchObject({ kind: "function", name: { text: "f" } });
    expect(dump("ast", "dot")).toContain('[label="name cshift\\n@3:11-17"]');
  });

  test("all of them at once", () => {
    const names = stageNames(stages);
    expect(dump("all").match(/(?<=^\/\/ ==== )\S+/gm)).toEqual(names);
    const json = JSON.parse(dump("all", "json"));
    expect(Object.keys(json)).toEqual(names);
    expect(json.wat.code).toBe("(module)\n");
    expect(print(parse(JSON.stringify(json.final)))).toBe(dump("final"));
    expect(dump("all", "dot").match(/^digraph/gm)).toHaveLength(names.length - 2);
  });

  test("a graph has an edge for each use of a value", () => {
    const graph = dump("lower-indexing", "dot");
    const labels = new Map([...graph.matchAll(/(n\d+) \[label="([^:=]*)/g)].map(([, id, label]) => [id, label.trim()]));
    const edges = [...graph.matchAll(/(n\d+) -> (n\d+)/g)].map(([, from, to]) => [labels.get(from), labels.get(to)]);
    expect(edges.map((edge) => edge.join(" to "))).toEqual(["%höhe to %1", "%1 to %next", "%next to return next"]);
  });

  test("a caller's own pass has one", async () => {
    const own = await dumper(SHIFT, { optimize: 0, passes: [{ name: "erase", run: () => ({ functions: [] }) }] });
    expect(stageNames(own.stages)).toEqual(["ast", "ir", "erase", "lower-indexing", "final", "wat", "js"]);
    expect(own.dump("erase")).toBe("air 1\n");
  });

  test.each([
    [["finall"], {}, "did you mean 'final'?"],
    [["constructor"], {}, "the stages are ast, ir, simplify"],
    [["ir", "jsn"], {}, "did you mean 'json'?"],
    [["wat", "dot"], {}, "has no graph"],
    [["fuse-kernels"], { optimize: 0 }, "runs from level 1"],
    [["simplify"], { disablePasses: ["simplify"] }, "is disabled"],
  ])("%j with %j is refused", async (request, options, words) => {
    const { dump } = await dumper(SHIFT, options);
    expect(firstError(() => dump(...request)).text).toContain(words);
  });

  test("IR has no syntax tree", async () => {
    const { dump } = await dumper("air 1");
    expect(() => dump("ast")).toThrow(AlpError);
  });
});

describe.each([
  '"]; evil [label="',
  "back\\",
  "\\N &lt; <b>",
  "two\nlines\r\u2028",
  "\u001b[2J\u009b\u202e\0",
  "\ud800 😀",
  "__proto__",
  "} // %1 @1:1",
  "1",
  "",
])("the text %j", (text) => {
  const at = { file: text, line: 1, column: 1 };
  const body = (b) => {
    const x = b.name(b.neg(b.input(text, "i32", { frame: [b.size(text)] })), text);
    b.check(b.lt(x, 0), text, { code: text, hint: `${text}!` });
    return { [text]: x };
  };
  const module = build({ [text]: body }, { at, sources: { [text]: text } });

  test.each(["text", "json"])("comes back from %s as it went in", async (format) => {
    const dump = print(module, format);
    expect(dump).not.toMatch(/[^\n\P{Cc}]|[\u2028\u202e\p{Cs}]/u);
    expect(print(parse(dump), format)).toBe(dump);
    const program = await compile(dump, { target: "js" });
    expect(Object.entries(program.run(text, { [text]: [3] })).map(([name, y]) => [name, ...y.data])).toEqual([
      [text, -3],
    ]);
    expect(firstError(() => program.run(text, { [text]: [0] }))).toMatchObject({
      code: text,
      message: text,
      file: text,
    });
  });

  test("stays inside the labels of a graph", () => {
    const graph = print(module, "dot");
    const skeleton = (dot) => dot.replace(/label="(?:[^"\\&\p{Cc}]|\\["\\n]|&amp;)*"/gu, "label");
    const harmless = (b) => {
      const x = b.neg(b.input("x", "i32", { frame: [b.size("n")] }));
      b.check(b.lt(x, 0), "message");
      return x;
    };
    expect(skeleton(graph)).toBe(skeleton(print(build({ harmless }), "dot")));
  });
});
