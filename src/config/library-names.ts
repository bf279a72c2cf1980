import { posix } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import type { FileLayer, Layer } from "../plan/plan.ts";
import type { Place } from "./place.ts";

/** Warns of each dependency that is left out because another file has its name, as `a/lib.jar` and `b/lib.jar` do. */
export function warnOfTakenNames(dependencies: readonly Layer[], log: Log, place: Place): void {
  const holders = new Map<string, FileLayer>();
  for (const layer of dependencies) {
    if (layer.kind !== "file") continue;
    const path = posix.join(".", layer.into ?? "", layer.name);
    const holder = holders.get(path) ?? layer;
    holders.set(path, holder);
    if (holder.path === layer.path) continue;
    log.warn({
      code: "library-name-taken",
      message: `${layer.label} is left out, because ${holder.label} is ${path} already`,
      location: place.location,
      fix: 'Give one of them another name, or set duplicates to "first".',
    });
  }
}
