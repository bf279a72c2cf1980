import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The sorted names of the folders in `parent`, links to folders too. None if `parent` is no folder. */
export function subfolders(parent: string): string[] {
  return (isFolder(parent) ? readdirSync(parent) : []).filter((name) => isFolder(join(parent, name))).sort();
}
