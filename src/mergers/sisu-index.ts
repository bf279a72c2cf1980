import type { Merger } from "../plan/plan.ts";
import { lineRelocator } from "./class-list.ts";
import { joinLines, linesOf } from "./inputs.ts";

const INDEX_PATH = "META-INF/sisu/javax.inject.Named";

/** Joins and relocates Sisu's lists of named components. Repeated lines stay. */
export function sisuIndexMerger({ mavenExact = false } = {}): Merger {
  return {
    name: "sisu-index",
    paths: [INDEX_PATH],
    merge(inputs, { relocator }) {
      const lines = inputs.flatMap((input) => linesOf(input.content)).map(lineRelocator(relocator, mavenExact));
      return inputs.length === 0 ? [] : [{ path: INDEX_PATH, content: joinLines(lines) }];
    },
  };
}
