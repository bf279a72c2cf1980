import { DEFLATED, EntryTable, F64Field, Flag, type TableData, U32Field } from "../entry-table.ts";
import { forEachItem, readExactly, writeAll } from "../io.ts";
import type { Layout, Writing } from "../kernel.ts";
import { locateData } from "./reader.ts";
import {
  CentralHeader,
  EndRecord,
  GeneralBit,
  LocalHeader,
  UNIX_HOST,
  Zip64End,
  Zip64Extra,
  Zip64Locator,
} from "./records.ts";

const FLUSH_BYTES = 1 << 19;
const ZIP64_VERSION = 45;
const DOS_DIRECTORY_BIT = 0x10;

type Field = readonly [width: 2 | 4 | 8, value: number];

function record(fields: readonly Field[]): Buffer {
  const bytes = Buffer.allocUnsafe(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    at = width === 8 ? bytes.writeBigUInt64LE(BigInt(value), at) : bytes.writeUIntLE(value, at, width);
  }
  return bytes;
}

function wideSizes(table: EntryTable, row: number): number[] {
  const sizes = [table.wide(row, F64Field.size), table.wide(row, F64Field.packedSize)];
  return Math.max(...sizes) >= Zip64Extra.marker ? sizes : [];
}

function zip64Extra(values: readonly number[]): Buffer {
  const header: Field[] =
    values.length > 0
      ? [
          [2, Zip64Extra.id],
          [2, values.length * 8],
        ]
      : [];
  return record([...header, ...values.map((value): Field => [8, value])]);
}

/** The fields that local and central headers share, from the version to the extra field's length. */
function sharedFields(table: EntryTable, row: number, extra: Buffer): Field[] {
  const method = table.word(row, U32Field.method);
  const wide = wideSizes(table, row).length > 0;
  return [
    [2, extra.length > 0 ? ZIP64_VERSION : method === DEFLATED ? 20 : 10],
    [2, GeneralBit.utf8Name],
    [2, method],
    [4, table.word(row, U32Field.dosTime)],
    [4, table.word(row, U32Field.crc)],
    [4, wide ? Zip64Extra.marker : table.wide(row, F64Field.packedSize)],
    [4, wide ? Zip64Extra.marker : table.wide(row, F64Field.size)],
    [2, table.word(row, U32Field.nameLength)],
    [2, extra.length],
  ];
}

function centralHeader(table: EntryTable, row: number, offset: number): Buffer[] {
  const extra = zip64Extra([...wideSizes(table, row), ...(offset >= Zip64Extra.marker ? [offset] : [])]);
  const fixed = record([
    [4, CentralHeader.signature],
    [2, (UNIX_HOST << 8) | (extra.length > 0 ? ZIP64_VERSION : 20)],
    ...sharedFields(table, row, extra),
    [2, 0],
    [4, 0],
    [2, table.has(row, Flag.directory) ? DOS_DIRECTORY_BIT : 0],
    [2, table.word(row, U32Field.mode)],
    [4, Math.min(offset, Zip64Extra.marker)],
  ]);
  return [fixed, table.nameBytes(row), extra];
}

function endRecords(count: number, offset: number, size: number): Buffer {
  const wide: Field[] = [
    [4, Zip64End.signature],
    [8, Zip64End.size - 12],
    [2, ZIP64_VERSION],
    [2, ZIP64_VERSION],
    ...[0, count, count, size, offset].map((value): Field => [8, value]),
    [4, Zip64Locator.signature],
    [4, 0],
    [8, offset + size],
    [4, 1],
  ];
  return record([
    ...(count >= Zip64Extra.countMarker || Math.max(offset, size) >= Zip64Extra.marker ? wide : []),
    [4, EndRecord.signature],
    [4, 0],
    [2, Math.min(count, Zip64Extra.countMarker)],
    [2, Math.min(count, Zip64Extra.countMarker)],
    [4, Math.min(size, Zip64Extra.marker)],
    [4, Math.min(offset, Zip64Extra.marker)],
    [2, 0],
  ]);
}

export function layOut(data: TableData, start: number): Layout {
  const table = new EntryTable(data);
  const offsets = new Float64Array(table.count + 1);
  const parts: Buffer[] = [];
  let offset = start;
  for (let row = 0; row < table.count; row++) {
    offsets[row] = offset;
    parts.push(...centralHeader(table, row, offset));
    offset += LocalHeader.size + table.word(row, U32Field.nameLength) + zip64Extra(wideSizes(table, row)).length;
    offset += table.wide(row, F64Field.packedSize);
  }
  offsets[table.count] = offset;
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  parts.push(endRecords(table.count, offset, size));
  return { offsets, directory: Buffer.concat(parts) };
}

export function writeEntries(data: TableData, fd: number, start: number, { trailer }: Writing): void {
  const table = new EntryTable(data);
  let offset = start;
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  const flush = (): void => {
    writeAll(fd, Buffer.concat(pending), offset);
    offset += pendingBytes;
    pending = [];
    pendingBytes = 0;
  };
  const add = (bytes: Buffer): void => {
    pending.push(bytes);
    pendingBytes += bytes.length;
    if (pendingBytes >= FLUSH_BYTES) flush();
  };
  forEachItem(table.count, (row) => {
    const extra = zip64Extra(wideSizes(table, row));
    add(record([[4, LocalHeader.signature], ...sharedFields(table, row, extra)]));
    add(table.nameBytes(row));
    add(extra);
    const size = table.wide(row, F64Field.packedSize);
    const from = size + table.wide(row, F64Field.size) > 0 ? locateData(table, row) : 0;
    for (let done = 0; done < size; done += FLUSH_BYTES) {
      add(readExactly(table.word(row, U32Field.fd), Math.min(FLUSH_BYTES, size - done), from + done));
    }
  });
  flush();
  writeAll(fd, trailer, offset);
}
