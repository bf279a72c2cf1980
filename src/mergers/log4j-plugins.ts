// Log4j 2's plugin cache, as Java's DataOutput writes it: a count of categories; for each its name and a count of
// plugins; for each plugin its key, class name and name, and two flags.
import { BuildError } from "../diagnostics/diagnostic.ts";
import { Relocator } from "../formats/relocator.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { byPath, locationOf } from "./inputs.ts";

export const LOG4J_PLUGINS_GLOB = "META-INF/**/Log4j2Plugins.dat";

/** Texts hold their bytes, one character each. `rest` is the plugin's name and flags as they are stored. */
type Categories = Map<string, Map<string, { readonly className: string; readonly rest: Buffer }>>;

function readInto(categories: Categories, input: MergeInput): void {
  const bytes = Buffer.from(input.content);
  let at = 0;
  const take = (length: number): Buffer => {
    at += length;
    if (at <= bytes.length) return bytes.subarray(at - length, at);
    const message = "This Log4j plugin cache is cut short or is no plugin cache";
    const fix = "Exclude it, or replace the archive that holds it.";
    throw new BuildError({ code: "merge-input-invalid", message, location: locationOf(input), fix });
  };
  const text = (): string => take(take(2).readUInt16BE()).toString("latin1");
  for (let categoriesLeft = take(4).readUInt32BE(); categoriesLeft > 0; categoriesLeft--) {
    const category = text().replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const plugins = categories.get(category) ?? new Map();
    categories.set(category, plugins);
    for (let pluginsLeft = take(4).readUInt32BE(); pluginsLeft > 0; pluginsLeft--) {
      const [key, className, start] = [text(), text(), at];
      text();
      take(2);
      // On a class path Log4j keeps the first plugin of a key.
      if (!plugins.has(key)) plugins.set(key, { className, rest: bytes.subarray(start, at) });
    }
  }
}

function integer(value: number, size: 2 | 4): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

function sized(text: Buffer): Buffer[] {
  return [integer(text.length, 2), text];
}

/** One cache with the plugins of all, their class names relocated. */
export function mergeLog4jPlugins(copies: readonly MergeInput[], relocator: Relocator): Buffer {
  const categories: Categories = new Map();
  for (const copy of copies) readInto(categories, copy);
  const parts = [integer(categories.size, 4)];
  for (const [category, plugins] of categories) {
    parts.push(...sized(Buffer.from(category, "latin1")), integer(plugins.size, 4));
    for (const [key, { className, rest }] of plugins) {
      const moved = relocator.className(Buffer.from(className, "latin1").toString());
      parts.push(...sized(Buffer.from(key, "latin1")), ...sized(Buffer.from(moved)), rest);
    }
  }
  return Buffer.concat(parts);
}

/** Every service of a monorepo has the same cache and rules, so the latest result is kept. */
let latest: { readonly content: Buffer; readonly rules: string; readonly moved: Buffer | undefined } | undefined;

/** One cache with its class names relocated, or its own content if none moves. */
export function relocateLog4jPlugins(copy: MergeInput, relocator: Relocator): Uint8Array {
  const rules = JSON.stringify(relocator.rules);
  if (latest?.rules !== rules || !latest.content.equals(copy.content)) {
    const moved = mergeLog4jPlugins([copy], relocator);
    const same = moved.equals(mergeLog4jPlugins([copy], new Relocator()));
    latest = { content: Buffer.from(copy.content), rules, moved: same ? undefined : moved };
  }
  return latest.moved ?? copy.content;
}

export function log4jPluginsMerger(): Merger {
  return {
    name: "log4j-plugins",
    paths: [LOG4J_PLUGINS_GLOB],
    merge: (inputs, { relocator }) =>
      Array.from(byPath(inputs), ([path, copies]) => ({ path, content: mergeLog4jPlugins(copies, relocator) })),
  };
}
