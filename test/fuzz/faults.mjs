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
    name: "merged turns may read each other's rows",
    file: "optimize/analysis/turns.ts",
    text: " && subscripts[version.row.axis] === version.row.index",
    faulty: "",
  },
  {
    name: "merged turns check only the last",
    file: "optimize/passes/merge-turns.ts",
    text: 'r.map("min", first, turnsThatPass(r, each, last))',
    faulty: "first",
  },
  {
    name: "a subscript's bounds include the extent",
    file: "optimize/analysis/intervals.ts",
    text: 'b.map("lt", high, end)',
    faulty: 'b.map("le", high, end)',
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
  {
    name: "a window starts one position late",
    file: "loops/emit/windows.ts",
    text: "sub(first, back + 1)",
    faulty: "sub(first, back)",
  },
  {
    name: "a flattened kernel forgets where its addresses step",
    file: "loops/kernels/flattening.ts",
    text: "stride === expected(place)",
    faulty: "stride !== undefined",
  },
  {
    name: "a moving divisor is taken for a moving dividend",
    file: "loops/emit/runs.ts",
    text: "side !== 0",
    faulty: "false",
  },
  {
    name: "a condition holds across a fold if it holds at one end",
    file: "loops/emit/runs.ts",
    text: "requirements.push(() => holdsThroughout);",
    faulty: "",
  },
];
