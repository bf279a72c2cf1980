import type { Log } from "../diagnostics/diagnostic.ts";
import type { MergeInput } from "../plan/plan.ts";
import { byPath, sameBytes } from "./inputs.ts";

/** The first copy of each path, with W2, for a merger that only corrects files and so hides them from the engine. */
export function firstCopies(inputs: readonly MergeInput[], log: Log): MergeInput[] {
  return Array.from(byPath(inputs), ([path, [first, ...others]]) => {
    const lost = others.filter((other) => !sameBytes(other.content, first.content)).map((other) => other.source);
    const message = `${path} differs between inputs: ${first.source} wins over ${lost.join(", ")}`;
    if (lost.length > 0) log.warn({ code: "duplicate-entry", message });
    return first;
  });
}
