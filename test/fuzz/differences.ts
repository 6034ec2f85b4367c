// Runs a program on the interpreter and on both targets, at every level, on 1 and 3 threads, and holds them to
// what the language promises.
import { AlpError } from "../../src/diagnostics/diagnostic.js";
import { translate } from "../../src/frontend/index.js";
import { allOps, FIELDS } from "../../src/ir/fields.js";
import { ROUTES } from "../../src/ir/operations.js";
import { print } from "../../src/ir/print.js";
import { SCALAR_FUNCTIONS } from "../../src/ir/scalar-functions.js";
import { generate, loadableCode } from "../../src/library/targets.js";
import { optimise, PASSES } from "../../src/optimize/index.js";
import { instantiate, sharedEngine } from "../../src/runtime/index.js";
import { interpretModule } from "../support/interpreted.js";

function outcome(program, args) {
  try {
    return program.run("f", args);
  } catch (error) {
    if (!(error instanceof AlpError)) throw error;
    const [{ line, column, message }] = error.diagnostics;
    return { error: `${line}:${column}: ${message}` };
  }
}

const describe = (result) => (result?.data ? `${result.dtype}[${result.shape}]` : typeof result);

/** `toleranceOf` gives a result's relative tolerance by its name. */
function compare(label, found, wanted, toleranceOf) {
  if (found.error !== wanted.error) throw new Error(`${label}: error ${found.error}, expected ${wanted.error}`);
  for (const [name, want] of Object.entries(wanted)) {
    if (describe(found[name]) !== describe(want))
      throw new Error(`${label}: ${name} is ${describe(found[name])}, expected ${describe(want)}`);
    const [got, exact] = [found[name], want].map((result) => result.data ?? [result]);
    const tolerance = toleranceOf(name, want.dtype);
    if (tolerance === Infinity) continue;
    const tiny = want.dtype === "float32" ? 2 ** -126 : 2 ** -1022;
    const isClose = (a, b) => tolerance > 0 && b !== 0 && Math.abs(a - b) <= tolerance * Math.max(Math.abs(b), tiny);
    const at = exact.findIndex((value, index) => !Object.is(got[index], value) && !isClose(got[index], value));
    if (at >= 0)
      throw new Error(
        `${label}: ${name}[${at}] is ${Object.is(got[at], -0) ? "-0" : got[at]}, expected ${Object.is(exact[at], -0) ? "-0" : exact[at]}`,
      );
  }
}

const regrouped = (name) => (name.startsWith("loose") ? 1e-6 : 0);

/** The interpreter has math functions of its own. Each side is within a few ulp of the truth, but errors add up. */
function approximate(name, dtype) {
  if (name.startsWith("compound")) return Infinity;
  return name.startsWith("near") ? 6 * (dtype === "float32" ? 2 ** -23 : 2 ** -52) : regrouped(name);
}

/** What the programs so far have reached. */
export class Coverage {
  programs = 0;
  calls = 0;
  /** The calls that end in a run-time error. */
  failing = 0;
  rejected = 0;
  reached = new Set();

  note(module) {
    for (const op of allOps(module.functions[0].body))
      for (const name of [op.kind, op.fn, op.route && `route ${op.route}`]) this.reached.add(name);
  }

  /** The operations, scalar functions, routes and rewrites that no program has reached. */
  missing() {
    const rewrites = PASSES.flatMap(({ name, rewrites }) => rewrites.map((rewrite) => `${name}: ${rewrite}`));
    const all = [
      ...FIELDS.keys(),
      ...Object.keys(SCALAR_FUNCTIONS),
      ...ROUTES.map((route) => `route ${route}`),
      ...rewrites,
    ];
    return { all, missed: all.filter((name) => !this.reached.has(name)) };
  }
}

/** The module at each level, but for those that give the same loops as a lower one. Loops ignore `step`. */
function distinctLevels(module, coverage) {
  const onRewrite = (pass, rewrite) => coverage.reached.add(`${pass}: ${rewrite}`);
  const seen = new Set();
  return [0, 1, 2].flatMap((level) => {
    const final = optimise(module, { level, verifyEach: true, onRewrite });
    coverage.note(final);
    const text = print(final).replaceAll(/ step=\d+/g, "");
    return seen.size < seen.add(text).size ? [{ level, final }] : [];
  });
}

/** The outcome of each call on 3 threads, and on 1. */
async function outcomesOf(label, compiled, calls) {
  const { heap } = await sharedEngine();
  const code = loadableCode(compiled);
  const outcomes = [];
  for (const threads of [3, 1]) {
    const program = await instantiate(compiled.manifest, code, { threads, grain: 0.5 });
    const used = heap.used;
    outcomes.push(calls.map((args) => outcome(program, args)));
    program.dispose();
    // The first launch may start a worker, whose scratch space stays.
    if (threads === 1 && heap.used !== used) throw new Error(`${label} leaks ${heap.used - used} bytes`);
  }
  return outcomes;
}

/** Throws if anything differs. Gives false if the front end refuses the program. */
export async function checkProgram({ source, calls, thresholds }, coverage) {
  const translation = await translate(source, { filename: "fuzz.alp" }).catch((error) => {
    if (!(error instanceof AlpError)) throw error;
    coverage.lastRejection = error.message;
  });
  coverage.rejected += Number(!translation);
  if (!translation) return false;
  const interpreted = interpretModule(translation.module);
  const expected = calls.map((args) => outcome(interpreted, args));
  const plainest = [];
  for (const { level, final } of distinctLevels(translation.module, coverage))
    for (const target of ["js", "wasm"]) {
      const name = `${target} -O${level}`;
      const [shared, alone] = await outcomesOf(name, await generate(final, target, thresholds), calls);
      for (const call of calls.keys()) {
        const label = `call ${call + 1}, ${name}`;
        plainest[call] ??= alone[call];
        compare(label, alone[call], expected[call], approximate);
        compare(`${label}, 3 threads against 1`, shared[call], alone[call], () => 0);
        compare(`${label} against js -O0`, alone[call], plainest[call], regrouped);
      }
    }
  coverage.programs++;
  coverage.calls += calls.length;
  coverage.failing += expected.filter(({ error }) => error !== undefined).length;
  return true;
}
