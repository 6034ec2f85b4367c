/** How an axis is dealt to nodes: in blocks, not at all, or cyclically in runs of so many positions. */
export type Distribution = "block" | "serial" | number;

/** Where a xector's elements live. Each list has one entry per frame axis. Nothing here affects results. */
export interface Layout {
  /** Virtual processors that share one cell; 0 if that is not known until run time. */
  readonly over: readonly number[];
  readonly distribute: readonly Distribution[];
  readonly weight: readonly number[];
  readonly order: readonly ("news" | "send")[];
  /** The axes in memory, outermost first. */
  readonly storage: readonly number[];
  /** The axes in the order in which they win ties and number the nodes. Only a transpose changes it. */
  readonly grid: readonly number[];
  readonly replicated: boolean;
  readonly slicewise: boolean;
}

export const AXIS_CLAUSES = ["over", "distribute", "weight", "order", "storage", "grid"] as const;

export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}

export function isPermutation(axes: readonly number[], rank: number): boolean {
  return axes.length === rank && range(rank).every((axis) => axes.includes(axis));
}

const defaults: Layout[] = [];

export function defaultLayout(rank: number): Layout {
  const axes = range(rank);
  defaults[rank] ??= {
    over: axes.map(() => 1),
    distribute: axes.map(() => "block"),
    weight: axes.map(() => 1),
    order: axes.map(() => "news"),
    storage: axes,
    grid: axes,
    replicated: false,
    slicewise: false,
  };
  return defaults[rank];
}

/** The layout whose axis k is this layout's `axes[k]`: a transpose, or what is left when axes are dropped. */
export function selectAxes(layout: Layout, axes: readonly number[]): Layout {
  if (axes.length === 0) return defaultLayout(0);
  const renumber = (list: readonly number[]): number[] => list.map((a) => axes.indexOf(a)).filter((a) => a >= 0);
  return {
    ...layout,
    over: axes.map((axis) => layout.over[axis]),
    distribute: axes.map((axis) => layout.distribute[axis]),
    weight: axes.map((axis) => layout.weight[axis]),
    order: axes.map((axis) => layout.order[axis]),
    storage: renumber(layout.storage),
    grid: renumber(layout.grid),
  };
}

/** The clauses that differ from the defaults, as they are written. */
export function formatLayout(layout: Layout): string {
  const plain = defaultLayout(layout.storage.length);
  if (layout === plain) return "";
  const clauses: string[] = [];
  for (const clause of AXIS_CLAUSES) {
    if (String(layout[clause]) === String(plain[clause])) continue;
    const spell = (entry: string | number): string =>
      clause === "distribute" && typeof entry === "number" ? (entry === 1 ? "cyclic" : `cyclic(${entry})`) : `${entry}`;
    clauses.push(`${clause}(${layout[clause].map(spell).join(", ")})`);
  }
  if (layout.replicated) clauses.push("replicated");
  if (layout.slicewise) clauses.push("slicewise");
  return clauses.join(" ");
}

export function sameLayout(a: Layout, b: Layout): boolean {
  return a === b || (a.storage.length === b.storage.length && formatLayout(a) === formatLayout(b));
}

/** Whether several virtual processors share each cell. */
export function sharesCells(layout: Layout): boolean {
  return layout.over.some((count) => count !== 1);
}

/** What is wrong with a layout for a frame of this rank, if anything. */
export function layoutFault(layout: Layout, rank: number): string | undefined {
  const short = AXIS_CLAUSES.find((clause) => layout[clause].length !== rank);
  if (short) return `'${short}' needs one entry for each of the frame's ${rank} axes, but has ${layout[short].length}`;
  const scrambled = (["storage", "grid"] as const).find((clause) => !isPermutation(layout[clause], rank));
  if (scrambled) return `'${scrambled}' must name each axis from 0 to ${rank - 1} once`;
  const isCount = (entry: unknown): boolean => Number.isInteger(entry) && Number(entry) >= 1 && Number(entry) < 2 ** 31;
  if (!layout.over.every((entry) => entry === 0 || isCount(entry))) return "'over' takes positive whole numbers";
  if (!layout.weight.every((entry) => entry > 0 && Number.isFinite(entry))) return "'weight' takes positive numbers";
  if (!layout.order.every((entry) => entry === "news" || entry === "send")) return "'order' takes news or send";
  if (!layout.distribute.every((entry) => entry === "block" || entry === "serial" || isCount(entry)))
    return "'distribute' takes block, serial, cyclic, or cyclic(k) with a positive k";
  return undefined;
}
