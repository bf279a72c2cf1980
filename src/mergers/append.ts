import type { MergedFile, MergeInput, Merger } from "../plan/plan.ts";
import { byPath } from "./inputs.ts";

function joined(path: string, copies: readonly MergeInput[], separator: string): MergedFile {
  return { path, content: Buffer.concat(copies.flatMap(({ content }) => [content, Buffer.from(separator)])) };
}

/** Joins the copies of one file, named in any letter case, with `separator` after each. */
export function appendMerger(path: string, separator = "\n"): Merger {
  return {
    name: "append",
    paths: [path],
    accepts: (candidate) => candidate.toLowerCase() === path.toLowerCase(),
    merge: (inputs) => (inputs.length === 0 ? [] : [joined(path, inputs, separator)]),
  };
}

/** Joins the copies of each file that matches one of the globs, with `separator` after each. */
export function appendEachMerger(paths: readonly string[], separator = "\n"): Merger {
  return {
    name: "append",
    paths,
    merge: (inputs) => Array.from(byPath(inputs), ([path, copies]) => joined(path, copies, separator)),
  };
}

/** Joins the copies of a resource bundle such as `i18n/Messages`, one locale at a time. */
export function resourceBundleMerger(basename: string): Merger {
  // As in Shade, a dot in the name stands for any character, so `i18n.Messages` works too.
  const literal = basename.replace(/[^\w./]/g, "\\$&");
  const bundle = new RegExp(`^${literal}(_[a-zA-Z]+){0,3}\\.properties$`);
  return {
    ...appendEachMerger([`**/*${basename.replace(/.*[./]/, "")}*.properties`]),
    name: "resource-bundle",
    accepts: (path) => bundle.test(path),
  };
}
