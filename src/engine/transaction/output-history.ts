import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { writingTo } from "../failures.ts";

/** Something that a build put on disk. Size and time tell whether it is still that, or has been replaced since. */
export interface Written {
  readonly path: string;
  readonly kind: "file" | "folder" | "archive";
  readonly size: number;
  readonly time: number;
  /** Of an archive's content, where it may be kept by a later build. */
  readonly digest?: string;
}

interface Line extends Written {
  readonly step: string;
  readonly filling?: Filling;
}

interface Filling {
  ended: boolean;
}

type Stored = [path: string, kind: Written["kind"], size: number, time: number, digest?: string];

// Each line of the file is JSON: a step's name, then what it wrote. Paths start at the build directory.
// A third item names a folder that is about to be filled; the same name with no paths says that it was.
const FILE_NAME = "written-v1.jsonl";

/** The size of a file whose writing was cut off. Whatever lies there is ours: the old content, or part of the new. */
const ANY_SIZE = -1;

function isSame(a: Written, b: Written): boolean {
  return a.kind === b.kind && a.size === b.size && a.time === b.time && a.digest === b.digest;
}

/**
 * What builds have written inside one build directory, so that a rebuild equals a clean build and still leaves other
 * tools' files alone. Files are recorded before they are written, so a killed build forgets none.
 */
export class OutputHistory {
  readonly directory: string;
  readonly #file: string;
  readonly #root: string;
  readonly #lines = new Map<string, Line>();
  /** What an earlier build wrote in a step that this one repeats, and this one has not written yet. */
  readonly #stale = new Set<string>();
  /** What this build has recorded. */
  readonly current = new Set<string>();
  readonly #fillings = new Map<string, Filling>();
  #linesInFile = 0;

  constructor(stateDirectory: string, supersedes: (step: string) => boolean) {
    this.directory = stateDirectory;
    this.#file = join(stateDirectory, FILE_NAME);
    this.#root = dirname(stateDirectory) + sep;
    for (const text of existsSync(this.#file) ? readFileSync(this.#file, "utf8").split("\n") : []) this.#read(text);
    const steps = new Map<string, boolean>();
    for (const line of this.#lines.values()) {
      const { path, step, kind, filling } = line;
      if (kind === "file" && filling?.ended === false) this.#lines.set(path, { ...line, size: ANY_SIZE });
      if (!steps.has(step)) steps.set(step, supersedes(step));
      if (steps.get(step)) this.#stale.add(path);
    }
  }

  #read(text: string): void {
    if (text === "") return;
    try {
      const [step, items, folder] = JSON.parse(text) as [string, Stored[], string?];
      if (folder !== undefined && items.length > 0) this.#fillings.set(folder, { ended: false });
      const filling = folder === undefined ? undefined : this.#fillings.get(folder);
      if (filling && items.length === 0) filling.ended = true;
      for (const [within, kind, size, time, digest] of items) {
        if (within.includes("..") && /(^|[/\\])\.\.($|[/\\])/.test(within)) continue;
        const path = this.#root + within;
        this.#lines.set(path, { path, kind, size, time, digest, step, filling });
        this.#linesInFile++;
      }
    } catch {
      // A line that a killed build left unfinished names nothing that was written.
    }
  }

  #format(step: string, items: readonly Written[], folder?: string): string {
    const stored = items.map(({ path, kind, size, time, digest }): Stored => {
      const within = path.slice(this.#root.length);
      return digest ? [within, kind, size, time, digest] : [within, kind, size, time];
    });
    return `\n${JSON.stringify(folder === undefined ? [step, stored] : [step, stored, relative(this.#root, folder)])}`;
  }

  isStale(path: string, size: number, time: number, isDirectory: boolean): boolean {
    if (this.#stale.size === 0 || !this.#stale.has(path)) return false;
    const line = this.#lines.get(path) as Line;
    if (line.kind === "folder") return isDirectory;
    return !isDirectory && (line.size === ANY_SIZE || (line.size === size && line.time === time));
  }

  /** Whether this path, or anything below it, is stale. */
  hidesAnyIn(path: string): boolean {
    if (!path.startsWith(this.#root) && !this.#root.startsWith(path)) return false;
    const prefix = path + sep;
    for (const stale of this.#stale) if (stale === path || stale.startsWith(prefix)) return true;
    return false;
  }

  /** Records that `step` leaves these paths in `folder` as it wrote them before. False if that is not on record. */
  renew(step: string, folder: string, paths: readonly string[]): boolean {
    const lines = [folder, ...paths].filter((path) => path.startsWith(this.#root)).map((path) => this.#lines.get(path));
    if (!lines.every((line) => line !== undefined && line.size !== ANY_SIZE)) return false;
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
    const status = line?.digest === digest ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return status && status.size === line?.size && Math.floor(status.mtimeMs) === line.time ? status : undefined;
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
    const before = this.#linesInFile;
    this.record(step, [{ path: folder, kind: "folder", size: 0, time: 0 }, ...items], folder);
    const isNews = this.#linesInFile > before;
    await write();
    if (isNews) writingTo(this.#file, () => appendFileSync(this.#file, this.#format(step, [], folder)));
  }

  record(step: string, items: readonly Written[], folder?: string): void {
    const news = items.filter((item) => {
      if (!item.path.startsWith(this.#root)) return false;
      this.current.add(item.path);
      const known = this.#lines.get(item.path);
      const wasStale = this.#stale.delete(item.path);
      // A file that is to become a folder, or the reverse, is in the way.
      const changesKind = wasStale && (known?.kind === "folder") !== (item.kind === "folder");
      if (changesKind && this.#statusOf(item.path)?.isDirectory() === (item.kind !== "folder")) {
        rmSync(item.path, { recursive: true });
      }
      // A folder that several steps fill stays with the first, so that a rebuild records nothing new.
      const shared = known?.kind === "folder" && !wasStale;
      return !known || (known.step !== step && !shared) || !isSame(known, item);
    });
    if (news.length === 0) return;
    for (const { path, kind, size, time, digest } of news)
      this.#lines.set(path, { path, kind, size, time, digest, step });
    writingTo(this.#file, () => {
      if (this.#linesInFile === 0 || !existsSync(this.#file)) mkdirSync(dirname(this.#file), { recursive: true });
      appendFileSync(this.#file, this.#format(step, news, folder));
    });
    this.#linesInFile += news.length;
  }

  /** Records files that are on disk already, and the folders that hold them. */
  recordExisting(step: string, files: readonly string[]): void {
    const written = new Map<string, Written>();
    for (const path of files.map((file) => resolve(file))) {
      const status = this.#statusOf(path);
      if (!status) continue;
      if (!status.isDirectory())
        written.set(path, { path, kind: "file", size: status.size, time: Math.floor(status.mtimeMs) });
      let folder = status.isDirectory() ? path : dirname(path);
      for (; folder.startsWith(this.#root) && !written.has(folder); folder = dirname(folder)) {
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
      const status = this.#statusOf(path);
      const ours = status && this.isStale(path, status.size, Math.floor(status.mtimeMs), status.isDirectory());
      if (ours && (kind === "archive" || !this.#remove(path, kind))) continue;
      this.#lines.delete(path);
      this.#stale.delete(path);
    }
    if (this.#lines.size === before && this.#linesInFile <= 2 * before) return;
    const bySteps = new Map<string, Line[]>();
    for (const line of this.#lines.values()) bySteps.get(line.step)?.push(line) ?? bySteps.set(line.step, [line]);
    writingTo(this.#file, () => {
      mkdirSync(dirname(this.#file), { recursive: true });
      writeFileSync(`${this.#file}.next`, [...bySteps].map(([step, lines]) => this.#format(step, lines)).join(""));
      renameSync(`${this.#file}.next`, this.#file);
    });
    this.#linesInFile = this.#lines.size;
  }

  /** Starts anew if a `clean` in the middle of the build has deleted the record with the build directory. */
  forgetIfDeleted(): void {
    if (this.#linesInFile === 0 || existsSync(this.#file)) return;
    for (const known of [this.#lines, this.#stale, this.current]) known.clear();
    this.#linesInFile = 0;
  }

  #statusOf(path: string): Stats | undefined {
    try {
      return lstatSync(path, { throwIfNoEntry: false });
    } catch {
      // What was its folder is a file now.
      return undefined;
    }
  }

  #remove(path: string, kind: Written["kind"]): boolean {
    if (kind === "folder" && readdirSync(path).length > 0) return false;
    writingTo(path, () => (kind === "folder" ? rmdirSync(path) : unlinkSync(path)));
    return true;
  }
}
