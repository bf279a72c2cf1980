import { isUtf8 } from "node:buffer";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { reading, writingTo } from "../../engine/failures.ts";
import { streamLooseFile, streamRow } from "../../engine/input/content.ts";
import { fromDosTime } from "../../engine/input/dos-time.ts";
import { type View, walkFolder } from "../../engine/input/folder-walk.ts";
import { decode } from "../../formats/encodings.ts";
import { EntryTable, F64Field, FileType, Flag, U32Field } from "../../kernel/entry-table.ts";
import { readExactly, writeAll } from "../../kernel/io.ts";
import type { Kernel } from "../../kernel/kernel.ts";

export type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface Content {
  readonly size: number;
  /** Where its container records one. */
  readonly crc?: number;
  /** Where it is a file of its own. */
  readonly path?: string;
  pieces(): Pieces;
}

/** An entry of an archive or folder. A link's content is its target. */
export interface Item extends Content {
  /** With a slash behind a folder. */
  readonly name: string;
  readonly isLink: boolean;
  readonly permissions: number;
  readonly time: number;
  readonly method?: number;
  readonly owner?: string;
}

export interface Listing {
  readonly kind: "zip" | "tar" | "folder";
  readonly items: readonly Item[];
  /** The bytes in front of a zip, such as a launch script. */
  readonly preamble?: Content;
}

const PIECE_BYTES = 1 << 20;

const DISK: View = {
  isStale: () => false,
  pendingBelow: async () => new Map(),
  locate: async (file) => file,
  walksOf: () => undefined,
  contentTime: () => undefined,
};

export function* readRange(fd: number, start: number, size: number): Generator<Uint8Array> {
  for (let done = 0; done < size; done += PIECE_BYTES)
    yield readExactly(fd, Math.min(PIECE_BYTES, size - done), start + done);
}

export async function readWhole(pieces: Pieces): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const piece of pieces) all.push(piece);
  return Buffer.concat(all);
}

/** The files that one level of a comparison holds open. */
export class OpenFiles {
  readonly #open: number[] = [];

  /** An empty file with no name. */
  scratch(): number {
    return writingTo(tmpdir(), () => {
      const folder = mkdtempSync(join(tmpdir(), "jarsmith-"));
      this.#open.push(openSync(join(folder, "scratch"), "wx+"));
      rmSync(folder, { recursive: true });
      return this.#open.at(-1) as number;
    });
  }

  /** The kernel reads a zip from a file, so a nested one is copied out first. */
  async holding({ path, pieces }: Content): Promise<number> {
    if (path) {
      this.#open.push(reading(path, () => openSync(path, "r")));
      return this.#open.at(-1) as number;
    }
    const fd = this.scratch();
    let end = 0;
    for await (const piece of pieces()) {
      writingTo(tmpdir(), () => writeAll(fd, piece, end));
      end += piece.length;
    }
    return fd;
  }

  close(): void {
    for (const fd of this.#open.splice(0)) closeSync(fd);
  }
}

export async function listFolder(kernel: Kernel, root: string): Promise<Listing> {
  const items = (await walkFolder(kernel, DISK, root, undefined, false)).found.map(
    (file): Item => ({
      name: file.name,
      size: file.size,
      path: file.path,
      isLink: (file.mode & FileType.mask) === FileType.link,
      permissions: file.mode & 0o7777,
      time: file.time,
      pieces: () => (file.size === 0 ? [] : streamLooseFile(file)),
    }),
  );
  return { kind: "folder", items };
}

/** Reads the central directory and nothing else. `file` names the zip in messages. */
export function listZip(kernel: Kernel, fd: number, file: string): Listing {
  const table = new EntryTable(reading(file, () => kernel.indexZip(fd)));
  const allUtf8 = isUtf8(table.names);
  const items: Item[] = [];
  let start = table.count > 0 ? Number.POSITIVE_INFINITY : 0;
  for (let row = 0; row < table.count; row++) {
    const name = allUtf8 || isUtf8(table.nameBytes(row)) ? table.name(row) : decode(table.nameBytes(row), "cp437");
    const size = table.has(row, Flag.directory) ? 0 : table.wide(row, F64Field.size);
    start = Math.min(start, table.wide(row, F64Field.offset));
    items.push({
      name,
      size,
      crc: size === 0 ? 0 : table.word(row, U32Field.crc),
      isLink: table.isLink(row),
      permissions: table.word(row, U32Field.mode) & 0o7777,
      time: fromDosTime(table.word(row, U32Field.dosTime)),
      method: table.word(row, U32Field.method),
      pieces: () => (size === 0 ? [] : streamRow(kernel, table, row, { input: () => ({ file, entry: name }) })),
    });
  }
  return { kind: "zip", items, preamble: { size: start, pieces: () => readRange(fd, 0, start) } };
}
