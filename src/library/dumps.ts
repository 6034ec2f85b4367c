// Any stage of a compilation as text, JSON or a graph.

import { emitJavaScript } from "../backend-js/index.js";
import { compileError, refuseOption } from "../diagnostics/report.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { regionsOf } from "../ir/fields.js";
import type { Module, Region } from "../ir/operations.js";
import { checkFormat, type Format, print } from "../ir/print.js";
import { DEEPEST_REGION } from "../ir/verify.js";
import { quote } from "../ir/write/spelling.js";
import { optimise, PASSES } from "../optimize/index.js";
import type { Stages } from "./stages.js";
import { printSyntax } from "./syntax-dump.js";
import { loopsFor } from "./targets.js";

const CODE_STAGES = ["wat", "js"];

/** The IR at each stage, in order. The built-in passes run again, and only if one of theirs is asked for. */
function modulesOf({ initial, custom, prepared, settings, final }: Stages): Map<string, () => Module> {
  let between: Map<string, Module> | undefined;
  const after = (name: string) => (): Module => {
    if (!between) {
      const seen = new Map<string, Module>();
      optimise(prepared, { ...settings, afterPass: (pass, module) => seen.set(pass, module) });
      between = seen;
    }
    return between.get(name) as Module;
  };
  const modules = new Map([["ir", () => initial]]);
  for (const [name, module] of custom) modules.set(name, () => module);
  // Optimising an empty module tells which passes these settings choose.
  optimise({ functions: [] }, { ...settings, afterPass: (pass) => modules.set(pass, after(pass)) });
  return modules.set("final", () => final);
}

/** The stages that this compilation went through, in order. `all` stands for all of them. */
export function stageNames(stages: Stages): string[] {
  return [...(stages.syntax ? ["ast"] : []), ...modulesOf(stages).keys(), ...CODE_STAGES];
}

function refuseStage(stage: string, stages: Stages): never {
  if (stage === "ast")
    refuseOption("there is no syntax tree, since the input is IR already", "the first stage is 'ir'");
  const skipped = PASSES.find((pass) => pass.name === stage);
  if (skipped && stages.settings.disabled?.includes(stage))
    refuseOption(`the pass '${stage}' is disabled, so it has no dump`, "enable it, or dump another stage");
  if (skipped)
    refuseOption(
      `the pass '${stage}' does not run at level ${stages.settings.level}, so it has no dump`,
      `it runs from level ${skipped.level} up`,
    );
  const names = [...stageNames(stages), "all"];
  const hint = didYouMean(String(stage), names) ?? `the stages are ${names.join(", ")}`;
  return refuseOption(`there is no stage '${String(stage)}'`, hint);
}

/** Expanded calls, and the kernels and guards that passes add, can nest deeper than a dump may. */
function checkReadable(stage: string, { functions }: Module): void {
  const isTooDeep = ({ ops }: Region, depth: number): boolean =>
    depth > DEEPEST_REGION || ops.some((op) => regionsOf(op).some((region) => isTooDeep(region, depth + 1)));
  if (!functions.some(({ body }) => isTooDeep(body, 0))) return;
  const message = `at the stage '${stage}', regions nest deeper than a dump's limit of ${DEEPEST_REGION}`;
  throw compileError({ code: "limit", message, hint: "the program itself still compiles and runs" });
}

/** `wat` gives the wasm module as text. It is called only for `wat` and `all`, since it needs Binaryen. */
export function dumpStage(stages: Stages, stage: string, format: Format, wat: () => string): string {
  checkFormat(format);
  const modules = modulesOf(stages);
  const dump = (name: string): string => {
    const module = modules.get(name)?.();
    if (module && format !== "dot") checkReadable(name, module);
    if (module) return print(module, format);
    if (name === "ast" && stages.syntax) return printSyntax(stages.syntax, format);
    if (!CODE_STAGES.includes(name)) refuseStage(name, stages);
    if (format === "dot")
      refuseOption(`the stage '${name}' is code, which has no graph`, "dump it as text, or draw the stage 'final'");
    const code = `${(name === "wat" ? wat() : emitJavaScript(loopsFor(stages.final, "js"))).trimEnd()}\n`;
    return format === "json" ? `{"language": "${name}", "code": ${quote(code)}}\n` : code;
  };
  if (stage !== "all") return dump(stage);
  const names = stageNames(stages).filter((name) => format !== "dot" || !CODE_STAGES.includes(name));
  if (format === "json") return `{\n${names.map((name) => `${quote(name)}: ${dump(name).trimEnd()}`).join(",\n")}\n}\n`;
  return names.map((name) => `// ==== ${quote(name).slice(1, -1)} ====\n${dump(name)}`).join("\n");
}
