// Faults that the generator must be able to find: each replaces some text in one of the optimiser's files.

export const FAULTS = [
  {
    name: "0 - x is x",
    file: "passes/simplify.ts",
    text: "numberOf(b) === 0 ? a : undefined",
    faulty: "other(0)",
  },
  {
    name: "identities of integers hold for floats",
    file: "passes/simplify.ts",
    text: "if (isFloat(a.type.element)) return undefined;",
    faulty: "",
  },
  {
    name: "a coordinate fits an axis of any extent",
    file: "passes/prove-checks.ts",
    text: " && same(extents[subscript.axis], test.extent)",
    faulty: "",
  },
  {
    name: "a send that becomes a reduction loses its mask",
    file: "passes/lower-indexing.ts",
    text: /r\.masked\(\s*mask,/,
    faulty: "r.masked(undefined,",
  },
  {
    name: "a widened update forgets to combine",
    file: "passes/widen-updates.ts",
    text: "const source = combine",
    faulty: "const source = false",
  },
  {
    name: "what falls off an end comes back",
    file: "passes/compose-shifts.ts",
    text: '(edge !== "wrap" && a * b < 0)',
    faulty: "false",
  },
  {
    name: "a hoisted check runs when the loop does not",
    file: "passes/hoist-invariants.ts",
    text: "return write(enters)",
    faulty: "return write(undefined)",
  },
  {
    name: "a local loop drops its inner masks",
    file: "passes/localise-loops.ts",
    text: "mask === parameters[0] &&",
    faulty: "",
  },
  {
    name: "a kernel overwrites what it reads elsewhere",
    file: "passes/plan-buffers.ts",
    text: "readsInStep(op, array)",
    faulty: "true",
  },
  {
    name: "checks on the host are dropped",
    file: "passes/fuse-kernels.ts",
    text: 'after.filter((op) => op.kind === "check")',
    faulty: "[]",
  },
];
