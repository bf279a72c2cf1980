import { isAscii, isUtf8 } from "node:buffer";
import { fstatSync, openSync, type Stats } from "node:fs";
import { decode } from "../../formats/encodings.ts";
import { EntryTable, F64Field, FileType, Flag, U32Field } from "../../kernel/entry-table.ts";
import { readExactly } from "../../kernel/io.ts";
import { changedError, reading } from "../failures.ts";
import type { Workspace } from "../workspace.ts";

/** An input that is copied from in place, open until the run ends. */
export interface OpenInput {
  readonly fd: number;
  readonly file: string;
  /** As it was before it was first read. */
  readonly status: Stats;
}

/** An input zip. Its table is shared, so it is never changed. */
export interface Archive extends OpenInput {
  readonly table: EntryTable;
}

/** Checks each name separately: names are stored without separators, so two invalid ones can join into valid UTF-8. */
function hasUtf8Names(table: EntryTable): boolean {
  if (isAscii(table.names)) return true;
  for (let row = 0; row < table.count; row++) if (!isUtf8(table.nameBytes(row))) return false;
  return true;
}

/** Normalizes the slashes, so that two spellings of one path are one entry. */
function mended(name: string): string {
  const slashed = name.includes("/") ? name : name.replaceAll("\\", "/");
  return slashed.replace(/\/(?:\.?\/)+/g, "/").replace(/^\.\//, "") || "/";
}

/**
 * Old Windows tools write names in code page 437, and some with backslashes for slashes; others keep a `./`.
 * `mendSlashes` is off where the result must equal that of Java's own reader.
 */
function withPortableNames(table: EntryTable, mendSlashes: boolean): EntryTable {
  const mends = mendSlashes && ["\\", "./", "//"].some((odd) => table.names.includes(odd));
  if (!mends && hasUtf8Names(table)) return table;
  const rows = Array.from({ length: table.count }, (_, row) => row);
  const names = rows.map((row) => {
    const name = isUtf8(table.nameBytes(row)) ? table.name(row) : decode(table.nameBytes(row), "cp437");
    return mends ? mended(name) : name;
  });
  const renamed = EntryTable.named(names, table, rows);
  for (const row of rows) {
    if (renamed.has(row, Flag.directory) && !table.has(row, Flag.directory))
      renamed.setWord(row, U32Field.mode, FileType.directory | 0o755);
  }
  return renamed;
}

/** Opens and indexes each archive once a run, however many plans read it. */
export class Archives {
  readonly #workspace: Workspace;
  readonly #known = new Map<string, Archive>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** `file` names it in messages; `path` is where its content is now. */
  open(file: string, path: string, status: Stats, mendSlashes = true): Archive {
    const key = `${status.dev}:${status.ino}:${status.size}:${status.mtimeMs}`;
    let archive = this.#known.get(key);
    if (!archive) {
      const fd = this.#workspace.keepOpen(reading(file, () => openSync(path, "r")));
      archive = { fd, file, status, table: new EntryTable(reading(file, () => this.#workspace.kernel.indexZip(fd))) };
      this.#known.set(key, archive);
    }
    const table = withPortableNames(archive.table, mendSlashes);
    return table === archive.table ? archive : { ...archive, table };
  }
}

/** Copied data is not checked, so an archive that is overwritten in place would corrupt the output. */
export function checkUnchanged({ fd, file, status }: OpenInput): void {
  const { size, mtimeMs } = fstatSync(fd);
  if (size !== status.size || mtimeMs !== status.mtimeMs) throw changedError(file);
}

export function readPreamble({ fd, table }: Archive): Uint8Array {
  let length = table.count > 0 ? Number.POSITIVE_INFINITY : 0;
  for (let row = 0; row < table.count; row++) length = Math.min(length, table.wide(row, F64Field.offset));
  return readExactly(fd, length, 0);
}
