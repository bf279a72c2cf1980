import { basename, dirname, join } from "node:path";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { modifiedAt, readIfPresent } from "../../fs/files.ts";
import type { Policy, Remote } from "./remotes.ts";

const STATUS = "resolver-status.properties";

/** The name under which Maven keeps its copy of a repository's metadata. */
export function metadataName({ id }: Remote): string {
  return `maven-metadata-${id.replace(/[^\w.-]/g, "_")}.xml`;
}

export function isDue({ update }: Policy, checked: number): boolean {
  if (checked === 0 || update === "always") return true;
  if (update === "daily") return checked < new Date().setHours(0, 0, 0, 0);
  if (!update.startsWith("interval")) return false;
  return Date.now() - checked > (Number(update.slice(9)) || 24 * 60) * 60_000;
}

function statusLines(file: string): string[] {
  return (readIfPresent(join(dirname(file), STATUS))?.toString("latin1") ?? "").split(/\r?\n/).filter(Boolean);
}

/** When the repository was last asked for this metadata file, whether or not it had one. 0 if never. */
export function lastChecked(file: string): number {
  const key = `${basename(file)}.lastUpdated=`;
  const noted = statusLines(file).find((line) => line.startsWith(key));
  return Math.max(Number(noted?.slice(key.length)) || 0, modifiedAt(file));
}

export function recordCheck(file: string, found: boolean): void {
  const name = basename(file);
  const others = statusLines(file).filter((line) => !line.startsWith(`${name}.`));
  const lines = [...others, ...(found ? [] : [`${name}.error=`]), `${name}.lastUpdated=${Date.now()}`];
  writeAtomically(join(dirname(file), STATUS), Buffer.from(`${lines.join("\n")}\n`, "latin1"));
}
