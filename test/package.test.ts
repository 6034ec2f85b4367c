// Generated modules and their declarations.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { compile, emit } from "../src/index.js";
import { parse } from "../src/ir/index.js";
import { RUNTIME } from "../src/package/runtime.generated.js";
import { consumer, node, ROOT, scratch, start } from "./support/command.js";

const KERNELS = `
export function squares(integer n) { return +/ forall (i < n) (i as signed(64)) ** 2; }
export function scale(frame(n, m), float u; float by) { v := u * by; return v, ↑/ v; }
export function pick(frame(n), boolean new; integer class) { return new(class); }`;

// The sum of the squares below n is (n - 1) n (2n - 1) / 6.
const SQUARES = (999_999n * 1_000_000n * 1_999_999n) / 6n;

async function filesOf(input, options) {
  const { files } = await emit(input, { filename: "kernels.alp", ...options });
  return Object.fromEntries(files.map(({ name, content }) => [name, content]));
}

async function typeErrors(folder) {
  const flags = "--noEmit --strict --exactOptionalPropertyTypes --module nodenext --target es2022 --pretty false";
  return (await node(folder, [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags.split(" "), "main.ts"])).all;
}

test.each([
  [{}, ["program.wasm", "program.mjs", "program.d.mts"]],
  [{ filename: "src/heat.v2.alp", target: "js" }, ["heat.v2.mjs", "heat.v2.d.mts"]],
  [{ filename: "C:\\src\\heat", target: "js" }, ["heat.mjs", "heat.d.mts"]],
  [{ filename: "<stdin>", target: "js" }, ["program.mjs", "program.d.mts"]],
])("emit with %j names its files", async (options, names) => {
  expect((await emit("return 1;", options)).files.map(({ name }) => name)).toEqual(names);
});

test("the runtime is under 15 kB gzipped", () => {
  expect(gzipSync(RUNTIME).length).toBeLessThan(15_000);
});

describe.each(["wasm", "js"])("a module for %s", (target) => {
  const MAIN = `
    import { AlpError, load } from "./kernels.mjs";
    const program = await load({ threads: 2 });
    console.log(program.threads, program.entries.map((entry) => entry.name).join());
    try {
      program.functions.pick([true], 1);
    } catch (error) {
      console.log(error instanceof AlpError, error.phase, error.message.split(": ")[0]);
    }
    const [v] = program.resident.scale(program.upload([[1, 2]], "float32"), 3);
    console.log(JSON.stringify(program.run("scale", { u: v, by: 2 }).v.toArray()));
    console.log(program.functions.squares(1e6));`;
  const EXPECTED = { status: 0, all: `2 squares,scale,pick\ntrue run kernels.alp:4:69\n[[6,12]]\n${SQUARES}n\n` };

  test("runs in an empty folder, and the process then exits", async () => {
    const { "kernels.mjs": module } = await filesOf(KERNELS, { target });
    expect(await node(scratch({ "kernels.mjs": module, "main.mjs": MAIN }), ["main.mjs"])).toMatchObject(EXPECTED);
  });

  test.each([{ platform: "node" }, { platform: "browser", minify: true, keepNames: true }])(
    "runs after esbuild with %j",
    async (options) => {
      const folder = scratch({ ...(await filesOf(KERNELS, { target })), "main.mjs": MAIN });
      const entryPoints = [join(folder, "main.mjs")];
      const { outputFiles, warnings } = buildSync({
        entryPoints,
        bundle: true,
        format: "esm",
        write: false,
        ...options,
      });
      expect(warnings).toEqual([]);
      expect(await node(scratch({ "out.mjs": outputFiles[0].text }), ["out.mjs"])).toMatchObject(EXPECTED);
    },
  );

  test("runs on a Node without process.getBuiltinModule", async () => {
    const files = { "main.mjs": `delete process.getBuiltinModule;${MAIN}`, ...(await filesOf(KERNELS, { target })) };
    expect(await node(scratch(files), ["main.mjs"])).toMatchObject(EXPECTED);
  });

  test("keeps hostile names and messages as text", async () => {
    const hostile = `*/ "'\`\${process.exit(3)}\\\n\u2028</script><!-- //# sourceMappingURL=x $& process.exit(4) /*`;
    const source =
      'export function FUNC(frame(SIZE), float ARG) { assert(SIZE > 1, "TEXT"); OUT := ARG; return OUT, 1; }';
    const dump = (await compile(source, { target: "js", filename: "FILE" })).dump("ir", "json");
    const names = { FUNC: `f${hostile}`, ARG: `a${hostile}`, OUT: "__proto__", SIZE: `s${hostile}` };
    const texts = { ...names, TEXT: hostile, FILE: hostile };
    const renamed = dump.replace(/"(FUNC|ARG|OUT|SIZE|TEXT|FILE)"/g, (_, word) => JSON.stringify(texts[word]));
    const files = await filesOf(parse(renamed), { target });
    const [func, arg] = [names.FUNC, names.ARG].map((name) => JSON.stringify(name));
    const main = `
      import { load } from "./kernels.mjs";
      const program = await load();
      const seen = [program.run(${func}, { ${arg}: [5, 6] }).__proto__.toArray()];
      const fail = async () => program.functions[${func}]([5]);
      await fail().catch(({ diagnostics: [{ message, file }] }) => console.log(JSON.stringify([seen, message, file])));`;
    const folder = consumer({ ...files, "main.js": main, "main.ts": main });
    expect(JSON.parse((await node(folder, ["main.js"])).all)).toEqual([[[5, 6]], hostile, hostile]);
    expect(await typeErrors(folder)).toBe("");
    expect(files["kernels.mjs"]).not.toMatch(/<\/script|<!--|\/\/# sourceMappingURL/);
  });
});

test("two modules do not share resident arrays", async () => {
  const { "kernels.mjs": module } = await filesOf(KERNELS, { target: "js" });
  const main = `
    const [a, b] = await Promise.all(["./a.mjs", "./b.mjs"].map(async (name) => (await import(name)).load()));
    try { b.functions.scale(a.upload([[1]], "float32"), 1); } catch (error) { console.log(error.message); }`;
  const { stdout } = await node(scratch({ "a.mjs": module, "b.mjs": module, "main.mjs": main }), ["main.mjs"]);
  expect(stdout).toContain("a resident array of another runtime");
});

// A line after @ts-expect-error that has no error is itself one.
test("a consumer of a generated module type-checks, and wrong arguments do not", async () => {
  const source = `${KERNELS}\ndeclare variable frame(k), unsigned(8) bytes; return bytes;`;
  const main = `
    import { AlpError, load } from "./kernels.mjs";
    const program = await load({ threads: 1 });
    const entries: readonly import("alpc").EntryInfo[] = program.entries;
    const { scale, squares, pick, main } = program.functions;
    const total: bigint = squares(10);
    const [v, most] = scale([[1, 2]], 2);
    const typed: [Float32Array, [number, number], number[][], "float32", number] = [v.data, v.shape, v.toArray(), v.dtype, most];
    const flag: boolean = pick([true], 0);
    const bytes: Uint8Array[] = [main(undefined, 3).data, program.run("main", { k: 3 }).bytes.data];
    scale(v, 1);
    scale([new Float64Array(2)], 1);
    scale({ data: new Float32Array(2), shape: [1, 2] }, 1);
    const kept: Float32Array = program.resident.scale(program.upload(v), 1)[0].download().data;
    const named: number = program.run("scale", { u: v, by: 1 }).result2;
    const lineOf = (error: unknown): number => (error instanceof AlpError ? error.diagnostics[0].line : 0);
    ${[
      'scale([[1]], "2")',
      "scale([1, 2], 2)",
      "scale(new Float32Array(2), 2)",
      'scale([["1"]], 2)',
      "scale(1, 2)",
      "scale([[1]], [2])",
      "scale([[1]])",
      "squares(1, 2)",
      "const wrong: number = squares(1)",
      "const doubles: Float64Array = v.data",
      "program.functions.scael",
      'program.run("scale", { u: v })',
      'program.run("scale", { u: v, by: 1, x: 1 })',
      'program.run("scael", {})',
      'program.upload([1], "float")',
      'load({ threads: "2" })',
    ]
      .map((line) => `// @ts-expect-error\n${line};`)
      .join("\n")}`;
  expect(await typeErrors(consumer({ ...(await filesOf(source, { target: "js" })), "main.ts": main }))).toBe("");
});

test("a consumer of the package type-checks, and wrong arguments do not", async () => {
  const main = `
    import { type AlpArray, AlpError, alp, check, compile, emit, formatDiagnostic, type Program } from "alpc";
    import { type Module, parse } from "alpc/ir";
    const program: Program = await compile("", { target: "js", optimize: 1, threads: 2, constants: { N: 64 } });
    const [first, second] = program.functions.relax([[1]], 100);
    const [u, total]: [AlpArray, number] = program.functions.relax(first, second);
    const one = program.functions.f(u) as AlpArray;
    const kinds: string[] = program.explain({ nodes: 4, sizes: { n: 8 } }).sites.map((site) => site.kind);
    const module: Module = parse(program.dump("final", "json"));
    const names: string[] = (await emit(module)).files.map((file) => file.name);
    const texts: string[] = (await check("")).map((diagnostic) => formatDiagnostic(diagnostic));
    const phase = (error: unknown): string => (error instanceof AlpError ? error.phase : "");
    await alp\`return \${total} + \${[1, 2]} + \${one};\`;
    // @ts-expect-error
    await alp\`return \${"x"};\`;
    // @ts-expect-error
    await compile("", { target: "c" });
    // @ts-expect-error
    program.functions.relax("grid");
    // @ts-expect-error
    program.dump("ir", "svg");`;
  expect(await typeErrors(consumer({ "main.ts": main }))).toBe("");
});

test("the compiler bundles for a browser with the manual's esbuild command", async () => {
  const [, flags] = /^npx esbuild (.*)$/m.exec(readFileSync(join(ROOT, "docs/library.md"), "utf8"));
  const main = 'import { compile } from "alpc";  console.log((await compile("return 6 * 7;")).functions.main());';
  const cwd = consumer({ "main.js": main });
  const { status, all } = await start(join(ROOT, "node_modules/.bin/esbuild"), flags.split(" "), { cwd }).done;
  expect(status, all).toBe(0);
  expect((await node(cwd, ["site/main.js"])).all).toBe("42\n");
});
