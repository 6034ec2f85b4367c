// Shows that the generator finds faults, by planting each of test/fuzz/faults.mjs in a bundle of the compiler:
// npm run plant -- [--programs N] [--seed N] [part of a file's name …]
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { FAULTS } from "../test/fuzz/faults.mjs";
import { runFuzzer } from "../test/fuzz/launch.mjs";

const { values, positionals } = parseArgs({
  options: { programs: { type: "string", default: "1000" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** An esbuild plugin that loads the faulty file in place of the sound one. */
function planter({ name, file, text, faulty }) {
  const target = fileURLToPath(new URL(`../src/${file}`, import.meta.url));
  const pieces = readFileSync(target, "utf8").split(text);
  if (pieces.length !== 2) fail(`The text of "${name}" is in ${file} ${pieces.length - 1} times, not once: ${text}`);
  const load = ({ path }) => (path === target ? { contents: pieces.join(faulty), loader: "ts" } : undefined);
  return { name: "plant", setup: (build) => build.onLoad({ filter: /\.ts$/ }, load) };
}

/** The first program that differs, if one does. */
async function hunt(programs, plugins) {
  const args = ["--seed", values.seed, "--programs", String(programs), "--no-shrink"];
  const { status, stdout, stderr } = await runFuzzer(args, { plugins });
  const [, count, difference] = stdout.match(/^Program (\d+) differs: (.*)/m) ?? [];
  if (status !== 0 && !count) fail(`The fuzzer stopped unexpectedly:\n${stderr}`);
  return count && { count: Number(count), difference };
}

const chosen = FAULTS.filter(({ file }) => positionals.length === 0 || positionals.some((part) => file.includes(part)));
if (chosen.length === 0) fail(`No fault is planted in ${positionals.join(" or ")}.`);
const planters = chosen.map(planter);
const counts = [];
for (const [index, { name, file }] of chosen.entries()) {
  const caught = await hunt(values.programs, [planters[index]]);
  if (caught) counts.push(caught.count);
  console.log(`${file}: ${name}`);
  console.log(caught ? `  caught by program ${caught.count}: ${caught.difference}` : "  NOT CAUGHT");
}
// Every hunt sees the same programs, so one run shows that the differences came from the faults.
const unplanted = counts.length > 0 && (await hunt(Math.max(...counts), []));
if (unplanted) fail(`Program ${unplanted.count} differs with no fault planted: ${unplanted.difference}`);
if (counts.length < chosen.length)
  fail(`${chosen.length - counts.length} of ${chosen.length} faults were not caught in ${values.programs} programs.`);
console.log(`Caught ${counts.length} of ${chosen.length} faults. Without them, the same programs agree.`);
