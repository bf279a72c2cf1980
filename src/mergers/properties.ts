import { BuildError } from "../diagnostics/diagnostic.ts";
import { encode, LATIN1 } from "../formats/encodings.ts";
import { readProperties, writeProperties } from "../formats/properties.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { byPath, locationOf } from "./inputs.ts";

export interface PropertiesOptions {
  /** Globs. Each path is merged on its own. */
  readonly paths: readonly string[];
  /** What becomes of a key that several copies define. Default `first`. */
  readonly strategy?: "first" | "last" | "append" | "fail";
  /** Stands between appended values. Default: a comma. */
  readonly separator?: string;
  /** From `charsetNamed`. Without it each input is read as what it is, and the result is escaped ASCII. */
  readonly charset?: string;
}

export function propertiesOf(input: MergeInput, charset?: string): Map<string, string> {
  return readProperties(input.content, locationOf(input), charset);
}

function conflict(key: string, earlier: MergeInput, later: MergeInput): BuildError {
  return new BuildError({
    code: "merge-conflict",
    message: `${earlier.source} and ${later.source} give "${key}" different values in ${later.path}`,
    location: locationOf(later),
    fix: "Exclude one copy, or merge with the strategy first, last or append.",
  });
}

/** The keys of all copies, in the order in which they first appear. */
export function mergeProperties(
  copies: readonly MergeInput[],
  { strategy = "first", separator = ",", charset }: Omit<PropertiesOptions, "paths">,
): Map<string, string> {
  const merged = new Map<string, string>();
  const owners = new Map<string, MergeInput>();
  for (const copy of copies) {
    for (const [key, value] of propertiesOf(copy, charset)) {
      const owner = owners.get(key);
      if (!owner) owners.set(key, copy);
      if (!owner || strategy === "last") merged.set(key, value);
      else if (strategy === "append") merged.set(key, `${merged.get(key)}${separator}${value}`);
      else if (strategy === "fail" && merged.get(key) !== value) throw conflict(key, owner, copy);
    }
  }
  return merged;
}

/** Merges properties files key by key. */
export function propertiesMerger(options: PropertiesOptions): Merger {
  const { paths, charset = LATIN1 } = options;
  return {
    name: "properties",
    paths,
    merge: (inputs) =>
      Array.from(byPath(inputs), ([path, copies]) => {
        const text = writeProperties(mergeProperties(copies, options), { unicode: charset.startsWith("utf") });
        return { path, content: encode(text, charset) };
      }),
  };
}
