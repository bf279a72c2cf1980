// Names for files that are still being written, such as `.jarsmith-4711-1767225600000-0@ci-7.tmp`: the process, when
// it loaded this code, a counter and the machine. Names from release 0.1.0 are recognised too.
import { lstatSync, readdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { identityOf } from "./process-id.ts";

const TEMPORARY = /^\.jarsmith-(?<pid>\d+)-(?<began>\d+)-\d+(?:@(?<host>[\w-]*))?\.tmp$/;
const IN_REPOSITORY_BEFORE_0_2 = /.\.jarsmith-(?<host>[\w-]*)-(?<pid>\d+)-[a-z\d]*\.tmp$/;
const ABANDONED_AFTER_MS = 60 * 60 * 1000;
/** A folder of the cache holds thousands of names, and a build adds many. */
const SWEEP_EVERY_MS = 5000;
// In a container every build may have the same process id.
const BEGAN = Date.now();

const sweptAt = new Map<string, number>();
let ownHost: string | undefined;
let made = 0;

/** Whether a file or folder is jarsmith's own bookkeeping, which no layer may see. */
export function isOwnName(name: string): boolean {
  return name.startsWith(".jarsmith") && (name === ".jarsmith" || TEMPORARY.test(name));
}

/** Machines share repositories and caches, and a process id means nothing on another one. There the age decides. */
function isAbandoned(folder: string, name: string): boolean {
  const { pid, began, host = ownHost } = (TEMPORARY.exec(name) ?? IN_REPOSITORY_BEFORE_0_2.exec(name))?.groups ?? {};
  if (pid === undefined) return false;
  if (host !== ownHost) return Date.now() - lstatSync(join(folder, name)).mtimeMs > ABANDONED_AFTER_MS;
  if (Number(pid) === process.pid) return began !== undefined && Number(began) !== BEGAN;
  return identityOf(Number(pid)) === undefined;
}

function sweep(folder: string): void {
  if (Date.now() - (sweptAt.get(folder) ?? 0) < SWEEP_EVERY_MS) return;
  sweptAt.set(folder, Date.now());
  try {
    for (const name of readdirSync(folder)) {
      if (name.endsWith(".tmp") && isAbandoned(folder, name))
        rmSync(join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // Another user's leftover harms nothing, and a folder that cannot be written fails the write that follows.
  }
}

/** A path in `folder` that no other writer uses. Clears away what killed builds left there. */
export function temporaryName(folder: string): string {
  ownHost ??= hostname()
    .replace(/[^\w-]/g, "_")
    .slice(0, 64);
  sweep(folder);
  return join(folder, `.jarsmith-${process.pid}-${BEGAN}-${made++}@${ownHost}.tmp`);
}
