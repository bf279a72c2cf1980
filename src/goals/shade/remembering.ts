// Shade hands the same transformers to the main, sources and test jars of an execution, and some of them keep what
// they saw. These wrappers give the later jars the same entries.
import type { MergeInput, Merger } from "../../plan/plan.ts";

/** Each jar also gets the inputs of the jars before it. */
export function rememberingInputs(merger: Merger): Merger {
  let seen: readonly MergeInput[] = [];
  return {
    ...merger,
    merge(inputs, context) {
      seen = [...seen, ...inputs];
      return merger.merge(seen, context);
    },
  };
}

/** A file that an earlier jar got, and for which this one has no input, is written blank. */
export function rememberingPaths(merger: Merger, blank = ""): Merger {
  const files = new Map<string, Uint8Array>();
  return {
    ...merger,
    merge(inputs, context) {
      for (const path of files.keys()) files.set(path, Buffer.from(blank));
      for (const { path, content } of merger.merge(inputs, context)) files.set(path, content);
      return Array.from(files, ([path, content]) => ({ path, content }));
    },
  };
}
