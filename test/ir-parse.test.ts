// What the readers say about a wrong dump, and what they put up with in a right one.
import { describe, expect, test } from "vitest";
import { compile } from "../src/index.js";
import { parse, print } from "../src/ir/index.js";
import { isIrText } from "../src/ir/read/index.js";
import { dumpOf, firstError, readStored } from "./support/ir.js";

/** `‸` marks where the error must point. */
function expectFault(marked, words) {
  const text = marked.replace("‸", "");
  const before = marked.slice(0, marked.indexOf("‸")).split("\n");
  const error = firstError(() => parse(text, "edited.air"));
  expect(`${error.message} ${error.hint}`).toContain(words);
  expect(error).toMatchObject({
    phase: "compile",
    file: "edited.air",
    line: before.length,
    column: before.at(-1).length + 1,
    excerpt: text.split("\n")[before.length - 1],
  });
}

describe("a wrong line of text", () => {
  test.each([
    ["%y: f32(%n) = ‸sqrtt(%x)", "did you mean 'sqrt'?"],
    ["%y: f32(%n) = sqrt(‸%xx)", "did you mean '%x'?"],
    ["%y: f32(%n) = sqrt(‸%y)", "cannot be used here"],
    ["‸%x: f32(%n) = sqrt(%x)", "already defined, on line 4"],
    ["%y‸= sqrt(%x)", "':' and a type"],
    ["%y: ‸f33(%n) = sqrt(%x)", "no element type 'f33'"],
    ["%y: f32(%n) = sqrt(%x‸", "the line ends here"],
    ["%y: f32(%n) = sqrt(%x) ‸;", "the end of the line"],
    ["%y: f32(%n) = mul(%x, ‸0.5)", "as in 0.5:f32"],
    ["%y: f32(%n) = mul(%x, ‸1e39:f32)", "not a value of type f32"],
    ["%y: u8[2] = table(1, ‸256)", "not a value of type u8"],
    ["%y: i32 = neg(‸2147483648)", "not a value of type i32"],
    ["%y: f32(%n) = get.‸nwes %x(.0)", "did you mean 'news'?"],
    ["%y: f32(%n) = get %x(.0 ‸wrapp)", "did you mean 'wrap'?"],
    ["%y: f32(%n) = get %x(.0) ‸outsde=0:f32", "did you mean 'outside'?"],
    ["%y: f32(%n) = get %x(.0) step=1 ‸step=2", "given twice"],
    ["%y: f32(%n) = send %x(0) ‸1:f32", "'<-'"],
    ["%y: f32 = reduce ‸sum %x axes=(0)", "no combiner 'sum'"],
    ["‸%y: f32 = reduce add %x", "needs 'axes'"],
    ["‸fill 0", "has one result, not 0"],
    ["%y: f32(%n)<‸storge(0)> = fill %x", "did you mean 'storage'?"],
    ["%y: f32(%n)‸<storage(1)> = fill %x", "each axis"],
    ["%y: f32‸<replicated> = fill 0:f32", "only a value with a frame"],
    ["%y: ‸f32[1, 1, 1, 1, 1, 1, 1, 1, 1] = fill 0:f32", "limit of 8"],
    ['check true "a" ‸"b', "never closed"],
    ['check true "a" ‸"\\q"', "wrong escape"],
    ["%y: i32 = neg(1) @‸3:1", "a file's name"],
    ['%y: i32 = neg(1) @"a":‸0:1', "from 1 to"],
    ["‸yield %x", "ends with 'return'"],
    ["%y: i32 = neg(1)\n‸size %m: i32", "before its operations"],
    ["if true {\n}‸", "'else {'"],
    ["kernel {\n  %y: f32(%n) = neg(%x)\n}\n%z: f32(%n) = neg(‸%y)", "%y, from line 6, cannot be used here"],
    // The verifier's errors point into the dump too, whatever position the operation carries.
    ['‸%y: f64(%n) = sqrt(%x)  @"a.alp":9:9', "expected f32(%n), found f64(%n)"],
    ["%7: i32 = neg(%n)\n%x.2: f32(%7) = fill 0:f32\n‸%y: f32(%n) = add(%x, %x.2)", "(f32(%n), f32(%7))"],
  ])("%s", (line, words) => expectFault(dumpOf("size %n: i32", "input %x: f32(%n)", line, "return"), words));
});

test.each([
  ["‸", "expected 'air'"],
  ["air ‸2\nanything at all", "version 2 of the format, but this alpc reads only up to version 1"],
  ['{"later": [], "air": ‸2}', "update alpc"],
  ["air ‸0", "from 1 to"],
  ["air 1\nfunction f {\n  return‸\n", "the file ends here"],
  ["air 1\nfunction f {\n‸}", "expected 'return'"],
  ["air 1\n‸func f {", "'function' or 'source'"],
  ["air 1\nfunction f {\nreturn\n}\nfunction ‸f {\nreturn\n}", "two functions are named 'f'"],
  ['air 1\nsource "a" {\n2 "x"\n‸1 "y"\n}', "from 3 to"],
  ['air 1\nsource "a" {\n2 ‸"x\\ny"\n}', "line break"],
  ['‸{"functions": []}', "needs 'air'"],
  ['{"air": 1, "functions": [],‸}', "a string"],
  ['{"air": 1, "functions": []} ‸{', "the end of the file"],
  ['{"air": 1, ‸"air": 1}', "given twice"],
  ['{"air": 1, "functions": ‸null}', "expected a list"],
  ['{"air": 1, "functions": [\n{"name": "f", "opps": ‸[]}]}', "did you mean 'ops'?"],
  ['{"air": 1, "functions": [{"name": "f", "ops": [\n{"kind": ‸"constructor"}]}]}', "no operation 'constructor'"],
  ['{"air": 1, "functions": [{"name": "f", "outputs": [{"name": "y", "value": ‸1.5}]}]}', "not a value of type i32"],
])("a wrong file: %j", expectFault);

test("an error shows the dump's line and a caret", () => {
  expect(firstError(() => parse(dumpOf("  return y = %gone"), "a.air")).text).toBe(
    "a.air:3:14: error: '%gone' is not defined\n    return y = %gone\n               ^~~~~",
  );
});

test.each([
  ["regions", dumpOf("kernel {\n".repeat(100_000))],
  ["brackets", `{"air": ${"[".repeat(100_000)}`],
  ["characters", "air 1".padEnd(2 ** 26 + 1)],
])("too many %s are refused by name", (_, text) => {
  expect(firstError(() => parse(text))).toMatchObject({ code: "limit", message: expect.stringContaining("limit of") });
});

test("the deepest nesting that verifies is written and read in every format", () => {
  const text = dumpOf("if true {\n".repeat(400) + "} else {\n}\n".repeat(400), "return");
  expect(print(parse(print(parse(text), "json")))).toBe(print(parse(text)));
  expect(print(parse(text), "dot").match(/label="then"/g)).toHaveLength(400);
});

test("a stage that a kernel takes past the deepest nesting runs, but gives no unreadable dump", async () => {
  const innermost = ["%b: bool(%n) = gt(%x, 0)", 'check %b "assert" "not positive" shape=(%n)'];
  const nested = (depth) =>
    dumpOf(
      ...["size %n: i32", "input %x: i32(%n)", "input %c: bool"],
      ...[...Array(depth).fill("if %c {"), ...innermost, ...Array(depth).fill("} else {\n}"), "return"],
    );
  const [fits, over] = await Promise.all([399, 400].map((depth) => compile(nested(depth), { target: "js" })));
  for (const dump of [fits.dump("final"), over.dump("ir")]) {
    expect(dump.match(/(if %c|kernel) \{/g)).toHaveLength(400);
    expect(print(parse(dump))).toBe(dump);
  }
  expect(firstError(() => over.dump("final"))).toMatchObject({
    code: "limit",
    message: expect.stringContaining("400"),
  });
  expect(() => over.functions.f([1, 0], true)).toThrow("not positive");
});

test.each(["heat.air", "heat-json.air"])("%s may be saved with a byte-order mark, CRLF and tabs", (file) => {
  const text = readStored(file);
  const saved = `\ufeff\r\n${text.replace(/^ +/gm, "\t").replaceAll("\n", " \r\n")}`;
  expect(isIrText(saved)).toBe(true);
  expect(print(parse(saved))).toBe(print(parse(text)));
});

test("JSON's numbers keep all their digits", () => {
  const json = print(parse(dumpOf("%t: i64[1] = table(7)", "return t = %t")), "json");
  expect(print(parse(json.replace("[7]", "[9007199254740993]")))).toContain("table(9007199254740993)");
});

test("ALP is not taken for a dump", () => {
  const sources = ["air := 1;", "air\n:= 1;", "{ air := 1; }", "// air 1\nreturn 1;", "// ".repeat(5000), ""];
  expect(sources.filter(isIrText)).toEqual([]);
  expect(isIrText("// edited\n\nair 1")).toBe(true);
});

describe("a run-time error", () => {
  const failure = async (text) => {
    const program = await compile(text, { target: "js", filename: "edited.air" });
    return firstError(() => program.run("f", { x: [1, 2], k: 5 }));
  };

  test.each(["text", "json"])("from a %s dump is the one that its source gives", async (format) => {
    const source =
      "function at(x, k) {\n  return x(k);\n}\nexport function f(xector, float x; integer k) { return at(x, k); }";
    const program = await compile(source, { target: "js", filename: "a.alp" });
    const original = firstError(() => program.run("f", { x: [1, 2], k: 5 }));
    expect(original).toMatchObject({ file: "a.alp", line: 2, excerpt: "  return x(k);", notes: [{ line: 4 }] });
    for (const stage of ["ir", "final"]) expect(await failure(program.dump(stage, format))).toEqual(original);
  });

  const failing = (position) =>
    dumpOf("input %x: i32(2)", "input %k: i32", `  check false "no" "never" ${position}`, "return");

  test("from an operation with no position points into the dump", async () => {
    expect(await failure(failing(""))).toMatchObject({ phase: "run", file: "edited.air", line: 5, column: 3 });
    expect(print(parse(failing("")))).not.toContain("@");
  });

  test("survives a position far beyond its source", async () => {
    for (const line of [1, 2_000_000_000]) {
      const error = await failure(`${failing(`@"a":${line}:2000000000`)}source "a" {\n${line} "x"\n}`);
      expect(error.text.length).toBeLessThan(300);
    }
  });
});
