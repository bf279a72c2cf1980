import type { Stats } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import type { View, Walked } from "../input/folder-walk.ts";
import type { Pool } from "../threads/pool.ts";
import type { FileStatus, OutputHistory } from "./output-history.ts";
import type { PendingArchives } from "./pending-archives.ts";

/** The disk as one module's steps see it: without stale files, and with the pending archives. */
export class ModuleView implements View {
  readonly #pending: PendingArchives;
  readonly #pool: Pool;
  readonly #history: () => OutputHistory | undefined;
  readonly #buildFolder: string | undefined;
  readonly #moduleFolder: string | undefined;
  readonly #walks = new Map<string, Walked>();
  readonly #statuses = new Map<string, Stats>();

  constructor(
    pending: PendingArchives,
    pool: Pool,
    buildFolder: string | undefined,
    history: () => OutputHistory | undefined,
  ) {
    this.#pending = pending;
    this.#pool = pool;
    this.#history = history;
    this.#buildFolder = buildFolder;
    this.#moduleFolder = this.#buildFolder && dirname(this.#buildFolder) + sep;
  }

  isStale(path: string, status: FileStatus): boolean {
    return this.#pending.leftOver.has(path) || (this.#history()?.isStale(path, status) ?? false);
  }

  pendingBelow(folder: string): Promise<ReadonlyMap<string, string>> {
    return this.#pending.below(folder);
  }

  locate(file: string): Promise<string> {
    return this.#pending.locate(resolve(file));
  }

  /** No other module or program of the build writes to a module's sources. */
  walksOf(folder: string): Map<string, Walked> | undefined {
    if (this.#buildFolder === undefined || this.#buildFolder.startsWith(folder)) return undefined;
    return folder.startsWith(`${this.#moduleFolder}src${sep}`) ? this.#walks : undefined;
  }

  /** Each environment's war would ask again for every jar from outside the module. */
  statusesOf(file: string): Map<string, Stats> | undefined {
    const isLibrary = this.#moduleFolder !== undefined && file.endsWith(".jar") && !file.startsWith(this.#moduleFolder);
    return isLibrary ? this.#statuses : undefined;
  }

  expectWork(): void {
    this.#pool.expectFiles();
  }

  contentTime(file: string): number | undefined {
    return this.#pending.contentTimes.get(file);
  }

  /** After the module has written something. */
  forget(): void {
    this.#walks.clear();
    this.#statuses.clear();
  }
}
