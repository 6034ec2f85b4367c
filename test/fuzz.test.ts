import fc from "fast-check";
import { expect, test } from "vitest";
import { Coverage, checkProgram } from "./fuzz/differences.js";
import { programs } from "./fuzz/programs.js";

test("generated programs agree with the interpreter on both targets, at every level, on 1 and 3 threads", async () => {
  const coverage = new Coverage();
  const agrees = fc.asyncProperty(programs, async (program) => void (await checkProgram(program, coverage)));
  await fc.assert(agrees, { seed: 1, numRuns: 150, endOnFailure: true });
  expect(coverage.programs).toBeGreaterThan(140);
  expect(coverage.failing).toBeLessThan(coverage.calls / 4);
}, 300_000);
