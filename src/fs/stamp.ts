// How jarsmith tells, without reading a file, that it has not changed.
import { statSync } from "node:fs";

/** File systems that count in whole seconds may count in two. The others follow a clock that ticks in milliseconds. */
const COARSE_TICK_MS = 2500;
const FINE_TICK_MS = 50;

export interface FileStamp {
  /** The size, both times and the inode. */
  readonly stamp: string;
  /** False if the file is so new that another edit could leave the stamp as it is. */
  readonly settled: boolean;
}

/** Whether any edit after `since` gives another change time to a file that was last changed at `changed`. */
export function isSettled(changed: number, since: number): boolean {
  return since - changed > (changed % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS);
}

/** Undefined if there is no such file. `since` is when its content was, or will be, read. */
export function stampOf(file: string, since = Date.now()): FileStamp | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const stamp = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}`;
  return { stamp, settled: isSettled(stats.ctimeMs, since) };
}
