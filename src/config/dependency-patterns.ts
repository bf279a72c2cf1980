import { basename } from "node:path";
import { matchWildcards } from "../formats/glob.ts";
import type { Place } from "./place.ts";
import type { DependencyInfo, DependencyPattern } from "./types.ts";
import { callUserCode } from "./user-code.ts";

function matches(pattern: DependencyPattern, dependency: DependencyInfo, place: Place): boolean {
  const name = basename(dependency.file);
  if (typeof pattern === "function") {
    return Boolean(callUserCode(`The dependency filter, given ${name},`, place, () => pattern({ ...dependency })));
  }
  const { groupId, artifactId = "", version = "" } = dependency;
  const parts = groupId === undefined ? [] : [groupId, artifactId, version];
  if (typeof pattern !== "string") return (parts.join(":") || name).search(pattern) >= 0;
  const wanted = pattern.trim().split(":");
  if (wanted.length > 3) throw place.error("a dependency pattern is group[:artifact[:version]], or a file name");
  const fits = (part: string, index: number): boolean => matchWildcards(part || "*", parts[index] as string);
  return (parts.length > 0 && wanted.every(fits)) || matchWildcards(pattern.trim(), name);
}

/** `place` is the list's. */
export function matchesAny(
  patterns: readonly DependencyPattern[] = [],
  dependency: DependencyInfo,
  place: Place,
): boolean {
  return patterns.some((pattern, index) => matches(pattern, dependency, place.at(index)));
}
