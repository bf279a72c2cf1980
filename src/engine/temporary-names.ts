import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isRunning } from "../formats/process-id.ts";

const TEMPORARY = /^\.jarsmith-(\d+)-(\d+)-\d+\.tmp$/;
// In a container every build may have the same process id, so the name also says when this code was loaded.
const BEGAN = Date.now();

let made = 0;

/** Whether a file or folder is jarsmith's own bookkeeping, which no layer may see. */
export function isOwnName(name: string): boolean {
  return name.startsWith(".jarsmith") && (name === ".jarsmith" || TEMPORARY.test(name));
}

/** Names files that are still being written, and clears away those that a killed build left. */
export class TemporaryNames {
  readonly #swept = new Set<string>();

  next(folder: string): string {
    const names = this.#swept.has(folder) ? [] : readdirSync(folder);
    this.#swept.add(folder);
    for (const name of names) {
      const [, pid, began] = TEMPORARY.exec(name)?.map(Number) ?? [];
      const abandoned = pid === process.pid ? began !== BEGAN : pid !== undefined && !isRunning(pid);
      if (abandoned) rmSync(join(folder, name), { recursive: true, force: true });
    }
    return join(folder, `.jarsmith-${process.pid}-${BEGAN}-${made++}.tmp`);
  }
}
