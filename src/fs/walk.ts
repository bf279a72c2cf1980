// The disk as it is, for finding what another program wrote. Layers are listed by the engine, which hides stale files.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isFolder } from "./files.ts";
import { stampOf } from "./stamp.ts";
import { isOwnName } from "./temporary-names.ts";

/** Every file below these folders, but for jarsmith's own records. Links to folders are not followed. */
export function filesBelow(roots: readonly string[]): string[] {
  const files: string[] = [];
  const folders = new Set(roots.filter(isFolder));
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (isOwnName(entry.name)) continue;
      if (entry.isDirectory()) folders.add(join(folder, entry.name));
      else files.push(join(folder, entry.name));
    }
  }
  return files;
}

/** The files below some folders at one moment. */
export class FolderSnapshot {
  readonly #roots: readonly string[];
  readonly #stamps: ReadonlyMap<string, string | undefined>;

  constructor(roots: readonly string[]) {
    this.#roots = roots;
    this.#stamps = new Map(filesBelow(roots).map((file) => [file, stampOf(file)?.stamp]));
  }

  get files(): string[] {
    return [...this.#stamps.keys()];
  }

  /** The files that were written since. */
  changedFiles(): string[] {
    return filesBelow(this.#roots).filter((file) => this.#stamps.get(file) !== stampOf(file)?.stamp);
  }
}
