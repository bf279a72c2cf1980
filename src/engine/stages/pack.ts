import { fstatSync, openSync } from "node:fs";
import { DEFLATED, type EntryTable, LARGEST_WHOLE_ENTRY, STORED } from "../../kernel/entry-table.ts";
import { isZip, readExactly, reserve, writeAll } from "../../kernel/io.ts";
import { type Levels, Packed, type Spool } from "../../kernel/kernel.ts";
import { allInOrder, changedError, type ErrorContext, reading, withContext } from "../failures.ts";
import type { OpenInput } from "../input/archives.ts";
import { streamLooseFile, throughZlib } from "../input/content.ts";
import { isSameFile, type LooseFile, toBatch } from "../input/loose-file.ts";
import { SHARD_WEIGHT, shard } from "../threads/shards.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";

export interface PackRequest {
  readonly table: EntryTable;
  readonly loose: ReadonlyMap<number, LooseFile>;
  readonly levels: Levels;
  /** Where the spool goes if this is the run's first use of it. */
  readonly folder: string;
}

/** A file that is in the spool or in `input`, or on its way there: item `item` of `records`. */
interface Packing {
  readonly file: LooseFile;
  readonly level: number;
  readonly records: Promise<Float64Array>;
  readonly item: number;
  readonly input: OpenInput | undefined;
}

export const PACKINGS: MemoryKind<Packing> = {};

const LARGE_ARCHIVE = 1 << 18;
const ARCHIVE_NAME = /\.(jar|war|zip|ear)$/;

/** Adds content of any size to the spool a piece at a time. Returns its `Packed` record. */
export async function packStream(
  workspace: Workspace,
  content: { readonly size: number; readonly pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array> },
  level: number,
  spool: Spool,
  errorContext: ErrorContext,
): Promise<Float64Array> {
  // Room for deflate's worst case. What stays unused is a hole in the file.
  const offset = reserve(spool, Math.ceil(content.size * 1.01) + 1024);
  let crc = 0;
  async function* checked(): AsyncGenerator<Uint8Array> {
    for await (const piece of content.pieces) {
      workspace.options.signal?.throwIfAborted();
      crc = workspace.kernel.crc32(piece, crc);
      yield piece;
    }
  }
  const data =
    level > 0
      ? await throughZlib(checked(), (zlib) => zlib.createDeflateRaw({ level, chunkSize: 1 << 20 }))
      : checked();
  let packedSize = 0;
  for await (const piece of data) {
    withContext(errorContext, () => writeAll(spool.fd, piece, offset + packedSize));
    packedSize += piece.length;
    // Yields to the event loop, so that signals are handled.
    await new Promise(setImmediate);
  }
  return Float64Array.of(0, offset, packedSize, content.size, crc, level > 0 ? DEFLATED : STORED);
}

/** A nested archive is stored as it is, so a large one is worth copying from where it lies, not through the spool. */
function openNestedArchive(workspace: Workspace, { path, size, bytes, edits }: LooseFile): OpenInput | undefined {
  if (size < LARGE_ARCHIVE || bytes || edits || !ARCHIVE_NAME.test(path)) return undefined;
  return reading(path, () => {
    const fd = workspace.keepOpen(openSync(path, "r"));
    const status = fstatSync(fd);
    if (status.size !== size) throw changedError(path);
    return isZip(readExactly(fd, 4, 0)) ? { fd, file: path, status } : undefined;
  });
}

function isHugeFile(file: LooseFile): boolean {
  return file.size > LARGEST_WHOLE_ENTRY && !file.bytes && !file.edits;
}

function weigh(file: LooseFile, levels: Levels): number {
  return 8 + file.size / (levels.others === 0 || ARCHIVE_NAME.test(file.path) ? 1000 : 80);
}

/**
 * Compresses loose rows into the spool and points them there. A file is read and compressed once a run.
 * Returns the files that rows point into instead.
 */
export async function packLooseFiles(
  workspace: Workspace,
  { table, loose, levels, folder }: PackRequest,
  errorContext: (rows: readonly number[]) => ErrorContext,
): Promise<OpenInput[]> {
  if (loose.size === 0) return [];
  const spool = workspace.spool(folder);
  const memory = workspace.memory(PACKINGS);
  const packings = new Map<number, Packing>();
  const start = (rows: readonly number[], records: Promise<Float64Array>, input?: OpenInput): void =>
    rows.forEach((row, item) => {
      const file = loose.get(row) as LooseFile;
      const packing = { file, level: levels.others, records, item, input };
      packings.set(row, packing);
      if (file.path && !file.edits) memory.set(file.path, packing);
    });

  const fresh: number[] = [];
  for (const [row, file] of loose) {
    const known = file.edits ? undefined : memory.get(file.path);
    if (known?.level === levels.others && isSameFile(known.file, file)) {
      packings.set(row, known);
      continue;
    }
    const input = openNestedArchive(workspace, file);
    if (input) {
      const crc = workspace.checksum(input.fd, file.size, errorContext([row]));
      start(
        [row],
        crc.then((value) => Float64Array.of(0, 0, file.size, file.size, value, STORED)),
        input,
      );
    } else if (isHugeFile(file)) {
      const [head = new Uint8Array()] = streamLooseFile(file);
      const content = { size: file.size, pieces: streamLooseFile(file) };
      start([row], packStream(workspace, content, isZip(head) ? 0 : levels.others, spool, errorContext([row])));
    } else {
      fresh.push(row);
    }
  }
  for (const { items, weight } of shard(fresh, SHARD_WEIGHT, (row) => weigh(loose.get(row) as LooseFile, levels))) {
    const batch = toBatch(items.map((row) => loose.get(row) as LooseFile));
    const packed = workspace.run("packFiles", [batch, levels, spool], weight, errorContext(items));
    start(items, workspace.progress.compressing.of(items.length, packed));
  }

  const pending = [...new Set([...packings.values()].map(({ records }) => records))];
  const results = new Map((await allInOrder(pending)).map((records, at) => [pending[at], records]));
  for (const [row, { records, item, input }] of packings) {
    table.adopt(row, input?.fd ?? spool.fd, results.get(records) as Float64Array, item * Packed.length);
  }
  return [...packings.values()].flatMap(({ input }) => input ?? []);
}
