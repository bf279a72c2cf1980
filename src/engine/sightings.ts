import { type Stats, statSync } from "node:fs";
import { isSettled } from "../formats/file-times.ts";
import { type FolderListing, type FolderRequest, type Kernel, Status } from "../kernel/kernel.ts";

/** One question to the disk: the status of a path, or those of a folder's children. */
export type Look = string | FolderRequest;

/** A look and its answer. While the answer stays the same, so does the content of every settled file in it. */
export interface Sighting extends FolderListing {
  readonly look: Look;
}

export function isFolderLook(look: Look): look is FolderRequest {
  return typeof look !== "string";
}

/** `status` is undefined where there is nothing. */
export function sightingOf(path: string, status: Stats | undefined): Sighting {
  const statuses = status
    ? Float64Array.of(status.mode, status.size, status.mtimeMs, status.ctimeMs, status.ino)
    : new Float64Array(Status.length);
  return { look: path, names: "", statuses };
}

export function sight(kernel: Kernel, look: Look): Sighting {
  if (!isFolderLook(look)) return sightingOf(look, statSync(look, { throwIfNoEntry: false }));
  const { names, statuses } = kernel.listFolders([look]);
  return { look, names, statuses };
}

export function isAllSettled({ statuses }: FolderListing, since: number): boolean {
  for (let at: number = Status.changed; at < statuses.length; at += Status.length) {
    if (!isSettled(statuses[at] as number, since)) return false;
  }
  return true;
}
