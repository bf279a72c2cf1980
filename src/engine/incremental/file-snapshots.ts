import { type Stats, statSync } from "node:fs";
import { isSettled } from "../../fs/stamp.ts";
import { type FolderListing, type FolderRequest, type Kernel, Status } from "../../kernel/kernel.ts";

/** The status of a path, or those of a folder's children. */
export type StatQuery = string | FolderRequest;

/** A query and its result. While the result stays the same, so does the content of every settled file in it. */
export interface FileSnapshot extends FolderListing {
  readonly query: StatQuery;
}

export function isFolderQuery(query: StatQuery): query is FolderRequest {
  return typeof query !== "string";
}

/** `status` is undefined where there is nothing. */
export function snapshotOf(path: string, status: Stats | undefined): FileSnapshot {
  const statuses = status
    ? Float64Array.of(status.mode, status.size, status.mtimeMs, status.ctimeMs, status.ino)
    : new Float64Array(Status.length);
  return { query: path, names: "", statuses };
}

export function takeSnapshot(kernel: Kernel, query: StatQuery): FileSnapshot {
  if (!isFolderQuery(query)) return snapshotOf(query, statSync(query, { throwIfNoEntry: false }));
  const { names, statuses } = kernel.listFolders([query]);
  return { query, names, statuses };
}

export function isAllSettled({ statuses }: FolderListing, since: number): boolean {
  for (let at: number = Status.changed; at < statuses.length; at += Status.length) {
    if (!isSettled(statuses[at] as number, since)) return false;
  }
  return true;
}
