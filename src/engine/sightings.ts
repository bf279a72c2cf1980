import { type Stats, statSync } from "node:fs";
import { isSettled } from "../formats/file-times.ts";
import { type FolderListing, type Kernel, Status } from "../kernel/kernel.ts";

/** One question to the disk: the status of a path, or those of a folder's children, with links followed or not. */
export type Look = readonly [path: string, at: "self" | "children" | "children-unfollowed"];

/** A look and its answer. While the answer stays the same, so does the content of every settled file in it. */
export interface Sighting extends FolderListing {
  readonly look: Look;
}

/** `status` is undefined where there is nothing. */
export function sightingOf(path: string, status: Stats | undefined): Sighting {
  const fields = status ? [status.mode, status.size, status.mtimeMs, status.ctimeMs, status.ino] : [];
  return { look: [path, "self"], names: "", statuses: new Float64Array(fields) };
}

export function sight(kernel: Kernel, look: Look): Sighting {
  const [path, at] = look;
  if (at === "self") return sightingOf(path, statSync(path, { throwIfNoEntry: false }));
  const { names, statuses } = kernel.listFolder(path, at === "children");
  return { look, names, statuses };
}

export function isAllSettled({ statuses }: Sighting, since: number): boolean {
  for (let at: number = Status.changed; at < statuses.length; at += Status.length) {
    if (!isSettled(statuses[at] as number, since)) return false;
  }
  return true;
}
