import { readExactly } from "../../kernel/io.ts";
import { Packed } from "../../kernel/kernel.ts";
import type { Findings, RelocatedLayer } from "../stages/relocate.ts";
import type { Workspace } from "../workspace.ts";
import type { Append, OpenEntry } from "./cache.ts";

// An entry is the relocated data, then its records, its findings as JSON, and two little-endian words: the length of
// the records and that of the JSON.
const TRAILER_BYTES = 8;
const PIECE_BYTES = 1 << 18;

/** Whether each record names one of `count` entries, and their data fills `dataBytes` without gaps. */
function isSound(records: Float64Array, count: number, dataBytes: number): boolean {
  let end = 0;
  for (let at = 0; at < records.length; at += Packed.length) {
    const record = records.subarray(at, at + Packed.length);
    if (!record.every((value) => Number.isSafeInteger(value) && value >= 0)) return false;
    if (!((record[Packed.item] as number) < count) || record[Packed.offset] !== end) return false;
    end += record[Packed.packedSize] as number;
  }
  return records.length % Packed.length === 0 && end === dataBytes;
}

function load({ fd, size }: OpenEntry, count: number): RelocatedLayer {
  const trailer = readExactly(fd, TRAILER_BYTES, size - TRAILER_BYTES);
  const [recordBytes, jsonBytes] = [trailer.readUInt32LE(0), trailer.readUInt32LE(4)];
  const dataBytes = size - TRAILER_BYTES - recordBytes - jsonBytes;
  if (dataBytes < 0) throw new Error("it is cut short");
  const tail = readExactly(fd, recordBytes + jsonBytes, dataBytes);
  const { corrections, partialMatches } = JSON.parse(tail.toString("utf8", recordBytes)) as Findings;
  const packed = new Float64Array(new Uint8Array(tail.subarray(0, recordBytes)).buffer);
  if (!Array.isArray(partialMatches) || !isSound(packed, count, dataBytes)) throw new Error("its records are damaged");
  return { corrections, partialMatches, fd, packed };
}

function store({ fd: spool, packed, corrections, partialMatches }: RelocatedLayer, append: Append): void {
  const records = packed.slice();
  let size = 0;
  // The records of one shard are contiguous in the spool, and are copied together.
  let run = { offset: 0, size: 0 };
  for (let at = 0; at < records.length; at += Packed.length) {
    const offset = records[at + Packed.offset] as number;
    if (offset !== run.offset + run.size || run.size > PIECE_BYTES) {
      append(readExactly(spool, run.size, run.offset));
      run = { offset, size: 0 };
    }
    records[at + Packed.offset] = size;
    run.size += records[at + Packed.packedSize] as number;
    size += records[at + Packed.packedSize] as number;
  }
  append(readExactly(spool, run.size, run.offset));
  const json = Buffer.from(JSON.stringify({ corrections, partialMatches }));
  const trailer = Uint32Array.of(records.byteLength, json.length);
  append(Buffer.concat([new Uint8Array(records.buffer), json, new Uint8Array(trailer.buffer)]));
}

/** Keeps a relocated dependency between runs. `key` stands for its `count` entries and the rules. */
export async function throughCache(
  { cache, options }: Workspace,
  key: readonly (string | Uint8Array)[],
  count: number,
  relocate: () => Promise<RelocatedLayer>,
): Promise<RelocatedLayer> {
  if (!cache) return relocate();
  const path = cache.pathOf("relocated-v1", key);
  // A hit skips inflating, and with it the checks that --verify asks for.
  const known = options.verify ? undefined : await cache.open(path, (entry) => load(entry, count));
  if (known) return known;
  const relocated = await relocate();
  cache.put(path, (append) => store(relocated, append));
  return relocated;
}
