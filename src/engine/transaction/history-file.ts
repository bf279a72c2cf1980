// The record of written files, `written-v2.jsonl`. Each line names a step and what it wrote:
//
//     ["process-resources/resources:resources@default-resources",[["classes/a.txt","file",12,1767225600000]],"classes"]
//     ["process-resources/resources:resources@default-resources",[],"classes"]
//     ["package/jar:jar@default-jar",[["app.jar","archive",1840,1767225601000,"9f2c...",1767225601000.5]]]
//
// A path starts at the build directory, and is followed by kind, size, time and, for an archive, digest and change
// time. A third item names a folder that is about to be filled; the same name with no paths says that it was.
// Version 1 has no change times and no paths outside the build directory.
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { writingTo } from "../failures.ts";

export const HISTORY_FILE = "written-v2.jsonl";
export const HISTORY_FILE_V1 = "written-v1.jsonl";

/** The size of a file whose writing was cut off. Whatever lies there is ours: the old content, or part of the new. */
export const ANY_SIZE = -1;

/** Something that a build put on disk. */
export interface Written {
  readonly path: string;
  readonly kind: "file" | "folder" | "archive";
  readonly size: number;
  readonly time: number;
  /** Of an archive's content, where it may be kept by a later build. */
  readonly digest?: string;
  /** That archive's change time, which shows an edit that keeps the size and the time. */
  readonly changed?: number;
}

export interface Line extends Written {
  readonly step: string;
}

type Stored = [path: string, kind: Written["kind"], size: number, time: number, digest?: string, changed?: number];

export class HistoryFile {
  /** How many paths the file lists, repeats included. */
  length = 0;
  readonly #file: string;
  readonly #base: string;

  constructor(stateDirectory: string, buildDirectory: string) {
    this.#file = join(stateDirectory, HISTORY_FILE);
    this.#base = buildDirectory + sep;
  }

  get exists(): boolean {
    return existsSync(this.#file);
  }

  /** The latest line of each path that `accepts`. A file of version 1 is converted. */
  read(accepts: (path: string) => boolean): Map<string, Line> {
    const lines = new Map<string, Line>();
    const old = join(dirname(this.#file), HISTORY_FILE_V1);
    const hasOld = existsSync(old);
    // Where there are both, the earlier release ran last.
    for (const file of [...(this.exists ? [this.#file] : []), ...(hasOld ? [old] : [])])
      this.#readInto(lines, file, accepts);
    if (hasOld) {
      this.replace(lines.values());
      rmSync(old);
    }
    return lines;
  }

  append(step: string, items: readonly Written[], folder?: string): void {
    writingTo(this.#file, () => {
      if (this.length === 0 || !this.exists) mkdirSync(dirname(this.#file), { recursive: true });
      appendFileSync(this.#file, this.#format(step, items, folder));
    });
    this.length += items.length;
  }

  replace(lines: Iterable<Line>): void {
    const bySteps = new Map<string, Line[]>();
    this.length = 0;
    for (const line of lines) {
      bySteps.get(line.step)?.push(line) ?? bySteps.set(line.step, [line]);
      this.length++;
    }
    writeAtomically(this.#file, [...bySteps].map(([step, own]) => this.#format(step, own)).join(""));
  }

  #readInto(lines: Map<string, Line>, file: string, accepts: (path: string) => boolean): void {
    /** By folder, the files of a write that no later line confirms. */
    const unconfirmed = new Map<string, Line[]>();
    for (const text of readFileSync(file, "utf8").split("\n")) {
      if (text === "") continue;
      try {
        const [step, items, folder] = JSON.parse(text) as [string, Stored[], string?];
        const read = items.flatMap(([within, kind, size, time, digest, changed]): Line | [] => {
          const path = within.includes("..") ? resolve(this.#base, within) : this.#base + within;
          return accepts(path) ? { path, kind, size, time, digest, changed, step } : [];
        });
        for (const line of read) lines.set(line.path, line);
        this.length += read.length;
        if (folder === undefined) continue;
        // A write that starts again without being confirmed was interrupted.
        if (items.length > 0) markCutOff(lines, unconfirmed.get(folder));
        unconfirmed.set(folder, read);
      } catch {
        // A line that a killed build left unfinished names nothing that was written.
      }
    }
    for (const filling of unconfirmed.values()) markCutOff(lines, filling);
  }

  #format(step: string, items: readonly Written[], folder?: string): string {
    const within = (path: string): string =>
      path.startsWith(this.#base) ? path.slice(this.#base.length) : relative(this.#base, path);
    const stored = items.map(
      ({ path, kind, size, time, digest, changed }): Stored =>
        digest ? [within(path), kind, size, time, digest, changed] : [within(path), kind, size, time],
    );
    return `\n${JSON.stringify(folder === undefined ? [step, stored] : [step, stored, within(folder)])}`;
  }
}

function markCutOff(lines: Map<string, Line>, filling: readonly Line[] = []): void {
  for (const line of filling) {
    if (line.kind === "file" && lines.get(line.path) === line) lines.set(line.path, { ...line, size: ANY_SIZE });
  }
}
