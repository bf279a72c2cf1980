import { lstatSync, readdirSync, renameSync, rmdirSync, rmSync, type Stats, unlinkSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { writingTo } from "../failures.ts";
import { ANY_SIZE, HistoryFile, type Line, type Written } from "./history-file.ts";

/** What a listing tells of a file. Times are epoch milliseconds. */
export interface FileStatus {
  readonly size: number;
  readonly time: number;
  readonly changed: number;
  readonly isDirectory: boolean;
}

export interface HistoryOptions {
  readonly stateDirectory: string;
  /** The build directory, then any other folder that `clean` would delete. Nothing outside them is recorded. */
  readonly outputFolders: readonly string[];
  /** Whether this build repeats the step of that name. */
  supersedes(step: string): boolean;
  /** A file that has changed since then was written during this build. */
  readonly startTime: number;
  /** Called for each path that is written where another module may find it. */
  onShared(path: string): void;
}

export function statusFrom(stats: Stats): FileStatus {
  return {
    size: stats.size,
    time: Math.floor(stats.mtimeMs),
    changed: stats.ctimeMs,
    isDirectory: stats.isDirectory(),
  };
}

function lstat(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    // A parent of the path is a file now.
    return undefined;
  }
}

function isSame(a: Written, b: Written): boolean {
  return (
    a.kind === b.kind && a.size === b.size && a.time === b.time && a.digest === b.digest && a.changed === b.changed
  );
}

/**
 * What one module's builds have written, so that a rebuild equals a clean build and still leaves other tools' files
 * alone. Files are recorded before they are written, so a killed build forgets none.
 */
export class OutputHistory {
  readonly directory: string;
  /** What this build has recorded. */
  readonly current = new Set<string>();
  readonly #options: HistoryOptions;
  readonly #roots: readonly string[];
  readonly #sharesFolders: boolean;
  readonly #file: HistoryFile;
  readonly #lines: Map<string, Line>;
  /** What an earlier build wrote in a step that this one repeats, and this one has not written yet. */
  readonly #stale = new Set<string>();
  /** The stale paths by their lower case, once a new path has to be compared with them. */
  #staleByLowerCase: Map<string, string> | undefined;

  constructor(options: HistoryOptions) {
    const { stateDirectory, outputFolders, supersedes } = options;
    const [buildDirectory = ""] = outputFolders;
    this.directory = stateDirectory;
    this.#options = options;
    this.#roots = outputFolders.map((folder) => folder + sep);
    this.#sharesFolders = dirname(stateDirectory) !== buildDirectory;
    this.#file = new HistoryFile(stateDirectory, buildDirectory);
    this.#lines = this.#file.read((path) => this.#covers(path));
    const steps = new Map<string, boolean>();
    for (const { path, step } of this.#lines.values()) {
      if (!steps.has(step)) steps.set(step, supersedes(step));
      if (steps.get(step)) this.#stale.add(path);
    }
  }

  /** Whether an earlier build wrote this, in a step that this build repeats, and this build has not written it again. */
  isStale(path: string, status: FileStatus): boolean {
    return this.#stale.size > 0 && this.#stale.has(path) && this.#isAsWritten(this.#lines.get(path) as Line, status);
  }

  /** Whether another tool put this file there before the build began. */
  isStray(path: string, status: FileStatus): boolean {
    if (this.current.has(path) || status.changed >= this.#options.startTime) return false;
    const line = this.#lines.get(path);
    return !line || !this.#isAsWritten(line, status);
  }

  /** Whether this path, or anything below it, is stale. */
  hidesAnyIn(path: string): boolean {
    if (!this.#roots.some((root) => path.startsWith(root) || root.startsWith(path))) return false;
    const prefix = path + sep;
    for (const stale of this.#stale) if (stale === path || stale.startsWith(prefix)) return true;
    return false;
  }

  /** Records that `step` leaves these paths in `folder` as it wrote them before. False if that is not on record. */
  renew(step: string, folder: string, paths: readonly string[]): boolean {
    const lines = [folder, ...paths].filter((path) => this.#covers(path)).map((path) => this.#lines.get(path));
    if (!lines.every((line) => line !== undefined && line.size !== ANY_SIZE)) return false;
    for (const path of paths) if (!this.#covers(path)) this.#options.onShared(path);
    this.record(step, lines as Line[]);
    return true;
  }

  /** After `removeStale`, the archives that only earlier builds wrote. */
  get keptArchives(): string[] {
    return [...this.#stale].filter((path) => this.#lines.get(path)?.kind === "archive");
  }

  /** The archive at `path`, if it is known to have this content. */
  intact(path: string, digest: string): Stats | undefined {
    const line = this.#lines.get(path);
    const status = line?.digest === digest ? lstat(path) : undefined;
    return status && status.size === line?.size && status.ctimeMs === line.changed ? status : undefined;
  }

  /** Where an archive with this content is, such as one that a later step set aside under another name. */
  find(digest: string): string | undefined {
    for (const { path, kind } of this.#lines.values()) if (kind === "archive" && this.intact(path, digest)) return path;
    return undefined;
  }

  /** Records the files of `folder` before `write` makes them, and afterwards that it did. */
  async recordAround(
    step: string,
    folder: string,
    items: readonly Written[],
    write: () => Promise<void>,
  ): Promise<void> {
    const isNews = this.record(step, [{ path: folder, kind: "folder", size: 0, time: 0 }, ...items], folder);
    await write();
    if (isNews) this.#file.append(step, [], folder);
  }

  /** Returns whether the record has changed. */
  record(step: string, items: readonly Written[], folder?: string): boolean {
    const news = items.filter((item) => {
      const isCovered = this.#covers(item.path);
      if (!isCovered || this.#sharesFolders) this.#options.onShared(item.path);
      if (!isCovered) return false;
      this.current.add(item.path);
      const known = this.#lines.get(item.path);
      const wasStale = this.#stale.delete(item.path);
      if (!known) this.#followRename(item.path);
      else if (wasStale && (known.kind !== item.kind || known.size === ANY_SIZE)) this.#clearWayFor(item);
      // A folder that several steps fill stays with the first, so that a rebuild records nothing new.
      const shared = known?.kind === "folder" && !wasStale;
      return !known || (known.step !== step && !shared) || !isSame(known, item);
    });
    for (const item of news) this.#lines.set(item.path, { ...item, step });
    if (news.length > 0) this.#file.append(step, news, folder);
    return news.length > 0;
  }

  /** Records files that are on disk already, and the folders that hold them. */
  recordExisting(step: string, files: readonly string[]): void {
    const written = new Map<string, Written>();
    for (const path of files.map((file) => resolve(file))) {
      const status = lstat(path);
      if (!status) continue;
      if (!status.isDirectory())
        written.set(path, { path, kind: "file", size: status.size, time: Math.floor(status.mtimeMs) });
      let folder = status.isDirectory() ? path : dirname(path);
      for (; this.#covers(folder) && !written.has(folder); folder = dirname(folder)) {
        written.set(folder, { path: folder, kind: "folder", size: 0, time: 0 });
      }
    }
    this.record(step, [...written.values()]);
  }

  /** Deletes the stale files, and the folders that held only those. Archives stay: users keep one for each profile. */
  removeStale(ofStep: (step: string) => boolean = () => true): void {
    const before = this.#lines.size;
    const stale = [...this.#stale].filter((path) => ofStep((this.#lines.get(path) as Line).step));
    for (const path of stale.sort().reverse()) {
      const { kind } = this.#lines.get(path) as Line;
      const status = lstat(path);
      const isOurs = status && this.isStale(path, statusFrom(status));
      if (isOurs && (kind === "archive" || !remove(path, kind))) continue;
      this.#forget(path);
    }
    if (this.#lines.size !== before || this.#file.length > 2 * before) this.#file.replace(this.#lines.values());
  }

  /** Starts anew if a `clean` in the middle of the build has deleted the record with the build directory. */
  forgetIfDeleted(): void {
    if (this.#file.length === 0 || this.#file.exists) return;
    for (const known of [this.#lines, this.#stale, this.current]) known.clear();
    this.#file.length = 0;
  }

  #covers(path: string): boolean {
    return this.#roots.some((root, index) => path.startsWith(root) || (index > 0 && path + sep === root));
  }

  /**
   * In the build directory the size decides: a CI cache restores files with other times, and Maven copies them again.
   * Elsewhere a file may have become the user's, so its time must fit too, to the seconds that a tar keeps.
   */
  #isAsWritten(line: Line, { size, time, changed, isDirectory }: FileStatus): boolean {
    if (line.kind === "folder" || isDirectory) return line.kind === "folder" && isDirectory;
    if (line.size !== size) return line.size === ANY_SIZE;
    if (line.time === time || line.time - (line.time % 1000) === time) return true;
    return line.path.startsWith(this.#roots[0] as string) && changed < this.#options.startTime;
  }

  /** A file that is to become a folder is in the way, and so is a folder that is to become a file. */
  #clearWayFor({ path, kind }: Written): void {
    if (lstat(path)?.isDirectory() === (kind !== "folder")) writingTo(path, () => rmSync(path, { recursive: true }));
  }

  /** On a disk that ignores case, a stale path that differs from a new one only in case is the same file. */
  #followRename(path: string): void {
    if (this.#stale.size === 0) return;
    this.#staleByLowerCase ??= new Map([...this.#stale].map((stale) => [stale.toLowerCase(), stale]));
    const old = this.#staleByLowerCase.get(path.toLowerCase());
    const inode = old !== undefined && this.#stale.has(old) ? lstat(old)?.ino : undefined;
    if (old === undefined || inode === undefined || inode !== lstat(path)?.ino) return;
    writingTo(path, () => renameSync(old, path));
    this.#forget(old);
    // Or the next build would read the old name back from the file, and take the new one for it.
    this.#file.replace(this.#lines.values());
  }

  #forget(path: string): void {
    this.#lines.delete(path);
    this.#stale.delete(path);
  }
}

function remove(path: string, kind: Written["kind"]): boolean {
  if (kind === "folder" && readdirSync(path).length > 0) return false;
  writingTo(path, () => (kind === "folder" ? rmdirSync(path) : unlinkSync(path)));
  return true;
}
