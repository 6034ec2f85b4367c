// A fold of f(a(i, k), b(k, j)) over k, for any f and any way of combining: a matrix product, a table of
// distances, a shortest-path step. Panels of a and b are computed into scratch space, whatever their formulas,
// and a tile of results stays in registers. Each result still takes its terms in the order of k.

import { range } from "../../ir/layout.js";
import { mapActions } from "../emit/actions.js";
import type { Code } from "../emit/code.js";
import { followsCounter } from "../emit/costs.js";
import { foldParts, outerFolds } from "../emit/loop-parts.js";
import { writeVectorLoop } from "../emit/vector-inner-loops.js";
import { Vectors } from "../emit/vectors.js";
import { operation, type Target } from "../loop-ir.js";
import { add, and, apply, load, min, mul, result, sub } from "../terms/build.js";
import { bytesOf, type Lane, VECTOR_BYTES } from "../terms/lanes.js";
import { replacement, substitution } from "../terms/rewrite.js";
import { constant, dependsOn, int, placeholder, subterms, type Term } from "../terms/term.js";
import type { Range } from "../unit/launch.js";
import { type Bindings, forEachPosition, forEachSpan, store, sweepSpan, type Traversal } from "./nest.js";
import { innermost, type Work } from "./work.js";

/** A panel's rows and depth, and the bytes in a row of it. All three panels fit the scratch space. */
const PANEL = { rows: 128, depth: 128, rowBytes: 1024 };
/** Keeps the rows of a panel from meeting in a few sets of the cache. */
const PADDING = 64;
const TILE_ROWS = 4;

interface Contraction {
  readonly fold: Term;
  readonly rowAxis: number;
  /** The parts of the fold's element that do not depend on the column, and on the row. */
  readonly left: Term;
  readonly right: Term;
}

function recognise(work: Work, fold: Term, rowAxis: number): Contraction | undefined {
  const {
    counter,
    elements: [element],
  } = foldParts(fold);
  const [row, column] = [work.counters[rowAxis], innermost(work)];
  const isJoint = (term: Term): boolean => dependsOn(term, row) && dependsOn(term, column);
  const terms = subterms([element], isJoint);
  const isArithmetic = terms
    .filter(isJoint)
    .every((term) => term.op !== "load" && term.op !== "loop" && term.op !== "call");
  const factors = terms.filter(
    (term) => !isJoint(term) && [row, column, counter].some((each) => dependsOn(term, each)),
  );
  const [left, right] = [row, column].map((each) =>
    factors.find((factor) => dependsOn(factor, each) && dependsOn(factor, counter)),
  );
  const isWide = [element, ...factors].every(
    ({ lane }) => bytesOf(lane) >= 4 && bytesOf(lane) <= bytesOf(element.lane),
  );
  return isArithmetic && isWide && factors.length === 2 && left && right ? { fold, rowAxis, left, right } : undefined;
}

function isStoredAlong(target: Target, factor: Term, counter: Term): boolean {
  return subterms([factor]).some((term) => term.op === "load" && followsCounter(target, term, term.args[0], counter));
}

/** Rows of elements in the scratch space. */
class Panel {
  constructor(
    private readonly code: Code,
    readonly lane: Lane,
    private readonly start: Term,
    readonly pitch: number,
  ) {}

  address(row: Term | number, column: Term | number): Term {
    return this.code.address(this.lane, this.start, add(mul(row, this.pitch / bytesOf(this.lane)), column));
  }

  /** Reads at a constant distance from an address, which an instruction can add for nothing. */
  read(base: Term, rows: number, columns = 0): Term {
    const distance = (rows * this.pitch) / bytesOf(this.lane) + columns;
    return this.code.fetch(
      this.lane,
      base,
      "",
      this.code.target.addresses === "bytes" ? distance * bytesOf(this.lane) : distance,
    );
  }
}

interface Panels {
  readonly a: Panel;
  readonly b: Panel;
  readonly c: Panel;
  /** A running value after one more step, given the two factors. */
  readonly step: (running: Term, left: Term, right: Term) => Term;
}

function scalarTile(code: Code, { a, b, c, step }: Panels, row: Term, column: Term, width: number, depth: Term): void {
  const corner = c.address(row, column);
  const cells = range(TILE_ROWS).map((i) => range(width).map((j) => code.cell(c.read(corner, i, j), "sum")));
  code.count("k", 0, depth, (k) => {
    const rights = range(width).map((j) => b.read(b.address(k, column), 0, j));
    cells.forEach((sums, i) => {
      const left = a.read(a.address(row, k), i);
      sums.forEach((sum, j) => void code.write(sum, step(code.read(sum), left, rights[j])));
    });
  });
  cells.forEach(
    (sums, i) => void sums.forEach((sum, j) => void code.store(c.address(add(row, i), add(column, j)), code.read(sum))),
  );
}

function vectorTile(code: Code, { a, b, c, step }: Panels, row: Term, column: Term, width: number, depth: Term): void {
  const lane = placeholder("i32", "j", true);
  const vectors = new Vectors(code, lane, code.let(column, "", true), width, writeVectorLoop);
  const sums = range(TILE_ROWS).map((i) => vectors.variables(load(c.lane, c.address(add(row, i), lane)), "sum"));
  code.count("k", 0, depth, (k) => {
    const right = load(b.lane, b.address(k, lane));
    sums.forEach((sum, i) => {
      const next = step(vectors.bind(c.lane, vectors.snapshot(sum)), a.read(a.address(row, k), i), right);
      vectors.assign(sum, vectors.registers(next));
    });
  });
  const corner = code.expr(c.address(row, column));
  sums.forEach(({ parts }, i) => {
    parts.forEach(
      ({ expr }, part) =>
        void code.scopes.append({
          kind: "do",
          effect: { ...operation("v128.store", corner, expr), offset: i * c.pitch + part * VECTOR_BYTES },
        }),
    );
  });
}

/** Leaves the fold's results for some rows and columns in the third panel, which it gives. */
function contract(
  code: Code,
  work: Work,
  { fold, rowAxis, left, right }: Contraction,
  rows: Range,
  columns: Range,
  outer: Bindings,
  scratch: Term,
): Panel {
  const {
    counter,
    count,
    combines: [combine],
    inits: [initial],
    elements: [element],
  } = foldParts(fold);
  const [i, j] = [work.counters[rowAxis], innermost(work)];
  const pitch = PANEL.rowBytes + PADDING;
  const [a, b, c] = [left, right, initial].map(
    ({ lane }, which) =>
      new Panel(
        code,
        lane,
        add(scratch, which * PANEL.rows * pitch),
        which === 0 ? PANEL.depth * bytesOf(lane) + PADDING : pitch,
      ),
  );
  const [x, y] = [left, right].map(({ lane }) => placeholder(lane, "factor"));
  const pattern = substitution(outer)(
    replacement(
      new Map([
        [left, x],
        [right, y],
      ]),
    )(element),
  );
  const step: Panels["step"] = (running, first, second) =>
    apply(
      combine,
      running,
      substitution([
        [x, first],
        [y, second],
      ])(pattern),
    );
  const width = code.target.simd ? (2 * VECTOR_BYTES) / bytesOf(c.lane) : 2;
  const [height, length] = [rows, columns].map(({ first, end }) => code.let(sub(end, first), "", true));
  const [tiledHeight, tiledLength] = [and(add(height, TILE_ROWS - 1), -TILE_ROWS), and(add(length, width - 1), -width)];
  const spare = placeholder("i32", "column", true);

  code.count("row", 0, tiledHeight, (row) =>
    sweepSpan(code, spare, { first: int(0), end: tiledLength }, [store(c.address(row, spare), initial)], []),
  );
  forEachSpan(code, { first: int(0), end: count }, PANEL.depth, (steps) => {
    const depth = sub(steps.end, steps.first);
    // Tiles that overhang are filled too, since stale bits could be subnormal floats, which are slow.
    code.count("row", 0, tiledHeight, (row) => {
      const index = code.let(min(add(rows.first, row), sub(rows.end, 1)), "i", i.bound);
      sweepSpan(code, counter, steps, [store(a.address(row, sub(counter, steps.first)), left)], [...outer, [i, index]]);
    });
    const packing = [store(b.address(sub(counter, steps.first), sub(j, columns.first)), right)];
    const [across, along] = isStoredAlong(code.target, right, counter) ? [1, 0] : [0, 1];
    const [axes, spans] = [
      [counter, j],
      [steps, columns],
    ];
    forEachPosition(
      code,
      axes,
      spans,
      [across],
      (bindings) => sweepSpan(code, axes[along], spans[along], packing, bindings),
      outer,
    );
    code.count("column", length, tiledLength, (column) =>
      code.count("k", 0, depth, (k) => code.store(b.address(k, column), constant(b.lane, 0))),
    );
    const tile = code.target.simd ? vectorTile : scalarTile;
    code.count(
      "column",
      0,
      tiledLength,
      (column) =>
        code.count("row", 0, tiledHeight, (row) => tile(code, { a, b, c, step }, row, column, width, depth), TILE_ROWS),
      width,
    );
  });
  return c;
}

export function tiledContraction(work: Work, roots: readonly Term[]): Traversal | undefined {
  const { counters, order } = work;
  const rowAxes = order.slice(0, -1).reverse();
  const [found] = outerFolds(roots).flatMap((fold) => rowAxes.flatMap((axis) => recognise(work, fold, axis) ?? []));
  if (!found) return undefined;
  const { fold, rowAxis } = found;
  const total = result(fold, 0);
  const inner = innermost(work);
  return {
    granule: PANEL.rows / 2,
    write: (code, ranges, actions, scratch) =>
      forEachPosition(
        code,
        counters,
        ranges,
        order.slice(0, -1).filter((axis) => axis !== rowAxis),
        (outer) =>
          forEachSpan(code, ranges[rowAxis], PANEL.rows, (rows) =>
            forEachSpan(code, ranges[order[order.length - 1]], PANEL.rowBytes / bytesOf(total.lane), (columns) => {
              const panel = contract(code, work, found, rows, columns, outer, scratch);
              const finished = load(
                total.lane,
                panel.address(sub(counters[rowAxis], rows.first), sub(inner, columns.first)),
              );
              const rest = mapActions(actions, replacement(new Map([[total, finished]])));
              forEachPosition(
                code,
                counters,
                ranges.with(rowAxis, rows),
                [rowAxis],
                (bindings) => sweepSpan(code, inner, columns, rest, bindings),
                outer,
              );
            }),
          ),
      ),
  };
}
