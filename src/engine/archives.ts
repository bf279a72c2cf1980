import { isUtf8 } from "node:buffer";
import { openSync, type Stats } from "node:fs";
import { decode } from "../formats/encodings.ts";
import { EntryTable, Wide } from "../kernel/entry-table.ts";
import { readExactly } from "../kernel/io.ts";
import { reading } from "./failures.ts";
import type { Workspace } from "./workspace.ts";

/** An input zip, open until the run ends. Its table is shared, so it is never changed. */
export interface Archive {
  readonly fd: number;
  readonly table: EntryTable;
}

/**
 * Old Windows tools write names in code page 437, and some with backslashes for slashes. `mendSlashes` is off where
 * the result must equal that of Java's own reader.
 */
function withPortableNames(table: EntryTable, mendSlashes: boolean): EntryTable {
  if (isUtf8(table.names) && !(mendSlashes && table.names.includes(0x5c))) return table;
  const rows = Array.from({ length: table.count }, (_, row) => row);
  const names = rows.map((row) => {
    const name = isUtf8(table.nameBytes(row)) ? table.name(row) : decode(table.nameBytes(row), "cp437");
    return mendSlashes && !name.includes("/") ? name.replaceAll("\\", "/") : name;
  });
  return EntryTable.named(names, table, rows);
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
      archive = { fd, table: new EntryTable(reading(file, () => this.#workspace.kernel.indexZip(fd))) };
      this.#known.set(key, archive);
    }
    const table = withPortableNames(archive.table, mendSlashes);
    return table === archive.table ? archive : { fd: archive.fd, table };
  }
}

export function readPreamble({ fd, table }: Archive): Uint8Array {
  let length = table.count > 0 ? Number.POSITIVE_INFINITY : 0;
  for (let row = 0; row < table.count; row++) length = Math.min(length, table.wide(row, Wide.offset));
  return readExactly(fd, length, 0);
}
