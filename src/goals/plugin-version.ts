import type { Plugin } from "../maven/project.ts";

/** Whether the POM names a release before `version`. No version, or one that is not a number, counts as the newest. */
export function isBefore(plugin: Plugin, version: string): boolean {
  const named = /^\d+(\.\d+)*/.exec(plugin.version ?? "")?.[0].split(".");
  if (!named) return false;
  const differences = version.split(".").map((part, index) => Number(named[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}
