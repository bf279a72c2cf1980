import { lstatSync, readlinkSync, statSync, symlinkSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import { identityOf } from "./process-id.ts";

const POLL_MS = 50;

/**
 * Makes builds of one project take turns: one would otherwise pack files that the other has half written.
 * A lock is a link whose target names its holder. It lies in the temporary folder, where `clean` does not reach.
 */
export class FolderLocks {
  readonly #held = new Set<string>();
  #identity: string | undefined;

  async take(folders: readonly string[], log: Log, signal: AbortSignal | undefined): Promise<void> {
    const prefix = join(tmpdir(), `jarsmith-v1-${process.getuid?.()}`);
    const locks = folders.map((folder) => {
      const { dev, ino } = statSync(folder);
      return { folder, path: `${prefix}-${dev}-${ino}.lock` };
    });
    // One order for everybody, so that two builds never wait for each other.
    for (const { folder, path } of locks.sort((a, b) => (a.path < b.path ? -1 : 1))) {
      let holder = this.#held.has(path) ? undefined : this.#tryToTake(path);
      if (holder !== undefined) log.info(`Waiting for another build of ${folder} (process ${holder})`);
      for (; holder !== undefined; holder = this.#tryToTake(path)) {
        await new Promise((resume) => setTimeout(resume, POLL_MS));
        signal?.throwIfAborted();
      }
    }
  }

  release(): void {
    for (const path of this.#held) {
      try {
        unlinkSync(path);
      } catch {
        // Ignored: the next build reclaims dead locks.
      }
    }
    this.#held.clear();
  }

  /** Returns the process that holds the lock. Where no lock can be made, the build goes on without one. */
  #tryToTake(path: string): number | undefined {
    try {
      this.#identity ??= identityOf(process.pid) as string;
      symlinkSync(this.#identity, path);
      this.#held.add(path);
      return undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") return undefined;
    }
    try {
      if (lstatSync(path).uid !== process.getuid?.()) return undefined;
      const holder = readlinkSync(path);
      const pid = Number.parseInt(holder, 10);
      if (identityOf(pid) === holder) return pid;
      // The holder may have just released it, and a third build may have taken it.
      if (readlinkSync(path) === holder) unlinkSync(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") return undefined;
    }
    return this.#tryToTake(path);
  }
}
