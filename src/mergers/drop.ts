import type { Merger } from "../plan/plan.ts";

/** Leaves out the resources whose paths end in one of `suffixes`. */
export function dropMerger(suffixes: readonly string[]): Merger {
  const endings = suffixes.filter((suffix) => suffix !== "" && !/(\/|\.class)$/.test(suffix));
  return {
    name: "drop",
    paths: endings.map((suffix) => `**/*${suffix.slice(suffix.lastIndexOf("/") + 1)}`),
    accepts: (path) => endings.some((suffix) => path.endsWith(suffix)),
    merge: () => [],
  };
}
