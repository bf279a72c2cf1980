import { DEFLATED, EntryTable, F64Field, Flag, LARGEST_WHOLE_ENTRY, STORED, U32Field } from "../entry-table.ts";
import { forEachItem, readExactly } from "../io.ts";
import { crc32, inflate } from "./compression.ts";
import { LocalHeader } from "./records.ts";

export function locateData(table: EntryTable, row: number): number {
  const method = table.word(row, U32Field.method);
  const offset = table.wide(row, F64Field.offset);
  if (table.has(row, Flag.encrypted)) throw new Error("it is encrypted");
  if (method !== STORED && method !== DEFLATED)
    throw new Error(`it uses compression method ${method}, which Java cannot read`);
  if (method === STORED && table.wide(row, F64Field.packedSize) !== table.wide(row, F64Field.size)) {
    throw new Error("its stated sizes disagree");
  }
  if (!table.has(row, Flag.behindHeader)) return offset;
  const header = readExactly(table.word(row, U32Field.fd), LocalHeader.size, offset);
  if (header.readUInt32LE() !== LocalHeader.signature) throw new Error("its local header is damaged");
  const lengths = header.readUInt16LE(LocalHeader.lengthsOffset) + header.readUInt16LE(LocalHeader.lengthsOffset + 2);
  return offset + LocalHeader.size + lengths;
}

export function readPacked(table: EntryTable, row: number, limit = LARGEST_WHOLE_ENTRY): Buffer {
  return readExactly(
    table.word(row, U32Field.fd),
    Math.min(limit, table.wide(row, F64Field.packedSize)),
    locateData(table, row),
  );
}

export function readContent(table: EntryTable, row: number): Buffer {
  const size = table.wide(row, F64Field.size);
  if (Math.max(size, table.wide(row, F64Field.packedSize)) > LARGEST_WHOLE_ENTRY) {
    throw new Error("it is larger than the limit of 32 MiB for entries that are changed or merged");
  }
  const packed = readPacked(table, row);
  // Some writers give an empty deflated entry no stream at all.
  const content =
    table.word(row, U32Field.method) === DEFLATED && packed.length + size > 0 ? inflate(packed, size) : packed;
  if (!content) throw new Error("its compressed data is damaged, or does not inflate to the stated size");
  if (crc32(content) !== table.word(row, U32Field.crc)) throw new Error("its CRC does not match its content");
  return content;
}

export function dataOffset(rows: Uint8Array): number {
  return locateData(new EntryTable({ rows }), 0);
}

export function readEntries(rows: Uint8Array): Uint8Array[] {
  const table = new EntryTable({ rows });
  const contents: Uint8Array[] = [];
  forEachItem(table.count, (row) => contents.push(readContent(table, row)));
  return contents;
}

export function checksum(fd: number, size: number): number {
  const piece = Buffer.allocUnsafe(Math.min(size, 1 << 18));
  let crc = 0;
  for (let done = 0; done < size; done += piece.length) {
    crc = crc32(readExactly(fd, Math.min(piece.length, size - done), done, piece), crc);
  }
  return crc;
}
