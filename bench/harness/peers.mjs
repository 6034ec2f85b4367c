// Who runs, and how each one's process starts. `command` takes the scratch folder, and throws if the peer is missing.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const pathOf = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

function script(module, settings = {}) {
  return () => [process.execPath, pathOf("harness/serve.mjs"), module, JSON.stringify(settings)];
}

function alpc(name, settings) {
  return { name, family: "alpc", command: script("alpc", settings) };
}

function javascript(name, module = name, settings = {}) {
  return { name, family: "javascript", command: script(module, settings) };
}

function demand(command, args, missing) {
  const { error, status, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (error || status !== 0) throw new Error(error ? `${command} is not installed` : (missing ?? stderr.trim()));
}

function compiled(name, flags) {
  const command = (folder) => {
    demand("gcc", [
      ...flags,
      `-DFLAGS="${flags.join(" ")}"`,
      pathOf("peers/c/main.c"),
      "-o",
      `${folder}/${name}`,
      "-lm",
    ]);
    return [`${folder}/${name}`];
  };
  return { name, family: "gcc", command };
}

function python(name) {
  const command = () => {
    demand("python3", ["-c", `import ${name}`], "not installed");
    return ["python3", "-B", pathOf("peers/python/serve.py"), name];
  };
  return { name, family: "python", command };
}

export const PEERS = [
  compiled("c", ["-O3"]),
  compiled("c-tuned", ["-O3", "-march=native", "-ffast-math", "-fopenmp"]),
  python("numpy"),
  python("scipy"),
  javascript("plain-js", "plain"),
  javascript("jax-js"),
  javascript("numpy-ts"),
  javascript("tfjs"),
  ...["fft.js", "pffft", "ml-matrix", "thi.ng"].map((name) => javascript(name, "packages", { name })),
  alpc("alpc-1", { threads: 1 }),
  alpc("alpc-2", { threads: 2 }),
  alpc("alpc-16", { threads: 16 }),
  alpc("alpc-js", { threads: 1, target: "js" }),
  alpc("alpc-js-2", { threads: 2, target: "js" }),
  alpc("alpc-1-copies", { threads: 1, copies: true }),
  alpc("alpc-2-copies", { threads: 2, copies: true }),
  alpc("alpc-js-copies", { threads: 1, target: "js", copies: true }),
];

/** What a variation's time on each of alpc's settings is divided by, if it has no plain form. */
export const C_RIVALS = { "alpc-1": "c", "alpc-2": "c-tuned" };

/** The runs that make up a workload's row: a `label`, the `peer` that does it, and the `task` that it is given. */
export function entrantsFor(workload, peers) {
  const entrant = (peer, task = workload, label = peer.name) => ({ label, peer, task });
  if (workload.group === "programs") return peers.map((peer) => entrant(peer));
  if (workload.group === "library")
    return peers.filter(({ name }) => !/alpc-(16|js-2|.*[1s]-copies)/.test(name)).map((peer) => entrant(peer));
  const own = peers.filter(({ name }) => name in C_RIVALS);
  const rivals = workload.plain
    ? own.map((peer) => entrant(peer, workload.plain, `${peer.name}-plain`))
    : peers.filter(({ family }) => family === "gcc").map((peer) => entrant(peer));
  return [...rivals, ...own.map((peer) => entrant(peer))];
}
