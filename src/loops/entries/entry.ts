// An entry point: it takes its arguments from the record and leaves its results there, both in row-major order.

import { defaultLayout } from "../../ir/layout.js";
import type { Func, Op, Region } from "../../ir/operations.js";
import { ownAxes } from "../../ir/subscripts.js";
import { isArray, memoryOrder, rankOf, type Value, type Variable, variable } from "../../ir/types.js";
import { type EntryManifest, RECORD } from "../../runtime/manifest.js";
import { laneOf } from "../terms/lanes.js";
import { Host, readSlot, writeSlot } from "../unit/host.js";
import type { Unit } from "../unit/unit.js";
import { portsOf } from "./ports.js";
import { writeRegion } from "./regions.js";
import { chooseSharing } from "./sharing.js";

/** The same array as the caller holds it, if that is not how its layout stores it. */
function rowMajorTwin({ type }: Value): Variable | undefined {
  if (memoryOrder(type).every((axis, place) => axis === place)) return undefined;
  return variable({ ...type, layout: { ...defaultLayout(type.frame.length), slicewise: true } });
}

function withRowMajorEnds({ body, at }: Func): Region {
  const copy = (source: Value, result: Variable): Op => ({
    kind: "get",
    source,
    subscripts: ownAxes(rankOf(source.type)),
    shape: result.type,
    results: [result],
    at,
  });
  const [given, returned] = [body.parameters.map(rowMajorTwin), body.yields.map(rowMajorTwin)];
  return {
    parameters: body.parameters.map((parameter, index) => given[index] ?? parameter),
    ops: [
      ...given.flatMap((twin, index) => (twin ? [copy(twin, body.parameters[index])] : [])),
      ...body.ops,
      ...returned.flatMap((twin, index) => (twin ? [copy(body.yields[index], twin)] : [])),
    ],
    yields: body.yields.map((value, index) => returned[index] ?? value),
  };
}

export function writeEntry(unit: Unit, func: Func, index: number): EntryManifest {
  const host = new Host(unit);
  const { code, record } = host;
  const body = withRowMajorEnds(func);
  host.sharing = chooseSharing(body, unit.target);
  body.parameters.forEach((parameter, input) => {
    const lane = isArray(parameter) ? "i32" : laneOf(parameter.type.element);
    host.bind(
      parameter,
      readSlot(
        code,
        lane,
        record,
        RECORD.free + input,
        parameter.name,
        func.inputs[input].role.endsWith("size") || undefined,
      ),
    );
  });
  const slots = writeRegion(host, body).flatMap((term, output) => [term, ...host.extents(body.yields[output].type)]);
  slots.forEach((term, slot) => void writeSlot(code, record, RECORD.free + slot, term));
  unit.recordSlots = Math.max(unit.recordSlots, RECORD.free + Math.max(slots.length, func.inputs.length));
  unit.functions.push(code.finish(`entry${index}`, "entry", func.name));
  return { ...portsOf(func), site: unit.sites.add({ code: "argument", message: "", at: func.at }) };
}
