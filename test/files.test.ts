import * as fs from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import {
  checkOutputs,
  namesDataFile,
  parseJsonArgument,
  readArgument,
  resultToJson,
  writeAtomically,
  writeOutputs,
} from "../src/cli/files/index.js";
import { decodeFile, decodeText, encodeResult, encodeResults, pictureOf } from "../src/formats/index.js";
import { AlpArray } from "../src/runtime/arrays.js";
import { alpc, forbidding, ROOT, scratch } from "./support/command.js";
import { parameter, png, read } from "./support/data-files.js";

const textsIn = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), "utf8")]));

describe("arguments", () => {
  test("a file is known by its extension", () => {
    const files = ["a.npy", "A.PNG", "C:\\my data\\t.csv:Price: net", "[old].json", "a.csv/b.mtx:row"];
    expect(files.filter(namesDataFile)).toEqual(files);
    expect(["1.5", "[1]", "true", "a.jpg", "a.csvx"].filter(namesDataFile)).toEqual([]);
  });

  test("a path and a key may hold colons, and a missing file gets a suggestion", async () => {
    const folder = scratch({ "12:00/data.csv": "n,t: b.csv\n1,2\n" });
    const at = (spec) => readArgument(join(folder, spec), parameter(1), () => undefined);
    expect((await at("12:00/data.csv:t: b.csv")).toArray()).toEqual([2]);
    await expect(at("12:00/dta.csv")).rejects.toThrow(/there is no such file\n.*did you mean 'data.csv'/);
  });

  test("a value that is written out", () => {
    const values = ["-9223372036854775807", ".5", "true", '"Infinity"', "nan", '[[1, "NaN"]]'];
    expect(values.map((text) => parseJsonArgument(text, "x"))).toEqual([
      1n - 2n ** 63n,
      0.5,
      true,
      Infinity,
      NaN,
      [[1, NaN]],
    ]);
    for (const text of ["photo.jpg", "true.jpg", "", "1,5"])
      expect(() => parseJsonArgument(text, "x")).toThrow("is neither JSON nor a data file");
    expect(() => parseJsonArgument("[1,", "x")).toThrow("x:1:4: error: this is not JSON");
  });
});

describe("results", () => {
  const results = { u: new AlpArray("int32", [2], Int32Array.of(1, 2)), total: 3 };
  const infos = [
    { ...parameter(1, "integer"), name: "u" },
    { ...parameter(0, "integer"), name: "total" },
    { ...parameter(2, "float", [5]), name: "cube" },
  ];

  test("JSON loses nothing", () => {
    const floats = new AlpArray("float32", [2, 2], Float32Array.of(0.1, -0, NaN, -Infinity));
    expect(resultToJson(floats)).toBe('[[0.10000000149011612,-0],["NaN","-Infinity"]]');
    const wide = new AlpArray("int64", [2], BigInt64Array.of(2n ** 53n, -(2n ** 53n) - 1n));
    expect(resultToJson(wide)).toBe('[9007199254740992,"-9007199254740993"]');
    expect(resultToJson(new AlpArray("bool", [2, 0], new Uint8Array()))).toBe("[[],[]]");
    expect(resultToJson(new AlpArray("bool", [1], Uint8Array.of(1)))).toBe("[true]");
  });

  test("go to files of their own, or share one", async () => {
    const [folder, other] = [scratch(), scratch()];
    const archive = join(other, "both.npz");
    const outs = [
      { name: "u", file: join(folder, "u.json") },
      { name: "total", file: join(folder, "total.csv") },
      { file: join(folder, "all.json") },
      ...["u", "total"].map((name) => ({ name, file: archive })),
    ];
    await writeOutputs(outs, results);
    expect(textsIn(folder)).toEqual({ "u.json": "[1,2]\n", "total.csv": "3\n", "all.json": '{"u":[1,2],"total":3}\n' });
    expect(await read("a.npz:u", fs.readFileSync(archive), parameter(1))).toEqual([1, 2]);
    expect(await read("a.npz:total", fs.readFileSync(archive), parameter(0))).toBe(3);
  });

  test.each([
    [["totl=a.npy"], "did you mean 'total'?"],
    [["u=a.mtx"], "this kind of file cannot be written"],
    [["a.csv"], "this file can hold one result"],
    [["u=a.npy", "total=./a.npy"], "can hold one result, not 'u', 'total'"],
    [["total=a.png"], "'total' is a single value"],
    [["cube=a.png"], "[any, any, 5], which is not a picture's"],
    [["cube=a.csv"], "'cube' has 3 axes"],
    [["u=missing/a.npy"], "there is no folder"],
    [["u=folder.npy"], "it is a folder"],
  ])("--out %j is refused before the run", (words, message) => {
    const folder = scratch({ "folder.npy/inside": "" });
    const outs = words
      .map((word) => word.split("="))
      .map((parts) => ({ file: `${folder}/${parts.pop()}`, name: parts[0] }));
    expect(() => checkOutputs(outs, infos)).toThrow(message);
  });

  test("if one cannot be encoded, none is written", async () => {
    const folder = scratch({ "u.csv": "old" });
    const outs = ["u.csv", "u.png"].map((name) => ({ name: "u", file: join(folder, name) }));
    await expect(writeOutputs(outs, results)).rejects.toThrow("not a picture's");
    expect(textsIn(folder)).toEqual({ "u.csv": "old" });
  });
});

describe("writing atomically", () => {
  const write = (folder, ...names) =>
    writeAtomically(names.map((name) => ({ path: join(folder, name), content: "new" })));

  test("a file that cannot be made leaves the others as they were", () => {
    const folder = scratch({ a: "old" });
    expect(() => write(folder, "a", "b", "a/c")).toThrow("a part of its path is not a folder");
    expect(textsIn(folder)).toEqual({ a: "old" });
  });

  test("so does one that cannot be put in its place", () => {
    const folder = scratch({ a: "old" });
    // Making d/e turns d into a folder, after d's own draft has been written.
    expect(() => write(folder, "a", "b", "d", "d/e")).toThrow("it is a folder");
    fs.rmdirSync(join(folder, "d"));
    expect(textsIn(folder)).toEqual({ a: "old" });
  });

  test("links and permissions last", () => {
    const folder = scratch({ a: "old", b: "old" });
    fs.chmodSync(join(folder, "a"), 0o600);
    fs.symlinkSync("a", join(folder, "link"));
    write(folder, "link", "b");
    expect(textsIn(folder)).toEqual({ a: "new", b: "new", link: "new" });
    expect(fs.statSync(join(folder, "a")).mode & 0o777).toBe(0o600);
  });
});

test("the command line reads and writes files, and loads no library that it does not need", async () => {
  const folder = scratch({
    "p.alp": "export function f(frame(n, m), array(3), unsigned(8) image; double k) { return k * +/ image; }",
    "a.png": png(
      [
        [
          [1, 2, 3],
          [10, 20, 30],
        ],
      ],
      { type: 2 },
    ),
    "k.csv": "name;k\nhalf;0,5\n",
  });
  const run = await alpc(folder, "run p.alp --target js image=a.png k=k.csv:k --out result=r.csv");
  expect(run).toMatchObject({ status: 0, stderr: "" });
  expect(fs.readFileSync(join(folder, "r.csv"), "utf8")).toBe("5.5\n11\n16.5\n");
  const lean = await alpc(folder, "check p.alp", forbidding("fast-png", "fflate", "papaparse"));
  expect(lean).toMatchObject({ status: 0, stderr: "" });
});

describe("the formats refuse", () => {
  const refusal = (words) => ({ name: "AlpError", message: expect.stringContaining(words) });

  test.each([
    ["nothing", undefined],
    ["nested arrays", [[1, 2]]],
    ["an array without a dtype", { shape: [1, 1], data: Float32Array.of(1) }],
    ["too few elements", { dtype: "float32", shape: [2, 2], data: Float32Array.of(1) }],
    ["a resident array", { dtype: "float32", shape: [1, 1], download() {} }],
  ])("%s as a result", async (_, given) => {
    await expect(encodeResult(given, "a.csv")).rejects.toMatchObject(refusal("a.csv: error: a result must be"));
    await expect(encodeResults({ given }, "a.json")).rejects.toMatchObject(refusal("a result must be"));
    expect(() => pictureOf(given)).toThrow("a result must be");
  });

  test.each([["1,2"], [new ArrayBuffer(3)]])("%s as bytes", async (given) => {
    await expect(decodeFile(given, "a.csv", parameter(1))).rejects.toMatchObject(refusal("must be a Uint8Array"));
    expect(() => decodeText(given, "a.alp")).toThrow("must be a Uint8Array");
  });
});

test("the formats need nothing of Node", async () => {
  const entryPoints = [join(ROOT, "src/formats/index.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", platform: "browser", write: false });
  expect(outputFiles[0].text).toContain("MatrixMarket");
  expect(outputFiles[0].text).not.toMatch(/\bBuffer\.|\bprocess\./);
});
