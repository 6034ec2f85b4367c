// `npm run fuzz`: differential testing for as long as asked. It shrinks what it finds, and then stops.
import { parseArgs } from "node:util";
import fc from "fast-check";
import { Coverage, checkProgram } from "./differences.js";
import { programs } from "./programs.js";

const BATCH = 100;
const { values } = parseArgs({
  options: {
    programs: { type: "string" },
    minutes: { type: "string" },
    seed: { type: "string" },
    "no-shrink": { type: "boolean" },
  },
});
const wanted = Number(values.programs ?? (values.minutes ? Infinity : 1000));
const deadline = Date.now() + Number(values.minutes ?? Infinity) * 60_000;
const coverage = new Coverage();
let firstDifference = "";
const property = fc.asyncProperty(programs, async (program) => {
  await checkProgram(program, coverage).catch((error) => {
    firstDifference ||= `Program ${coverage.programs + 1} differs: ${error.message}`;
    throw error;
  });
});

for (let seed = Number(values.seed ?? Date.now() % 1e9); coverage.programs < wanted && Date.now() < deadline; seed++) {
  const { failed, counterexample, errorInstance } = await fc.check(property, {
    seed,
    numRuns: Math.min(BATCH, wanted - coverage.programs),
    endOnFailure: values["no-shrink"],
    interruptAfterTimeLimit: 120_000,
  });
  if (failed && counterexample) {
    const [{ source, calls, thresholds }] = counterexample;
    console.log(`${firstDifference}\n\n${source}\n`);
    console.dir({ calls, thresholds }, { depth: 5, maxArrayLength: 20, breakLength: 200 });
    console.log(`\n${errorInstance.stack}\n\nRepeat this with: npm run fuzz -- --seed ${seed}`);
    process.exit(1);
  }
  console.log(`seed ${seed}: ${coverage.programs} programs agree`);
}
const { all, missed } = coverage.missing();
console.log(`${coverage.failing} of their ${coverage.calls} calls ended in the same run-time error.`);
console.log(`${coverage.rejected} more programs did not compile.`);
console.log(`Reached ${all.length - missed.length} of ${all.length} operations, functions, routes and rewrites.`);
if (missed.length > 0) console.log(`Not reached: ${missed.join(", ")}.`);
