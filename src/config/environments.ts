import { warnOfMissingKeys } from "../diagnostics/environments.ts";
import type { TextFilter } from "../plan/text-filter.ts";
import type { ConfigContext } from "./context.ts";
import { createFilter, type Definitions, readDefinitions } from "./filtering.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig } from "./types.ts";

/**
 * Reads the values of an archive and of its environments, and warns of keys that only some have. The result gives
 * the filter of an environment, or without a name the base archive's.
 */
export function environmentValues(
  context: ConfigContext,
  archive: ArchiveConfig,
  place: Place,
): (name: string | undefined) => TextFilter {
  const common = readDefinitions(archive.filtering ?? {}, place.at("filtering"));
  const overrides: Definitions = new Map(Array.from(context.properties, ([key, value]) => [key, { value, time: 0 }]));
  const own = new Map<string | undefined, Definitions>();
  const keys = new Map<string, Set<string>>();
  for (const [name, environment] of Object.entries(archive.environments ?? {})) {
    const isBuilt = context.environments?.includes(name) ?? true;
    const at = place.at("environments", name);
    // The secrets of an environment that is not built may well be on another machine.
    if (!isBuilt && environment.propertyFiles?.some((file) => !context.outputs.exists(at.resolve(file)))) continue;
    const definitions = readDefinitions(environment, at);
    own.set(name, definitions);
    keys.set(name, new Set([...definitions.keys()].filter((key) => !common.has(key) && !overrides.has(key))));
  }
  const built = context.environments && new Set(context.environments);
  warnOfMissingKeys(keys, context.log, place.at("environments").location, built);

  const environmentKeys = new Set([...keys.values()].flatMap((some) => [...some]));
  const hasEnvironments = Object.keys(archive.environments ?? {}).length > 0;
  const reported = new Set<string>();
  const filters = new Map<string | undefined, TextFilter>();
  return (name) => {
    const sources = [common, own.get(name) ?? new Map(), overrides];
    // The base archive is meant to keep the placeholders that its environments fill in.
    const request = {
      sources,
      environmentKeys,
      reported: name === undefined && hasEnvironments ? undefined : reported,
    };
    const filter = filters.get(name) ?? createFilter(archive, place, request);
    filters.set(name, filter);
    return filter;
  };
}
