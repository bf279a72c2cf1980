import { closeSync, constants, copyFileSync, linkSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { replaceFile } from "../../fs/replace-file.ts";
import { temporaryName } from "../../fs/temporary-names.ts";
import type { Format } from "../../plan/plan.ts";
import { writingTo } from "../failures.ts";
import type { PreparedArchive } from "../output/prepared-archive.ts";
import type { Workspace } from "../workspace.ts";

/** An archive of this run that is not published yet. */
export interface PendingArchive {
  /** The transaction that will publish it. */
  readonly owner: object;
  readonly step: string;
  readonly format: Format;
  readonly entries: number;
  readonly digest: string | undefined;
  /** Where it will be. */
  file: string;
  /** Where its content is: a temporary name, or `file` itself where the earlier archive has that content already. */
  path: string;
  /** A temporary folder that holds nothing but `path`. */
  folder?: string;
  readonly filled: Promise<void>;
}

/** The run's unpublished archives, by final path. It is shared, so that a module can read a sibling's. */
export class PendingArchives {
  /** Archives that committed modules kept from earlier builds. A clean build lacks them, so no sibling sees them. */
  readonly leftOver = new Set<string>();
  /** The folders of those and of this run's archives. */
  readonly folders = new Set<string>();
  /** The time of the newest entry of each archive of this run, pending or published, by final path. */
  readonly contentTimes = new Map<string, number>();
  readonly #workspace: Workspace;
  readonly #waiting = new Map<string, PendingArchive>();
  readonly #filling = new Set<Promise<unknown>>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  get(file: string): PendingArchive | undefined {
    return this.#waiting.get(file);
  }

  leaveOver(file: string): void {
    this.leftOver.add(file);
    this.folders.add(dirname(file));
  }

  ownedBy(owner: object): PendingArchive[] {
    return [...this.#waiting.values()].filter((waiting) => waiting.owner === owner);
  }

  async locate(file: string): Promise<string> {
    const waiting = this.#waiting.get(file);
    await waiting?.filled;
    return waiting?.path ?? file;
  }

  async below(folder: string): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    const prefix = folder + sep;
    for (const file of [...this.#waiting.keys()]) if (file.startsWith(prefix)) found.set(file, await this.locate(file));
    return found;
  }

  /** Starts writing an archive under a temporary name beside `file`. */
  async fill(file: string, prepared: PreparedArchive): Promise<{ path: string; filled: Promise<void> }> {
    // Planning runs ahead of writing only far enough to keep the threads busy, which bounds memory.
    while (this.#filling.size > this.#workspace.threads * 2) await Promise.race(this.#filling);
    const path = this.#temporaryBeside(file);
    const fd = writingTo(file, () => openSync(path, "wx", prepared.executable ? 0o777 : 0o666));
    const filled = prepared.fill(fd).finally(() => writingTo(file, () => closeSync(fd)));
    const ended: Promise<unknown> = filled.catch(() => {}).then(() => this.#filling.delete(ended));
    this.#filling.add(ended);
    return { path, filled };
  }

  /** Like `fill`, for content that an earlier archive has. */
  copy(earlier: string, file: string): string {
    const path = this.#temporaryBeside(file);
    writingTo(file, () => copyFileSync(earlier, path, constants.COPYFILE_FICLONE));
    return path;
  }

  /** Replaces any pending archive of the same path. */
  async add(waiting: PendingArchive): Promise<void> {
    const replaced = this.#waiting.get(waiting.file);
    this.#waiting.set(waiting.file, waiting);
    this.folders.add(dirname(waiting.file));
    if (replaced && replaced !== waiting) await this.drop(replaced);
  }

  async move(waiting: PendingArchive, to: string): Promise<void> {
    await waiting.filled;
    if (waiting.file === to) return;
    this.#waiting.delete(waiting.file);
    if (waiting.path === waiting.file || dirname(to) !== dirname(waiting.file)) {
      // The file at the old path must stay whole until another is published there.
      const path = this.#temporaryBeside(to);
      writingTo(to, () => {
        try {
          linkSync(waiting.path, path);
        } catch {
          copyFileSync(waiting.path, path);
        }
      });
      if (waiting.path !== waiting.file) rmSync(waiting.path);
      waiting.path = path;
    }
    const time = this.contentTimes.get(waiting.file);
    if (time !== undefined) this.contentTimes.set(to, time);
    waiting.file = to;
    await this.add(waiting);
  }

  publish(waiting: PendingArchive): void {
    if (waiting.path !== waiting.file) writingTo(waiting.file, () => replaceFile(waiting.path, waiting.file));
    waiting.path = waiting.file;
    this.#waiting.delete(waiting.file);
  }

  /**
   * For a dry run: moves it to its final name in a temporary folder, since javac reads a module's name from the jar's.
   */
  setAside(waiting: PendingArchive): void {
    if (waiting.path === waiting.file || waiting.folder) return;
    const folder = this.#temporaryBeside(waiting.file);
    const path = join(folder, basename(waiting.file));
    waiting.folder = folder;
    writingTo(waiting.file, () => {
      mkdirSync(folder);
      renameSync(waiting.path, path);
    });
    waiting.path = path;
  }

  async drop(waiting: PendingArchive): Promise<void> {
    if (this.#waiting.get(waiting.file) === waiting) this.#waiting.delete(waiting.file);
    await waiting.filled.catch(() => {});
    if (waiting.path !== waiting.file) rmSync(waiting.path, { force: true });
    if (waiting.folder) rmSync(waiting.folder, { recursive: true, force: true });
    waiting.path = waiting.file;
  }

  #temporaryBeside(file: string): string {
    return writingTo(file, () => {
      mkdirSync(dirname(file), { recursive: true });
      return temporaryName(dirname(file));
    });
  }
}
