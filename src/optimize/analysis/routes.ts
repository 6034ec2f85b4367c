// How an operation moves data between nodes under its layouts, and why. It holds for any sizes and node count.

import type { Builder } from "../../ir/build/builder.js";
import { type Layout, sharesCells } from "../../ir/layout.js";
import {
  type CommunicationKind,
  type Draft,
  type Op,
  ROUTES,
  type Route,
  type Subscript,
} from "../../ir/operations.js";
import { isMove } from "../../ir/subscripts.js";
import { definition, extentsOf, isXector, numberOf, type Shape, same, type Value } from "../../ir/types.js";

export interface Routing {
  readonly route: Route;
  readonly reason: string;
}

const local = (reason: string): Routing => ({ route: "local", reason });
const spread = (reason: string): Routing => ({ route: "spread", reason });
const router = (reason: string): Routing => ({ route: "router", reason });

const REPLICATED = local("the xector is replicated, so every node holds all of it");
const WHOLE_CELLS = local("each cell is on one processor");

/** The first of the dearest. */
export function dearest<R extends { readonly route: Route }>(routings: readonly R[]): R {
  return routings.reduce((worst, each) => (ROUTES.indexOf(each.route) > ROUTES.indexOf(worst.route) ? each : worst));
}

/** The axes that are dealt to nodes, in the order in which they number the nodes. */
function splitAxes({ grid, distribute }: Layout): number[] {
  return grid.filter((axis) => distribute[axis] !== "serial");
}

function dealtAlike(a: Layout, axis: number, b: Layout, other: number): boolean {
  const [own, theirs] = [splitAxes(a), splitAxes(b)];
  return (
    own.length === theirs.length &&
    own.indexOf(axis) === theirs.indexOf(other) &&
    a.distribute[axis] === b.distribute[other] &&
    // Only the ratios of weights matter.
    a.weight[axis] * b.weight[theirs[0]] === b.weight[other] * a.weight[own[0]]
  );
}

/** Whether a node that computes a position in one layout holds that position of a xector in another. */
export function isAtHand(held: Layout, wanted: Layout): boolean {
  const axes = splitAxes(held);
  return (
    held.replicated ||
    (!wanted.replicated &&
      axes.length === splitAxes(wanted).length &&
      axes.every((axis) => dealtAlike(held, axis, wanted, axis)))
  );
}

/** The extent of the section `0:n` is `n`, whether or not that has been simplified. */
function plainExtent(extent: Value): Value {
  const op = definition(extent);
  const isWhole = op?.kind === "map" && op.fn === "count" && numberOf(op.args[0]) === 0 && numberOf(op.args[2]) === 1;
  return isWhole ? plainExtent(op.args[1]) : extent;
}

/** Whether a subscript names each element's own coordinate, on an axis as long as its own. */
function isStill(subscript: Subscript, extent: Value, shape: Shape): boolean {
  return (
    subscript.kind === "axis" &&
    numberOf(subscript.scale) === 1 &&
    numberOf(subscript.offset) === 0 &&
    same(plainExtent(extentsOf(shape)[subscript.axis]), plainExtent(extent))
  );
}

function varies(subscript: Subscript): boolean {
  return subscript.kind !== "axis" && isXector(subscript);
}

/** `isRegridded` says that the two sides do not have the same split axes, which costs a spread at least. */
function routeFrameAxis(
  subscript: Subscript,
  axis: number,
  indexed: Shape,
  shape: Shape,
  isRegridded: boolean,
): Routing | undefined {
  const staysPut = isStill(subscript, indexed.frame[axis], shape);
  if (indexed.layout.distribute[axis] === "serial")
    return staysPut ? undefined : local(`axis ${axis} is serial, so each node holds all of it`);
  const split = `axis ${axis} is split`;
  if (varies(subscript)) return router(`${split}, and its subscript can be anything at each position`);
  if (subscript.kind !== "axis") return spread(`${split}, and every position names the same place on it`);
  if (subscript.axis >= shape.frame.length) return spread(`${split}, and all of it is wanted in one place`);
  if (numberOf(subscript.scale) !== 1) return router(`${split}, and is walked with a step other than 1`);
  if (isRegridded) return undefined;
  if (!dealtAlike(indexed.layout, axis, shape.layout, subscript.axis))
    return router(`axis ${axis} is dealt to the nodes differently on the two sides`);
  return staysPut ? undefined : { route: "news", reason: `${split}, and every position looks equally far along it` };
}

function routeCellAxis(subscript: Subscript, axis: number, indexed: Shape, shape: Shape): Routing | undefined {
  if (isStill(subscript, indexed.cell[axis], shape)) return undefined;
  if (!sharesCells(indexed.layout)) return WHOLE_CELLS;
  return varies(subscript)
    ? router(`the cell lies over several processors, and the subscript on cell axis ${axis} varies`)
    : spread("the cell lies over several processors, and one of them holds the element for all");
}

/** For subscripts into a xector, given at the positions of `shape`. */
function routeAccess({ kind, subscripts, shape }: Op<"get" | "send">, indexed: Shape): Routing {
  const rank = indexed.frame.length;
  const split = splitAxes(indexed.layout);
  const followed = subscripts.flatMap((subscript) => (subscript.kind === "axis" ? [subscript.axis] : []));
  const isRearrangement = followed.length === subscripts.length;
  const isGathered = split.some((axis) => subscripts[axis].kind !== "axis");
  const repeated = splitAxes(shape.layout).find((axis) => !followed.includes(axis));
  const repeats = repeated !== undefined && (isRearrangement || split.length > 0);
  const routings = subscripts.flatMap(
    (subscript, axis) =>
      (axis < rank
        ? routeFrameAxis(subscript, axis, indexed, shape, repeats || isGathered)
        : routeCellAxis(subscript, axis - rank, indexed, shape)) ?? [],
  );
  if (repeats && kind === "send")
    routings.push(router(`the senders lie along axis ${repeated}, which is split, and their target does not`));
  else if (repeats && !isGathered && subscripts.some(varies))
    routings.push(router("the subscripts are dealt to the nodes differently from the xector"));
  else if (repeats) routings.push(spread(`the value is repeated along axis ${repeated}, which is split`));
  else if (isRearrangement && splitAxes(shape.layout).length > split.length)
    routings.push(router("an axis is serial on one side and split on the other"));
  return dearest([...routings, local("every position stays on its node")]);
}

function routeMove(from: Layout, to: Layout): Routing {
  if (isAtHand(from, to)) return local("every position stays on its node");
  return router(
    to.replicated
      ? "a xector changes to a replicated layout, so every node needs all of it"
      : "a xector changes to a layout that deals its positions to other nodes",
  );
}

function routeGet(op: Op<"get">): Routing {
  const { source, shape } = op;
  const { layout } = source.type;
  if (!isXector(source)) return local("every node can read a host array");
  if (layout.replicated) return REPLICATED;
  if (isMove(op)) return routeMove(layout, shape.layout);
  const routing = routeAccess(op, source.type);
  return shape.layout.replicated && splitAxes(layout).length > 0
    ? dearest([routing, spread("the result is replicated, so every node needs all of it")])
    : routing;
}

function routeSend(op: Op<"send">): Routing {
  const { target, shape } = op;
  if (isXector(target) && !target.type.layout.replicated) return routeAccess(op, target.type);
  if (shape.frame.length === 0 || shape.layout.replicated) return local("every node has the value and its target");
  if (splitAxes(shape.layout).length === 0) return local("the senders are on one node");
  return router(
    `the senders are split, and ${isXector(target) ? "every copy of the target needs their values" : "their target is on the host"}`,
  );
}

function routeAlong({ frame, layout }: Shape, axes: readonly number[], route: Route): Routing {
  if (frame.length === 0) return local("the array is on the host");
  const split = axes.find((axis) => axis < frame.length && layout.distribute[axis] !== "serial");
  if (split !== undefined && layout.replicated)
    return { route, reason: `axis ${split} is not serial, though each node has a whole copy to work on` };
  if (split !== undefined) return { route, reason: `axis ${split} is split, so the nodes combine their parts` };
  if (axes[axes.length - 1] < frame.length) return local(`axis ${axes[0]} is serial, so each node holds all of it`);
  return sharesCells(layout) ? { route, reason: "the cell lies over several processors" } : WHOLE_CELLS;
}

export function routeOf(op: Op<CommunicationKind>): Routing {
  if (op.kind === "get") return routeGet(op);
  if (op.kind === "send") return routeSend(op);
  const { type } = op.source;
  if (op.kind !== "sort") return routeAlong(type, op.kind === "scan" ? [op.axis] : op.axes, op.kind);
  if (type.layout.replicated) return REPLICATED;
  const routing = routeAlong(type, [0], "router");
  return routing.route === "local" ? routing : router("the axis is split, and sorting can send an element anywhere");
}

/** Appends an operation with its route. */
export function routed(b: Builder, op: Draft<CommunicationKind>): Value {
  return b.value({ ...op, route: routeOf(op as Op<CommunicationKind>).route });
}
