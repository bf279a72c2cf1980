import { Packed } from "./kernel.ts";

/** The same bits are in native/zip/entry.h. */
export const Flag = {
  /** `offset` is that of a local header, not of the data. */
  behindHeader: 1,
  directory: 2,
  class: 4,
  /** A merger took it: it is not written. */
  merged: 8,
  noParents: 16,
  generated: 32,
  keepStored: 64,
  encrypted: 128,
  /** Its content is not packed yet. */
  loose: 256,
  /** No kept class refers to it: neither it nor its parents are written. */
  minimized: 512,
} as const;

export const STORED = 0;
export const DEFLATED = 8;

export const FileType = { mask: 0o170000, regular: 0o100000, directory: 0o040000, link: 0o120000 } as const;

/** Entries up to this size are held in memory whole. The engine streams larger ones. */
export const LARGEST_WHOLE_ENTRY = 32 << 20;

export const ROW_BYTES = 64;

/** Where a row's 64-bit fields are, in doubles from its start. */
export const F64Field = { offset: 0, packedSize: 1, size: 2 } as const;

/** Where its 32-bit fields are, in words from its start. `origin` is its row in the table it was selected from. */
export const U32Field = {
  crc: 6,
  nameOffset: 7,
  nameLength: 8,
  dosTime: 9,
  mode: 10,
  flags: 11,
  fd: 12,
  layer: 13,
  origin: 14,
  method: 15,
} as const;

/** A table as it crosses to the addon or to a worker. Names are UTF-8, end to end, and count from the first row's. */
export interface TableData {
  readonly rows: Uint8Array;
  readonly names: Uint8Array;
}

/** The entries of an archive as rows of numbers, so that there is no JavaScript object or string for each. */
export class EntryTable implements TableData {
  readonly rows: Uint8Array;
  readonly names: Buffer;
  readonly count: number;
  readonly #doubles: Float64Array;
  readonly #words: Uint32Array;

  constructor({ rows, names = new Uint8Array() }: { rows: Uint8Array; names?: Uint8Array }) {
    this.rows = rows;
    this.names = Buffer.from(names.buffer, names.byteOffset, names.length);
    this.count = rows.length / ROW_BYTES;
    this.#doubles = new Float64Array(rows.buffer, rows.byteOffset, this.count * 8);
    this.#words = new Uint32Array(rows.buffer, rows.byteOffset, this.count * 16);
  }

  /** A table of these names whose other fields are zero, or those of the given rows of `source`. A slash ends a folder. */
  static named(names: readonly string[], source?: EntryTable, rows: ArrayLike<number> = []): EntryTable {
    const joined = names.join("");
    const bytes = Buffer.from(joined);
    const table = new EntryTable({
      rows: source?.pick(rows) ?? new Uint8Array(names.length * ROW_BYTES),
      names: bytes,
    });
    let offset = 0;
    for (let row = 0; row < names.length; row++) {
      const name = names[row] as string;
      const length = bytes.length === joined.length ? name.length : Buffer.byteLength(name);
      table.setWord(row, U32Field.nameOffset, offset);
      table.setWord(row, U32Field.nameLength, length);
      if (name.endsWith("/")) table.addFlags(row, Flag.directory);
      offset += length;
    }
    return table;
  }

  wide(row: number, field: number): number {
    return this.#doubles[row * 8 + field] as number;
  }

  setWide(row: number, field: number, value: number): void {
    this.#doubles[row * 8 + field] = value;
  }

  word(row: number, field: number): number {
    return this.#words[row * 16 + field] as number;
  }

  setWord(row: number, field: number, value: number): void {
    this.#words[row * 16 + field] = value;
  }

  /** Sets a field of every row. */
  fill(field: number, value: number): void {
    const words = this.#words;
    for (let at = field; at < words.length; at += 16) words[at] = value;
  }

  /** Whether the row has any of these flags. */
  has(row: number, flags: number): boolean {
    return ((this.#words[row * 16 + U32Field.flags] as number) & flags) !== 0;
  }

  addFlags(row: number, flags: number): void {
    this.setWord(row, U32Field.flags, this.word(row, U32Field.flags) | flags);
  }

  /** Points a row at the data in `fd` that the `Packed` record at `at` describes. */
  adopt(row: number, fd: number, records: Float64Array, at: number): void {
    const doubles = this.#doubles;
    const words = this.#words;
    doubles[row * 8 + F64Field.offset] = records[at + Packed.offset] as number;
    doubles[row * 8 + F64Field.packedSize] = records[at + Packed.packedSize] as number;
    doubles[row * 8 + F64Field.size] = records[at + Packed.size] as number;
    words[row * 16 + U32Field.crc] = records[at + Packed.crc] as number;
    words[row * 16 + U32Field.method] = records[at + Packed.method] as number;
    words[row * 16 + U32Field.fd] = fd;
    words[row * 16 + U32Field.flags] = (words[row * 16 + U32Field.flags] as number) & ~(Flag.loose | Flag.behindHeader);
  }

  /** The CRCs, sizes, flags and methods of some rows, which stand for their content. */
  identify(rows: readonly number[]): Uint8Array {
    const doubles = this.#doubles;
    const words = this.#words;
    const identity = new Uint32Array(rows.length * 4);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at] as number;
      identity[at * 4] = words[row * 16 + U32Field.crc] as number;
      identity[at * 4 + 1] = doubles[row * 8 + F64Field.size] as number;
      identity[at * 4 + 2] = doubles[row * 8 + F64Field.packedSize] as number;
      identity[at * 4 + 3] =
        (words[row * 16 + U32Field.flags] as number) | ((words[row * 16 + U32Field.method] as number) << 16);
    }
    return new Uint8Array(identity.buffer);
  }

  isLink(row: number): boolean {
    return (this.word(row, U32Field.mode) & FileType.mask) === FileType.link;
  }

  /** The rows whose flags under `mask` are `flags`. */
  rowsWith(mask: number, flags: number): number[] {
    const words = this.#words;
    const rows: number[] = [];
    for (let at: number = U32Field.flags; at < words.length; at += 16) {
      if (((words[at] as number) & mask) === flags) rows.push(at >>> 4);
    }
    return rows;
  }

  /** The greatest value of a field, or 0. */
  greatest(field: number): number {
    const words = this.#words;
    let greatest = 0;
    for (let at = field; at < words.length; at += 16)
      if ((words[at] as number) > greatest) greatest = words[at] as number;
    return greatest;
  }

  nameBytes(row: number): Buffer {
    const start = this.#nameStart(row);
    return this.names.subarray(start, start + this.word(row, U32Field.nameLength));
  }

  name(row: number): string {
    const start = this.#nameStart(row);
    return this.names.toString("utf8", start, start + this.word(row, U32Field.nameLength));
  }

  /** The name without a folder's trailing slash. */
  path(row: number): string {
    return this.has(row, Flag.directory) ? this.name(row).slice(0, -1) : this.name(row);
  }

  /** A copy of some rows, without their names. */
  pick(rows: ArrayLike<number>): Uint8Array {
    const picked = new Uint8Array(rows.length * ROW_BYTES);
    for (let start = 0, end = 1; start < rows.length; start = end++) {
      const first = rows[start] as number;
      while (rows[end] === first + end - start) end++;
      picked.set(this.rows.subarray(first * ROW_BYTES, (first + end - start) * ROW_BYTES), start * ROW_BYTES);
    }
    return picked;
  }

  /** A run of rows with their names. Without `copy` it is a view, which would take its whole buffer to a worker. */
  slice(start: number, end: number, copy: boolean): TableData {
    const rows = this.rows.subarray(start * ROW_BYTES, end * ROW_BYTES);
    const names = this.names.subarray(this.#nameStart(start), end < this.count ? this.#nameStart(end) : undefined);
    return copy ? { rows: new Uint8Array(rows), names: new Uint8Array(names) } : { rows, names };
  }

  #nameStart(row: number): number {
    return this.word(row, U32Field.nameOffset) - this.word(0, U32Field.nameOffset);
  }
}
