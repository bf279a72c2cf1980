import { close, constants, lstatSync, openSync, renameSync } from "node:fs";

const LARGE_FILE = 1 << 20;

function holdIfLarge(file: string): number | undefined {
  // Windows does not replace a file that is open.
  if (process.platform === "win32") return undefined;
  try {
    const size = lstatSync(file, { throwIfNoEntry: false })?.size ?? 0;
    return size >= LARGE_FILE ? openSync(file, constants.O_RDONLY | constants.O_NONBLOCK) : undefined;
  } catch {
    return undefined;
  }
}

/** Renames. The old file is closed on another thread, because the last close of a large file takes milliseconds. */
export function replaceFile(from: string, to: string): void {
  const earlier = holdIfLarge(to);
  try {
    renameSync(from, to);
  } finally {
    if (earlier !== undefined) close(earlier, () => {});
  }
}
