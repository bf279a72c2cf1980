import { closeSync, fstatSync, openSync } from "node:fs";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { DEFLATED, type EntryTable, F64Field, LARGEST_WHOLE_ENTRY, U32Field } from "../../kernel/entry-table.ts";
import { readExactly } from "../../kernel/io.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { changedError, type ErrorContext, explain, reading, toFailure, withContext } from "../failures.ts";
import { fromDosTime } from "./dos-time.ts";
import { type LooseFile, readLooseFile } from "./loose-file.ts";
import { locate, type Source } from "./sources.ts";

const PIECE_BYTES = 1 << 20;

export function sourceTime({ files, table }: Source, row: number): number {
  return files?.[row]?.time ?? fromDosTime(table.word(row, U32Field.dosTime));
}

/** Reads some of a source's rows, unfiltered, on this thread. */
export function readSourceRows(kernel: Kernel, source: Source, rows: readonly number[]): Uint8Array[] {
  const { files, table } = source;
  if (files || rows.length === 0) return rows.map((row) => readLooseFile(files?.[row] as LooseFile));
  return withContext({ input: (item) => locate(source, rows[item ?? -1]) }, () => kernel.readEntries(table.pick(rows)));
}

export function isHuge(table: EntryTable, row: number): boolean {
  return (
    table.wide(row, F64Field.size) > LARGEST_WHOLE_ENTRY || table.wide(row, F64Field.packedSize) > LARGEST_WHOLE_ENTRY
  );
}

function* pieces(fd: number, start: number, size: number, scratch?: Buffer): Generator<Uint8Array> {
  const step = scratch?.length ?? PIECE_BYTES;
  for (let done = 0; done < size; done += step)
    yield readExactly(fd, Math.min(step, size - done), start + done, scratch);
}

/** With `scratch` every piece is read into it, and so lasts only until the next is asked for. */
export function* streamLooseFile(file: LooseFile, scratch?: Buffer): Generator<Uint8Array> {
  if (file.bytes || file.edits) return yield readLooseFile(file);
  const fd = reading(file.path, () => openSync(file.path, "r"));
  try {
    yield* pieces(fd, 0, file.size, scratch);
    if (fstatSync(fd).size !== file.size) throw changedError(file.path);
  } catch (error) {
    throw error instanceof BuildError ? error : explain(toFailure(error), { input: () => ({ file: file.path }) });
  } finally {
    closeSync(fd);
  }
}

/** Passes bytes through one of zlib's streams: libdeflate works only on whole buffers. */
export async function throughZlib(
  input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  create: (zlib: typeof import("node:zlib")) => import("node:stream").Transform,
): Promise<AsyncIterable<Uint8Array>> {
  const [zlib, { pipeline, Readable }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // A failure destroys the last stream, which throws it at the reader.
  return pipeline(Readable.from(input, { objectMode: false }), create(zlib), () => {});
}

/** The content of a packed row of any size, checked against its size and CRC. */
export async function* streamRow(
  kernel: Kernel,
  table: EntryTable,
  row: number,
  errorContext: ErrorContext,
): AsyncGenerator<Uint8Array> {
  try {
    if (!isHuge(table, row)) return yield* kernel.readEntries(table.pick([row]));
    const packed = pieces(
      table.word(row, U32Field.fd),
      kernel.dataOffset(table.pick([row])),
      table.wide(row, F64Field.packedSize),
    );
    const deflated = table.word(row, U32Field.method) === DEFLATED;
    let left = table.wide(row, F64Field.size);
    let crc = 0;
    const content = deflated
      ? await throughZlib(packed, (zlib) => zlib.createInflateRaw({ chunkSize: PIECE_BYTES }))
      : packed;
    for await (const piece of content) {
      left -= piece.length;
      if (left < 0) break;
      crc = kernel.crc32(piece, crc);
      yield piece;
    }
    if (left !== 0) throw new Error("it does not inflate to the stated size");
    if (crc !== table.word(row, U32Field.crc)) throw new Error("its CRC does not match its content");
  } catch (error) {
    // zlib's error numbers are not the system's.
    const failure = toFailure(error);
    const ofZlib = (error as NodeJS.ErrnoException).code?.startsWith("Z_");
    throw error instanceof BuildError
      ? error
      : explain(ofZlib ? { message: "its compressed data is damaged" } : failure, errorContext);
  }
}
