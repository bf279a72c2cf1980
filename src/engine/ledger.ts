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
import { dirname, join, resolve, sep } from "node:path";
import { writingTo } from "./failures.ts";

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
}

type Stored = [path: string, kind: Written["kind"], size: number, time: number, digest?: string];

// Each line of the file is JSON: a step's name, then what it wrote. Paths start at the build directory.
const FILE_NAME = "written-v1.jsonl";

function isSame(a: Written, b: Written): boolean {
  return a.kind === b.kind && a.size === b.size && a.time === b.time && a.digest === b.digest;
}

/**
 * What builds have written inside one build directory, so that a rebuild equals a clean build and still leaves other
 * tools' files alone. Files are recorded before they are written, so a killed build forgets none.
 */
export class Ledger {
  readonly #file: string;
  readonly #root: string;
  readonly #lines = new Map<string, Line>();
  /** What an earlier build wrote in a step that this one repeats, and this one has not written yet. */
  readonly #stale = new Set<string>();
  /** What this build has recorded. */
  readonly current = new Set<string>();
  #linesInFile = 0;

  constructor(stateDirectory: string, supersedes: (step: string) => boolean) {
    this.#file = join(stateDirectory, FILE_NAME);
    this.#root = dirname(stateDirectory) + sep;
    for (const text of existsSync(this.#file) ? readFileSync(this.#file, "utf8").split("\n") : []) this.#read(text);
    const steps = new Map<string, boolean>();
    for (const { path, step } of this.#lines.values()) {
      if (!steps.has(step)) steps.set(step, supersedes(step));
      if (steps.get(step)) this.#stale.add(path);
    }
  }

  #read(text: string): void {
    if (text === "") return;
    try {
      const [step, items] = JSON.parse(text) as [string, Stored[]];
      for (const [relative, kind, size, time, digest] of items) {
        if (/(^|[/\\])\.\.($|[/\\])/.test(relative)) continue;
        const path = this.#root + relative;
        this.#lines.set(path, { path, kind, size, time, digest, step });
        this.#linesInFile++;
      }
    } catch {
      // A line that a killed build left unfinished names nothing that was written.
    }
  }

  #format(step: string, items: readonly Written[]): string {
    const stored = items.map(({ path, kind, size, time, digest }): Stored => {
      const relative = path.slice(this.#root.length);
      return digest ? [relative, kind, size, time, digest] : [relative, kind, size, time];
    });
    return `\n${JSON.stringify([step, stored])}`;
  }

  isStale(path: string, size: number, time: number, isDirectory: boolean): boolean {
    if (this.#stale.size === 0 || !this.#stale.has(path)) return false;
    const line = this.#lines.get(path) as Line;
    return line.kind === "folder" ? isDirectory : !isDirectory && line.size === size && line.time === time;
  }

  /** After `removeStale`, the archives that only earlier builds wrote. */
  get keptArchives(): string[] {
    return [...this.#stale].filter((path) => this.#lines.get(path)?.kind === "archive");
  }

  /** The archive at `path`, if it is known to have this content. */
  intact(path: string, digest: string): Written | undefined {
    const line = this.#lines.get(path);
    const status = line?.digest === digest ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return status && status.size === line?.size && Math.floor(status.mtimeMs) === line.time ? line : undefined;
  }

  record(step: string, items: readonly Written[]): void {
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
      appendFileSync(this.#file, this.#format(step, news));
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
  removeStale(): void {
    const before = this.#lines.size;
    for (const path of [...this.#stale].sort().reverse()) {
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
