// The built command, as a user runs it. Most runs target JavaScript, which spares them Binaryen's second of loading.
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { runCommandLine } from "../src/cli/commands/index.js";
import { alpc, forbidding, MAIN, node, ROOT, scratch, start } from "./support/command.js";

const FILES = {
  "scale.alp": `declare constant FACTOR := 2;
declare layout line frame(n);
export function scale(line, float values) {
  assert(n > 0, "nothing to scale");
  scaled := FACTOR * values;
  return scaled, +/ scaled;
}`,
  "two.alp": "export function first(integer x) { return x; }\nexport function second(integer x) { return -x; }",
  "broken.alp": "count := 1;\nreturn cuont;",
  "none.alp": "function f(x) { return x; }",
  "data.json": "[1, 2]",
};

const RUN = "run scale.alp --target js";

describe("compiling", () => {
  test("writes a module beside its source, or where -o says", async () => {
    const folder = scratch({ "src/scale.alp": FILES["scale.alp"] });
    expect(await alpc(folder, "src/scale.alp")).toMatchObject({ status: 0, all: "" });
    expect(readdirSync(join(folder, "src")).sort()).toEqual(["scale.alp", "scale.d.mts", "scale.mjs", "scale.wasm"]);
    expect(WebAssembly.validate(readFileSync(join(folder, "src/scale.wasm")))).toBe(true);
    await alpc(folder, "- --target js -o out/deep -DFACTOR=-3", { input: FILES["scale.alp"] });
    expect(readdirSync(join(folder, "out/deep")).sort()).toEqual(["program.d.mts", "program.mjs"]);
    const input = `for (const path of ["./src/scale.mjs", "./out/deep/program.mjs"])
      console.log((await (await import(path)).load()).functions.scale([1, 2])[1]);`;
    expect((await node(folder, ["--input-type=module"], { input })).all).toBe("6\n-9\n");
  });

  test("never overwrites its source", async () => {
    const folder = scratch({ "a.mjs": "return 1;" });
    expect(await alpc(folder, "a.mjs --target js")).toMatchObject({ status: 1, stdout: "" });
    expect([readdirSync(folder), readFileSync(join(folder, "a.mjs"), "utf8")]).toEqual([["a.mjs"], "return 1;"]);
  });

  test("a dump writes nothing, needs no Binaryen, and runs without Ohm", async () => {
    const folder = scratch(FILES);
    const { stdout } = await alpc(folder, "scale.alp --dump final", forbidding("binaryen"));
    expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
    const again = await alpc(scratch({ "a.air": stdout }), "run a.air values=[4] --target js", forbidding("ohm-js"));
    expect(again.all).toBe("scaled: float32[1]\n  8\nresult2 = 8\n");
  });

  test("passes lists those that the flags choose", async () => {
    const names = async (args) => (await alpc(scratch(), args)).stdout.match(/^\S+/gm);
    expect(await names("passes -O0")).toEqual(["lower-indexing"]);
    const all = await names("passes");
    expect(await names("passes --disable-pass simplify")).toEqual(all.slice(1));
  });
});

describe("running", () => {
  test("takes files, constants and flags in any order", async () => {
    const args = "-O0 run --json -D FACTOR=0.5 scale.alp --out scaled=out.json values=data.json --target js --time";
    const folder = scratch(FILES);
    const { stdout, stderr } = await alpc(folder, `${args} --threads 1`);
    expect(stdout).toBe('{"scaled":[0.5,1],"result2":1.5}\n');
    expect(stderr).toMatch(/^alpc: note: compile [\d.]+ ms, read [\d.]+ ms, run [\d.]+ ms, write .* 1 thread\n$/);
    expect(readFileSync(join(folder, "out.json"), "utf8")).toBe("[0.5,1]\n");
  });

  test("-D keeps every bit of a number", async () => {
    const input = `${[..."ABCDE"].map((name) => `declare constant ${name} := 0;`).join("")} return A, B, 1 / C, D, E;`;
    const args = "run - --target js -DA=9007199254740993 -DB=-0xff -DC=-0.0 -DD=true -DE=-inf";
    const { all } = await alpc(scratch(), args, { input });
    expect(all.match(/\S+$/gm)).toEqual(["9007199254740993", "-255", "-inf", "true", "-inf"]);
  });

  test("explain takes sizes, nodes and a layout", async () => {
    const input = "declare layout line frame(n); export function f(line, float x) { return cshift(x, 0, 1); }";
    const steps = async (flags) =>
      JSON.parse((await alpc(scratch(), `explain - --json --size n=64 --nodes 4 ${flags}`, { input })).stdout).steps;
    expect(await steps("-O2")).toMatchObject([{ kind: "news", elements: 4 }]);
    expect(await steps("--layout line=distribute(cyclic)")).toMatchObject([{ kind: "news", elements: 64 }]);
  });

  test("imports are relative to their importer, and a file is one file by any path", async () => {
    const folder = scratch({
      "app/main.alp": 'import "link/a.alp"; import "../lib/a.alp"; return a(1);',
      "lib/a.alp": 'import "../lib/b.alp"; export function a(x) { return 10 * b(x); }',
      "lib/b.alp": 'import "loop/a.alp"; export function b(x) { return x + 1; }',
    });
    symlinkSync("../lib", join(folder, "app/link"));
    symlinkSync(".", join(folder, "lib/loop"));
    expect((await alpc(folder, "run app/main.alp --target js")).all).toBe("result = 20\n");
  });

  test("a source and its imports may be UTF-16, with CRLF", async () => {
    const saved = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
    const folder = scratch({
      "a.alp": saved('import "b.alp"; // größte\r\nreturn größte(3);\r\n'),
      "b.alp": saved("export function größte(x) { return x ↑ 5; }").swap16(),
    });
    expect((await alpc(folder, "run a.alp --target js")).all).toBe("result = 5\n");
  });

  test("a source that is not UTF-8 is read as Windows-1252, with a note", async () => {
    const folder = scratch({ "a.alp": Buffer.from("\ncafé := 2; return café;", "latin1") });
    const { stdout, stderr } = await alpc(folder, "run a.alp --target js");
    expect([stdout, stderr]).toEqual(["café = 2\n", expect.stringContaining("line 2 of 'a.alp' is not UTF-8")]);
  });
});

/** Runs a command in this process, which spares each of many cases a cold start. */
async function inProcess(folder, words) {
  const [outcome, before] = [{ stdout: "", stderr: "" }, process.cwd()];
  const spies = ["stdout", "stderr"].map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      outcome[name] += text;
      return true;
    }),
  );
  vi.stubEnv("NO_COLOR", "1");
  process.chdir(folder);
  try {
    await runCommandLine(words);
    return { ...outcome, status: process.exitCode };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}

describe("errors", () => {
  test.each([
    ["", 2, "Examples:"],
    ["rnu scale.alp --json", 2, "did you mean 'run'?"],
    ["scale.alp values=1", 2, "alpc run scale.alp values=1"],
    ["scale.alp --taget js", 2, "did you mean --target?"],
    ["scale.alp --target wsm", 2, "did you mean 'wasm'?"],
    ["scale.alp -O3", 2, "0, 1, 2"],
    ["scale.alp --dump fnal", 2, "did you mean 'final'?"],
    ["scale.alp --format dot", 2, "needs --dump"],
    ["scale.alp --dump js --format dot", 2, "has no 'dot' format"],
    ["scale.alp --disable-pass simplfy", 2, "did you mean 'simplify'?"],
    ["scale.alp -D FACTOR=two", 2, "must be a number"],
    ["--dump ir run scale.alp", 2, "takes no --dump"],
    ["check - --watch", 2, "needs a file"],
    ["run scale.alp --threads 0", 2, "from 1 up"],
    ["run", 2, "missing required argument"],
    [`${RUN} data.json`, 2, "NAME=VALUE"],
    [`${RUN} values=[1] values=[2]`, 2, "given twice"],
    ["run two.alp --target js", 2, "--entry: first, second"],
    ["run two.alp --target js --entry secnd", 1, "did you mean 'second'?"],
    ["run none.alp --target js", 1, "no entry point"],
    ["check scale", 1, "did you mean 'scale.alp'?"],
    ["explain nothing.alp --nodes 65537", 2, "from 1 to 65536"],
    ["check .", 1, "it is a folder"],
    ["check scale.alp -D FACTR=1", 1, "did you mean 'FACTOR'?"],
    ["broken.alp", 1, "broken.alp:2:8: error: unknown name 'cuont'\n  return cuont;\n         ^~~~~\n  hint:"],
    [RUN, 1, "add values=FILE"],
    [`${RUN} valeus=[1]`, 1, "did you mean 'values'?"],
    [`${RUN} values=[1] scaled=out.json`, 1, "--out scaled=FILE"],
    [`${RUN} values=[[1]]`, 1, "shape"],
    [`${RUN} values=[] --out scaled=out.json`, 1, "scale.alp:4:3: error: nothing to scale"],
  ])("alpc %s", async (args, status, words) => {
    const folder = scratch(FILES);
    const outcome = await inProcess(folder, args.split(" ").filter(Boolean));
    expect(outcome).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
  });

  test("bad usage ends --watch", async () => {
    expect(await alpc(scratch(FILES), "check scale.alp --watch -O3")).toMatchObject({ status: 2, stdout: "" });
  });

  test("check is silent on a good program, lets warnings pass, and gives JSON", async () => {
    const folder = scratch({ ...FILES, "warns.alp": "x := 1; x *= 2;" });
    expect(await alpc(folder, "check scale.alp", forbidding("binaryen"))).toMatchObject({ status: 0, all: "" });
    expect(await alpc(folder, "check warns.alp")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching("warning"),
    });
    const { status, all } = await alpc(folder, "check broken.alp --json");
    expect([status, JSON.parse(all)]).toMatchObject([1, [{ severity: "error", code: "name", line: 2, column: 8 }]]);
  });

  test("a program cannot send control characters to the terminal", async () => {
    const { stderr } = await alpc(scratch(), "run - --target js", { input: 'assert(false, "\x1b[2J");' });
    expect(stderr).toContain("error: \\x1b[2J");
    expect(stderr).not.toContain("\x1b");
  });
});

test("--version gives the package's version", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(await alpc(scratch(), "--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test("a pipe that closes ends the command quietly", async () => {
  const options = { cwd: scratch(), input: "return forall (i < 500000) i;" };
  const { child, until, done } = start(process.execPath, [MAIN, "run", "-", "--json", "--target", "js"], options);
  await until('{"result":[0,1,2');
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: "" });
});
