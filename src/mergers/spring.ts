import { writeProperties } from "../formats/properties.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { MergeInput } from "../plan/plan.ts";
import { mergeProperties, propertiesOf } from "./properties.ts";

/** `spring.factories`: for each key, the distinct class names of all copies. */
export function mergeSpringFactories(copies: readonly MergeInput[], relocator: Relocator): Buffer {
  const factories = new Map<string, Set<string>>();
  for (const [key, value] of copies.flatMap((copy) => [...propertiesOf(copy)])) {
    const type = relocator.className(key);
    const names = factories.get(type) ?? new Set();
    factories.set(type, names);
    for (const name of value.split(",")) if (name.trim() !== "") names.add(relocator.className(name.trim()));
  }
  return Buffer.from(writeProperties(Array.from(factories, ([type, names]) => [type, [...names].join(",")])));
}

/**
 * `spring.handlers` and `spring.schemas`, which map a URL to a class or to a resource. The last copy of a key wins,
 * as it does when Spring reads them from a class path.
 */
export function mergeSpringMappings(copies: readonly MergeInput[], relocate: (value: string) => string): Buffer {
  const mappings = mergeProperties(copies, { strategy: "last" });
  return Buffer.from(writeProperties(Array.from(mappings, ([url, value]) => [url, relocate(value.trim())])));
}
