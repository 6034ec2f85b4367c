// The places in the source that move data, found before anything is shared, composed or dropped.

import type { Location } from "../../diagnostics/diagnostic.js";
import { isLibraryFile, type Sources, splitLines, textAt } from "../../diagnostics/report.js";
import { allOps } from "../../ir/fields.js";
import { range, sameLayout, selectAxes } from "../../ir/layout.js";
import { type CommunicationKind, type Func, isCommunication, type Op, ROUTES } from "../../ir/operations.js";
import { isPlain } from "../../ir/subscripts.js";
import { definition, extentsOf, isArray, rankOf, same } from "../../ir/types.js";
import { dearest, type Routing, routeOf } from "../analysis/routes.js";
import { lowerEverything } from "../passes/lower-indexing.js";
import type { ExplainedPlace, ExplainedSite } from "./explanation.js";

export interface Sites {
  readonly sites: readonly ExplainedSite[];
  /** The site that an operation at some place belongs to. */
  indexOf(at: Location): number | undefined;
}

/** One place, reached through one chain of calls. */
interface Visit extends Routing {
  readonly at: Location;
}

const OWN_LOOP: Routing = { route: "local", reason: "each position runs this loop on its own" };

function spanKey({ file, line, column, endLine, endColumn }: Location): string {
  return JSON.stringify([file, line, column, endLine, endColumn]);
}

function visitKey(at: Location): string {
  return spanKey(at) + (at.caller ? visitKey(at.caller) : "");
}

/** What the standard library does belongs to the user's call. */
function usersPlace(at: Location): Location {
  return isLibraryFile(at.file) && at.caller ? usersPlace(at.caller) : at;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups.values()];
}

/** A transpose only renames axes. It is a later change of layout that moves the data. */
function isTranspose(op: Op): boolean {
  if (op.kind !== "get" || rankOf(op.shape) !== op.subscripts.length) return false;
  const { source, subscripts, shape } = op;
  const axes = range(subscripts.length).map((axis) => subscripts.findIndex((subscript) => isPlain(subscript, axis)));
  return (
    axes.some((old, axis) => old !== axis) &&
    axes.every((old, axis) => old >= 0 && same(extentsOf(source.type)[old], extentsOf(shape)[axis])) &&
    axes.every((old, axis) => old < source.type.frame.length === axis < shape.frame.length) &&
    sameLayout(shape.layout, selectAxes(source.type.layout, axes.slice(0, shape.frame.length)))
  );
}

/** The reductions that ask whether any position is still in a `while`, of the loops that end up without them. */
function droppedLoopTests(ops: readonly Op[], final: Func): Set<Op | undefined> {
  const finalOps = allOps(final.body);
  const placesOf = (kind: Op["kind"]): Set<string> =>
    new Set(finalOps.flatMap((op) => (op.kind === kind && op.at ? visitKey(op.at) : [])));
  const [perPosition, onHost] = [placesOf("iterate"), placesOf("while")];
  const isPerPosition = ({ at }: Op): boolean => !!at && perPosition.has(visitKey(at)) && !onHost.has(visitKey(at));
  const tests = ops.flatMap((op) =>
    op.kind === "while" && isPerPosition(op) ? [op.condition, op.body.yields[0]] : [],
  );
  return new Set(tests.map(definition));
}

/** A reduction or scan may be made of several operations, and is still that. `pack` scans too, but in order to send. */
function routingOf(ops: readonly Op<CommunicationKind>[], dropped: ReadonlySet<Op | undefined>): Routing {
  const routings = ops.map((op) => (dropped.has(op) ? OWN_LOOP : routeOf(op)));
  const scatters = ops.some(
    (op) => op.kind === "send" && op.subscripts.some((subscript) => subscript.kind !== "axis" && isArray(subscript)),
  );
  const collective = routings.findLast(({ route }) => route === "reduce" || route === "scan");
  return collective && !scatters ? collective : dearest(routings.toReversed());
}

function visitsOf(func: Func, final: Func): Visit[] {
  const lowered = allOps(lowerEverything(func).body);
  const dropped = droppedLoopTests(lowered, final);
  const ops = lowered.filter(
    (op): op is Op<CommunicationKind> & { at: Location } =>
      isCommunication(op) && op.at !== undefined && !isTranspose(op),
  );
  const exact = groupBy(ops, (op) => visitKey(op.at)).map(
    (group): Visit => ({ ...routingOf(group, dropped), at: group[0].at }),
  );
  return groupBy(exact, ({ at }) => visitKey(usersPlace(at))).map((group) => {
    const { route, reason, at } = dearest(group);
    const isInside = usersPlace(at) !== at && route !== "local";
    return { route, reason: isInside ? `at ${at.file}:${at.line}, ${reason}` : reason, at: usersPlace(at) };
  });
}

function describe(sources: Sources, at: Location): ExplainedPlace {
  const { file, line, column, endLine = line, endColumn = column + 1 } = at;
  return { file, line, column, endLine, endColumn, text: textAt(sources, at) };
}

/** `final` is what the passes made of `func`. */
export function findSites(func: Func, final: Func, sources: Sources): Sites {
  const visits = visitsOf(func, final);
  const files = [...new Set([...sources.keys(), ...visits.map(({ at }) => at.file)])];
  const lines = new Map([...sources].map(([file, text]) => [file, splitLines(text)]));
  const rankingOf = ({ at, route }: Visit): number[] => [
    files.indexOf(at.file),
    at.line,
    at.column,
    at.endLine ?? 0,
    at.endColumn ?? 0,
    ROUTES.indexOf(route),
  ];
  const groups = groupBy(visits, ({ at, route }) => spanKey(at) + route).sort(([a], [b]) => {
    const other = rankingOf(b);
    return rankingOf(a).reduce((order, rank, index) => order || rank - other[index], 0);
  });
  const indices = new Map(groups.flatMap((group, index) => group.map(({ at }) => [visitKey(at), index] as const)));
  const sites = groups.map((group): ExplainedSite => {
    const [{ at, route }] = group;
    const callers = group.flatMap(({ at: { caller } }) => (caller ? [usersPlace(caller)] : []));
    return {
      ...describe(sources, at),
      kind: route,
      reason: [...new Set(group.map(({ reason }) => reason))].join("; or "),
      excerpt: lines.get(at.file)?.[at.line - 1] ?? "",
      calls: groupBy(callers, spanKey).map(([caller]) => describe(sources, caller)),
    };
  });
  return { sites, indexOf: (at) => indices.get(visitKey(usersPlace(at))) };
}
