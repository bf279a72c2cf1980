import { readFileSync, statSync } from "node:fs";
import { readProperties } from "../../formats/properties.ts";
import type { GoalContext } from "../goal.ts";

/** The keys of a properties file, or none if it is not there: it may be made later, or not be needed. */
export function keysOfFile(file: string): string[] {
  const isFile = statSync(file, { throwIfNoEntry: false })?.isFile();
  return isFile ? [...readProperties(readFileSync(file), { file }).keys()] : [];
}

/** The keys that an environment takes from its filter files. One that the POM or `-D` sets is missing nowhere. */
export function filterKeys(
  { project, session }: GoalContext,
  files: readonly { readonly path: string }[],
): Set<string> {
  const keys = files.flatMap(({ path }) => keysOfFile(path));
  return new Set(keys.filter((key) => !project.properties.has(key) && !session.request.properties.has(key)));
}

export function allKeys(keysByEnvironment: ReadonlyMap<string, ReadonlySet<string>>): Set<string> {
  return new Set([...keysByEnvironment.values()].flatMap((keys) => [...keys]));
}
