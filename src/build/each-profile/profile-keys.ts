import type { Log } from "../../diagnostics/diagnostic.ts";
import { warnOfMissingKeys } from "../../diagnostics/environments.ts";
import { readProperties } from "../../formats/properties.ts";
import { readIfPresent } from "../../fs/files.ts";
import type { Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { keyOf } from "../steps.ts";

/** Properties that steer plugins rather than fill in placeholders. */
const BUILD_SWITCH = /^maven\.|^project\.build\.|(^|\.)skip([A-Z.]|$)/;

function definedKeys(project: Project): Set<string> {
  const fromFiles = project.build.filters.flatMap((file) => {
    // The resources goal reports a missing file. An earlier goal may still write it.
    const bytes = readIfPresent(file);
    return bytes ? [...readProperties(bytes, { file }).keys()] : [];
  });
  return new Set([...project.properties.keys(), ...fromFiles].filter((key) => !BUILD_SWITCH.test(key)));
}

/** One warning about the keys that a module has under some profiles and lacks under others. */
export function warnOfUnevenProfiles(sessions: ReadonlyMap<string, MavenSession>, log: Log): void {
  const modules = new Map<string, Map<string, Set<string>>>();
  for (const [profile, { projects, request }] of sessions) {
    for (const project of projects) {
      const byProfile = modules.get(keyOf(project)) ?? new Map<string, Set<string>>();
      const keys = new Set([...definedKeys(project), ...request.properties.keys()]);
      modules.set(keyOf(project), byProfile.set(profile, keys));
    }
  }
  const lacking = new Map([...sessions.keys()].map((profile) => [profile, new Set<string>()]));
  for (const byProfile of modules.values()) {
    const all = new Set([...byProfile.values()].flatMap((keys) => [...keys]));
    for (const [profile, keys] of byProfile) for (const key of all) if (!keys.has(key)) lacking.get(profile)?.add(key);
  }
  const uneven = [...new Set([...lacking.values()].flatMap((keys) => [...keys]))];
  const defined = [...lacking].map(
    ([profile, keys]) => [profile, new Set(uneven.filter((key) => !keys.has(key)))] as const,
  );
  warnOfMissingKeys(new Map(defined), log);
}
