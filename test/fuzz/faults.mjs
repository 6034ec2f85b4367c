// Faults that the generator must be able to find: each replaces some text in a file under src.

export const FAULTS = [
  {
    name: "0 - x is x",
    file: "optimize/passes/simplify.ts",
    text: "numberOf(b) === 0 ? a : undefined",
    faulty: "other(0)",
  },
  {
    name: "identities of integers hold for floats",
    file: "optimize/passes/simplify.ts",
    text: "if (isFloat(a.type.element)) return undefined;",
    faulty: "",
  },
  {
    name: "a coordinate fits an axis of any extent",
    file: "optimize/passes/prove-checks.ts",
    text: " && same(extents[subscript.axis], test.extent)",
    faulty: "",
  },
  {
    name: "a send that becomes a reduction loses its mask",
    file: "optimize/passes/lower-indexing.ts",
    text: /r\.masked\(\s*mask,/,
    faulty: "r.masked(undefined,",
  },
  {
    name: "a widened update forgets to combine",
    file: "optimize/passes/widen-updates.ts",
    text: "const source = combine",
    faulty: "const source = false",
  },
  {
    name: "what falls off an end comes back",
    file: "optimize/passes/compose-shifts.ts",
    text: '(edge !== "wrap" && a * b < 0)',
    faulty: "false",
  },
  {
    name: "a hoisted check runs when the loop does not",
    file: "optimize/passes/hoist-invariants.ts",
    text: "return write(enters)",
    faulty: "return write(undefined)",
  },
  {
    name: "a local loop drops its inner masks",
    file: "optimize/passes/localise-loops.ts",
    text: "mask === parameters[0] &&",
    faulty: "",
  },
  {
    name: "checks on the host are dropped",
    file: "optimize/passes/fuse-kernels.ts",
    text: 'after.filter((op) => op.kind === "check")',
    faulty: "[]",
  },
  {
    name: "a send overwrites what other positions have yet to read",
    file: "loops/kernels/outputs.ts",
    text: " && this.formulas.readsOnly(array, readable)",
    faulty: "",
  },
];
