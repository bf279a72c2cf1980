import type { Plugin } from "../maven/project.ts";
import { remembered } from "../memo/per-key.ts";

/** Cached, since every module compares the same versions. */
const parsed = new Map<string, readonly number[]>();

function numbersOf(version: string): readonly number[] {
  return remembered(parsed, version, () => /^\d+(\.\d+)*/.exec(version)?.[0].split(".").map(Number) ?? []);
}

/** Whether the POM names a release before `version`. No version, or one that is not a number, counts as the newest. */
export function isBefore(plugin: Plugin, version: string): boolean {
  const named = numbersOf(plugin.version ?? "");
  const wanted = numbersOf(version);
  for (let at = 0; named.length > 0 && at < wanted.length; at++) {
    const difference = (named[at] ?? 0) - (wanted[at] as number);
    if (difference !== 0) return difference < 0;
  }
  return false;
}
