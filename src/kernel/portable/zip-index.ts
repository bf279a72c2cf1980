import { fstatSync } from "node:fs";
import { F64Field, FileType, Flag, type TableData, U32Field } from "../entry-table.ts";
import { readExactly, readUpTo } from "../io.ts";
import { Cursor } from "./cursor.ts";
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
import { TableBuilder } from "./table-builder.ts";

const DAMAGED = "its central directory is damaged";
const MOST_ENTRIES = 10_000_000;

interface Directory {
  readonly position: number;
  readonly size: number;
  /** The length of a preamble that the stored offsets leave out. */
  readonly shift: number;
}

function hasSignature(fd: number, position: number, signature: number): boolean {
  const bytes = readUpTo(fd, 4, position);
  return bytes.length === 4 && bytes.readUInt32LE() === signature;
}

function findZip64End(fd: number, end: number): number | undefined {
  const adjacent = end - Zip64Locator.size - Zip64End.size;
  if (adjacent < 0 || !hasSignature(fd, end - Zip64Locator.size, Zip64Locator.signature)) return undefined;
  const stated = Number(readExactly(fd, 8, end - Zip64Locator.size + 8).readBigUInt64LE());
  // A preamble makes the stated place wrong; the record then lies right before the locator.
  return [stated, adjacent].find((position) => position <= adjacent && hasSignature(fd, position, Zip64End.signature));
}

/** Whether what starts at `position` is the data of an entry, and so a zip inside another. */
function followsLocalHeader(fd: number, position: number): boolean {
  const size = Math.min(position, LocalHeader.size + 2 * 0xffff);
  const bytes = readExactly(fd, size, position - size);
  const next = (from: number): number => bytes.indexOf("PK\x03\x04", from);
  for (let at = next(0); at >= 0 && size - at >= LocalHeader.size; at = next(at + 1)) {
    const lengths = at + LocalHeader.lengthsOffset;
    if (at + LocalHeader.size + bytes.readUInt16LE(lengths) + bytes.readUInt16LE(lengths + 2) === size) return true;
  }
  return false;
}

function readEndRecord(fd: number, record: Buffer, end: number): Directory | undefined {
  const zip64 = findZip64End(fd, end);
  const fields =
    zip64 === undefined ? new Cursor(record, DAMAGED, 12) : new Cursor(readExactly(fd, 16, zip64 + 40), DAMAGED);
  const size = fields.little(zip64 === undefined ? 4 : 8);
  const position = (zip64 ?? end) - size;
  const shift = position - fields.little(zip64 === undefined ? 4 : 8);
  const endsFile = record.readUInt16LE(EndRecord.size - 2) === record.length - EndRecord.size;
  if (shift < 0 || !(size === 0 ? endsFile : hasSignature(fd, position, CentralHeader.signature))) return undefined;
  // A jar that is cut short may end in a stored jar, which must not pass for the whole.
  if (shift > 0 && (hasSignature(fd, 0, LocalHeader.signature) || followsLocalHeader(fd, shift))) return undefined;
  return { position, size, shift };
}

function findDirectory(fd: number): Directory {
  const fileSize = fstatSync(fd).size;
  const start = Math.max(0, fileSize - EndRecord.size - 0xffff);
  const tail = readExactly(fd, fileSize - start, start);
  for (let at = tail.length - EndRecord.size; at >= 0; at--) {
    const directory = tail.readUInt32LE(at) === EndRecord.signature && readEndRecord(fd, tail.subarray(at), start + at);
    if (directory) return directory;
  }
  throw new Error("it is cut short or is not a zip: it has no central directory");
}

function widen(extra: Cursor, values: number[]): number[] {
  while (extra.remaining >= 4) {
    const id = extra.little(2);
    const field = extra.section(Math.min(extra.little(2), extra.remaining));
    if (id === Zip64Extra.id) return values.map((value) => (value === Zip64Extra.marker ? field.little(8) : value));
  }
  return values;
}

function modeOf(stated: number, isDirectory: boolean): number {
  if (isDirectory) return FileType.directory | (stated & 0o7777 || 0o755);
  return ((stated & FileType.mask) === FileType.link ? FileType.link : FileType.regular) | (stated & 0o7777 || 0o644);
}

function readCentralHeader(input: Cursor, directory: Directory, fd: number, builder: TableBuilder): void {
  const header = input.take(CentralHeader.size);
  if (header.readUInt32LE() !== CentralHeader.signature) throw new Error(DAMAGED);
  const name = input.take(header.readUInt16LE(28)).toString("latin1");
  const narrow = [24, 20, 42].map((at) => header.readUInt32LE(at));
  const [size = 0, packedSize = 0, offset = 0] = widen(input.section(header.readUInt16LE(30)), narrow);
  input.skip(header.readUInt16LE(32));
  if (directory.shift + offset + packedSize > directory.position || size > 2 ** 52) throw new Error(DAMAGED);

  const row = builder.add(name);
  const { table } = builder;
  const isDirectory = name.endsWith("/");
  const encrypted = header.readUInt16LE(8) & GeneralBit.encrypted ? Flag.encrypted : 0;
  table.setWide(row, F64Field.offset, offset + directory.shift);
  table.setWide(row, F64Field.packedSize, packedSize);
  table.setWide(row, F64Field.size, size);
  table.setWord(row, U32Field.flags, Flag.behindHeader | encrypted | (isDirectory ? Flag.directory : 0));
  table.setWord(row, U32Field.method, header.readUInt16LE(10));
  table.setWord(row, U32Field.dosTime, header.readUInt32LE(12));
  table.setWord(row, U32Field.crc, header.readUInt32LE(16));
  table.setWord(row, U32Field.mode, modeOf(header[5] === UNIX_HOST ? header.readUInt16LE(40) : 0, isDirectory));
  table.setWord(row, U32Field.fd, fd);
}

export function indexZip(fd: number): TableData {
  const directory = findDirectory(fd);
  if (directory.size > 2 ** 31) throw new Error("its central directory is larger than the limit of 2 GiB");
  const builder = new TableBuilder();
  const input = new Cursor(readExactly(fd, directory.size, directory.position), DAMAGED);
  let claimed = 0;
  while (input.remaining > 0) {
    if (builder.names.length === MOST_ENTRIES) throw new Error("it has more than the limit of 10,000,000 entries");
    readCentralHeader(input, directory, fd, builder);
    // Entries that share their data would let a small file fill any disk.
    claimed += LocalHeader.size + builder.table.wide(builder.names.length - 1, F64Field.packedSize);
    if (claimed > directory.position) throw new Error("its entries overlap: they claim more bytes than it has");
  }
  return builder.finish();
}
