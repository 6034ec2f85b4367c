// Bundles main.ts with the compiler, and runs it in a process of its own.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Compiling makes much garbage, which dies young if it is given room, and no generated code is seen twice. */
const NODE_FLAGS = ["--max-semi-space-size=64", "--single-threaded-gc", "--no-compilation-cache", "--sparkplug"];

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export async function runFuzzer(args, { plugins, ...options }) {
  const outfile = path(`../../node_modules/.cache/fuzz-${process.pid}.mjs`);
  const entryPoints = [path("main.ts")];
  await build({ entryPoints, outfile, plugins, bundle: true, format: "esm", platform: "node", packages: "external" });
  const outcome = spawnSync(process.execPath, [...NODE_FLAGS, outfile, ...args], { encoding: "utf8", ...options });
  rmSync(outfile);
  return outcome;
}
