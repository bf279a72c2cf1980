import { BuildError } from "../diagnostics/diagnostic.ts";
import { LATIN1 } from "../formats/encodings.ts";
import { writeProperties } from "../formats/properties.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { locationOf } from "./inputs.ts";
import { propertiesOf } from "./properties.ts";

export interface OrdinalPropertiesOptions {
  readonly path: string;
  /** The key under which a copy gives its rank. */
  readonly ordinalKey?: string;
  readonly defaultOrdinal?: number;
  /** Lets the lowest rank win. */
  readonly reverseOrder?: boolean;
  /** A copy in which this key is `true` is the result of a merge, and is taken alone. */
  readonly alreadyMergedKey?: string;
}

interface Copy {
  readonly input: MergeInput;
  readonly values: Map<string, string>;
}

function ordinalOf({ input, values }: Copy, { ordinalKey, defaultOrdinal = 0 }: OrdinalPropertiesOptions): number {
  const value = ordinalKey === undefined ? undefined : values.get(ordinalKey);
  if (!value) return defaultOrdinal;
  if (/^[-+]?\d+$/.test(value.trim())) return Number(value);
  const message = `"${ordinalKey}" must be a whole number, since it ranks the copies of ${input.path}`;
  throw new BuildError({ code: "merge-input-invalid", message, location: locationOf(input) });
}

function ranked(copies: readonly Copy[], options: OrdinalPropertiesOptions): Copy[] {
  const { alreadyMergedKey: key, reverseOrder } = options;
  const [merged, rival] = copies.filter(({ values }) => key && values.get(key)?.toLowerCase() === "true");
  if (merged && rival) {
    throw new BuildError({
      code: "merge-conflict",
      message: `${merged.input.source} and ${rival.input.source} both set "${key}" in ${options.path}`,
      location: locationOf(rival.input),
      fix: "Exclude one copy.",
    });
  }
  if (merged) return [merged];
  return copies.toSorted((a, b) => (ordinalOf(a, options) - ordinalOf(b, options)) * (reverseOrder ? -1 : 1));
}

/** Lays the copies of a properties file over each other by rank. Among equals the later one wins. */
export function ordinalPropertiesMerger(options: OrdinalPropertiesOptions): Merger {
  const { path, ordinalKey, alreadyMergedKey } = options;
  return {
    name: "ordinal-properties",
    paths: [path],
    merge(inputs) {
      if (inputs.length === 0) return [];
      const copies = inputs.map((input) => ({ input, values: propertiesOf(input, LATIN1) }));
      const merged = new Map(ranked(copies, options).flatMap(({ values }) => [...values]));
      const entries = [...merged].filter(([key]) => key !== ordinalKey && key !== alreadyMergedKey);
      entries.sort(([a], [b]) => (a < b ? -1 : 1));
      // Bytes above 127 pass through, so UTF-8 stays UTF-8. What Latin-1 lacks came from an escape, and gets one again.
      const text = writeProperties(entries, { unicode: true }).replace(
        /[\u0100-\uffff]/g,
        (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
      );
      return [{ path, content: Buffer.from(`# Merged by jarsmith\n${text}`, "latin1") }];
    },
  };
}
