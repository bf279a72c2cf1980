import {
  chmodSync,
  closeSync,
  fchmodSync,
  futimesSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname, sep } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { temporaryName } from "../../fs/temporary-names.ts";
import { F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import { readExactly, writeAll } from "../../kernel/io.ts";
import { allInOrder, withContext, writingTo } from "../failures.ts";
import { isHuge, streamLooseFile, streamRow } from "../input/content.ts";
import { type LooseFile, looseBytes, readLooseFile, toBatch } from "../input/loose-file.ts";
import { PUBLISHED } from "../input/sources.ts";
import { type Composition, entryTime, locateRow, rowsContext } from "../stages/composition.ts";
import { SCANS } from "../stages/filter.ts";
import { PACKINGS } from "../stages/pack.ts";
import { SHARD_WEIGHT, type Shard, shard } from "../threads/shards.ts";
import type { Written } from "../transaction/history-file.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";

/** Fills a folder. Unlike an archive it changes in place, so that unchanged files cost nothing. */
export class DirectoryWriter {
  /** Every path that `write` will fill, by row. */
  readonly targets: readonly Written[];
  readonly #workspace: Workspace;
  readonly #composition: Composition;

  constructor(workspace: Workspace, composition: Composition) {
    this.#workspace = workspace;
    this.#composition = composition;
    const { plan, table } = composition;
    this.targets = Array.from({ length: table.count }, (_, row): Written => {
      const path = plan.output + sep + (sep === "/" ? table.path(row) : table.path(row).replaceAll("/", sep));
      if (table.has(row, Flag.directory)) return { path, kind: "folder", size: 0, time: 0 };
      return { path, kind: "file", size: table.wide(row, F64Field.size), time: entryTime(composition, row) };
    });
  }

  /** The targets but for files that are their own source, which are not the build's to remove. */
  get copies(): Written[] {
    return this.targets.filter(({ path }, row) => this.#composition.loose.get(row)?.path !== path);
  }

  async write(): Promise<void> {
    const { plan, table } = this.#composition;
    if (table.count === 0) return;
    const isNew = writingTo(plan.output, () => mkdirSync(plan.output, { recursive: true })) !== undefined;
    const [files, special]: [number[], number[]] = [[], []];
    const memories = [PACKINGS, SCANS, PUBLISHED].map((kind: MemoryKind<unknown>) => this.#workspace.memory(kind));
    for (let row = 0; row < table.count; row++) {
      if (table.has(row, Flag.directory)) this.#makeFolder(row, isNew);
      else (table.isLink(row) || isHuge(table, row) ? special : files).push(row);
      for (const memory of memories) memory.delete(this.#path(row));
    }
    const shards = shard(files, SHARD_WEIGHT, (row) => 30 + table.wide(row, F64Field.size) / 1000);
    // Few shards run at once, since zip entries are held in memory while they are copied.
    const lane = async (): Promise<void> => {
      for (let next = shards.shift(); next; next = shards.shift()) await this.#copy(next);
    };
    await allInOrder(Array.from({ length: Math.min(shards.length, this.#workspace.threads * 4) }, lane));
    // Links come last, so that nothing is ever written through one.
    for (const row of special) await (table.isLink(row) ? this.#link(row) : this.#stream(row));
  }

  #path(row: number): string {
    return (this.targets[row] as Written).path;
  }

  #permissions(row: number): number {
    return this.#composition.table.word(row, U32Field.mode) & 0o7777;
  }

  #makeFolder(row: number, parentIsNew: boolean): void {
    const path = this.#path(row);
    const { output } = this.#composition.plan;
    writingTo(path, () => {
      const status = parentIsNew ? undefined : lstatSync(path, { throwIfNoEntry: false });
      if (status?.isDirectory()) return;
      if (status?.isSymbolicLink()) {
        if ((realpathSync(path) + sep).startsWith(realpathSync(output) + sep)) return;
        throw this.#outside(row, `${path} is a link that leads outside ${output}`);
      }
      mkdirSync(path, { recursive: !status });
      // The owner must be able to fill it, and `clean` to empty it.
      if (this.#permissions(row) !== 0o755) chmodSync(path, this.#permissions(row) | 0o700);
    });
  }

  #outside(row: number, reason: string): BuildError {
    return new BuildError({
      code: "path-outside",
      message: `Cannot write ${this.#composition.table.name(row)}: ${reason}`,
      location: locateRow(this.#composition, row),
      fix: "Remove the link, or exclude the entry.",
    });
  }

  #load(rows: readonly number[]): LooseFile[] {
    const { table, loose } = this.#composition;
    const packed = rows.filter((row) => !loose.has(row));
    const contents =
      packed.length > 0
        ? withContext(rowsContext(this.#composition, packed), () =>
            this.#workspace.kernel.readEntries(table.pick(packed)),
          )
        : [];
    let next = 0;
    return rows.map((row) => loose.get(row) ?? looseBytes(contents[next++] as Uint8Array, 0));
  }

  async #copy({ items, weight }: Shard<number>): Promise<void> {
    const paths = items.map((row) => this.#path(row));
    const modes = new Uint32Array(items.map((row) => this.#permissions(row)));
    const times = new Float64Array(items.map((row) => (this.targets[row] as Written).time));
    const errorContext = { ...rowsContext(this.#composition, items), output: (item = 0) => paths[item] as string };
    try {
      await this.#workspace.run(
        "copyFiles",
        [toBatch(this.#load(items)), { paths, modes, times }],
        weight,
        errorContext,
      );
    } catch (error) {
      // Part of a file is of no use, and may be what keeps a full disk full.
      for (const row of items) this.#removeIfPartial(row);
      throw error;
    }
  }

  #removeIfPartial(row: number): void {
    const { path, size } = this.targets[row] as Written;
    try {
      const status = lstatSync(path);
      const isOwnSource = this.#composition.loose.get(row)?.path === path;
      if (status.isFile() && status.size < size && !isOwnSource) rmSync(path);
    } catch {
      // The failure of the copy is the one to report.
    }
  }

  #link(row: number): void {
    const { path, time } = this.targets[row] as Written;
    const target = Buffer.from(readLooseFile(this.#load([row])[0] as LooseFile));
    writingTo(path, () => {
      rmSync(path, { force: true });
      symlinkSync(target, path);
      lutimesSync(path, time / 1000, (time + 0.5) / 1000);
    });
  }

  #pieces(row: number): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
    const { table, loose } = this.#composition;
    const file = loose.get(row);
    return file
      ? streamLooseFile(file)
      : streamRow(this.#workspace.kernel, table, row, rowsContext(this.#composition, [row]));
  }

  /** As the kernel does for smaller files, leaves a copy alone if it has this content. */
  async #keepsEqualCopy(row: number): Promise<boolean> {
    const { path, size, time } = this.targets[row] as Written;
    const status = lstatSync(path, { throwIfNoEntry: false });
    if (!status?.isFile() || status.size !== size) return false;
    const fd = writingTo(path, () => openSync(path, "r"));
    try {
      let offset = 0;
      for await (const piece of this.#pieces(row)) {
        if (!readExactly(fd, piece.length, offset).equals(piece)) return false;
        offset += piece.length;
      }
      if ((status.mode & 0o7777) !== this.#permissions(row)) fchmodSync(fd, this.#permissions(row));
      if (Math.floor(status.mtimeMs) !== time) futimesSync(fd, time / 1000, (time + 0.5) / 1000);
      return true;
    } finally {
      closeSync(fd);
    }
  }

  async #stream(row: number): Promise<void> {
    const { path, time } = this.targets[row] as Written;
    const file = this.#composition.loose.get(row);
    if (file?.path === path && !file.edits) return;
    if (await this.#keepsEqualCopy(row)) return;
    const temporary = temporaryName(dirname(path));
    const fd = writingTo(path, () => openSync(temporary, "wx", 0o600));
    try {
      let size = 0;
      for await (const piece of this.#pieces(row)) {
        this.#workspace.options.signal?.throwIfAborted();
        writingTo(path, () => writeAll(fd, piece, size));
        size += piece.length;
      }
      fchmodSync(fd, this.#permissions(row));
      futimesSync(fd, time / 1000, (time + 0.5) / 1000);
      writingTo(path, () => renameSync(temporary, path));
    } finally {
      closeSync(fd);
      rmSync(temporary, { force: true });
    }
  }
}
