import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isFolder } from "../../fs/files.ts";

/** The sorted names of the folders in `parent`, links to folders too. None if `parent` is no folder. */
export function subfolders(parent: string): string[] {
  return (isFolder(parent) ? readdirSync(parent) : []).filter((name) => isFolder(join(parent, name))).sort();
}
