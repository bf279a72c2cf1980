// A plain `mvn` accepts no flag of jarsmith's, so each can be given as a property: -Djarsmith.mavenExact.
import { nearest } from "../diagnostics/nearest.ts";
import { usageError } from "./arguments.ts";
import { OWN_FLAGS } from "./maven-flags.ts";

const PREFIX = "jarsmith.";
/** The extension reads these itself. */
const FOR_EXTENSION = ["jarsmith.skip", "jarsmith.bridge"];

const FLAGS = new Map(
  OWN_FLAGS.map((flag) => {
    const [name = ""] = flag.names;
    return [PREFIX + name.slice(2).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()), flag] as const;
  }),
);

/** The flags that these properties stand for. */
export function flagsOfProperties(properties: Iterable<readonly [string, string]>): string[] {
  return [...new Map(properties)].flatMap(([key, value]) => {
    if (!key.startsWith(PREFIX) || FOR_EXTENSION.includes(key)) return [];
    const flag = FLAGS.get(key);
    if (!flag) {
      // A project may define a property such as jarsmith.version. Only a near miss is taken for a typing error.
      const meant = nearest(
        key.slice(PREFIX.length),
        [...FLAGS.keys(), "jarsmith.skip"].map((name) => name.slice(PREFIX.length)),
      );
      if (meant) throw usageError(`Unknown property ${key}`, `Did you mean ${PREFIX}${meant}?`);
      return [];
    }
    const [name = ""] = flag.names;
    if (flag.value !== undefined) return `${name}=${value}`;
    if (/^(true|)$/i.test(value)) return name;
    if (/^false$/i.test(value)) return [];
    throw usageError(`${key} takes true or false`, `Write -D${key} to switch it on.`);
  });
}
