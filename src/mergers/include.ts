import type { Merger } from "../plan/plan.ts";

/** Writes `content` at `path`, unrelocated, in place of any copy that a layer holds. */
export function includeMerger(path: string, content: Uint8Array): Merger {
  return {
    name: "include",
    paths: [path],
    accepts: (candidate) => candidate === path,
    merge: () => [{ path, content }],
  };
}
