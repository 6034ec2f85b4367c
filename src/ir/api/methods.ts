// Joins the builder's methods, and gives their errors the caller's source text.

import { LIMITS } from "../../diagnostics/limits.js";
import { compileError, Rejection, type Sources } from "../../diagnostics/report.js";
import type { Arguments } from "./arguments.js";
import type { Builder } from "./builder.js";
import { controlMethods } from "./control.js";
import { movementMethods } from "./movement.js";
import { elementwiseMethods, valueMethods } from "./values.js";

function sourceMethods(take: Arguments): Pick<Builder, "at" | "reject" | "name"> {
  const { core } = take;
  return {
    at(location, fill) {
      const outer = core.at;
      core.at = take.location(location);
      try {
        return take.callback(fill, "what 'at' runs")();
      } finally {
        core.at = outer;
      }
    },
    reject(message, wording) {
      const { code = "invalid", hint } = take.options(wording, "the options of 'reject'", ["code", "hint"]);
      return core.reject(code, message, hint);
    },
    name(given, name) {
      const value = take.value(given);
      if (value.kind === "variable") value.name = take.text(name, "a name");
      return value;
    },
  };
}

function withExcerpts<T>(sources: Sources | undefined, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    const lacksExcerpt = error instanceof Rejection && error.diagnostics[0].excerpt === undefined;
    throw lacksExcerpt ? compileError(error.problem, sources) : error;
  }
}

/** Runs `use` with a builder that works only meanwhile, and has the `further` methods too. */
export function withBuilder<Further extends object, T>(
  take: Arguments,
  sources: Sources | undefined,
  further: Further,
  use: (builder: Builder & Further) => T,
): T {
  const methods: Builder & Further = {
    ...sourceMethods(take),
    ...elementwiseMethods(take),
    ...valueMethods(take),
    ...movementMethods(take),
    ...controlMethods(take),
    ...further,
  };
  let isOpen = true;
  const guard =
    (method: (...args: unknown[]) => unknown) =>
    (...args: unknown[]): unknown =>
      withExcerpts(sources, () => {
        if (!isOpen) take.refuse("this builder's function is finished, so nothing can be added to it");
        if (take.core.size > LIMITS.operations)
          take.core.reject("limit", `the function has more than the limit of ${LIMITS.operations} operations`);
        return method(...args);
      });
  const guarded = Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, guard(method)]));
  try {
    return withExcerpts(sources, () => use(guarded as unknown as Builder & Further));
  } finally {
    isOpen = false;
  }
}
