import { constants, crc32, deflateRawSync } from "node:zlib";
import type { Container } from "./container.ts";
import { deflateDense } from "./deflate-dense.ts";

const BLOCK_SIZE = 1 << 20;
const WINDOW = 32 << 10;
/** The stretch over which content is judged to be dense or not. */
const SLICE = 16 << 10;
const SAMPLES = 512;
/** Random bytes score 1, and text 10 or more. */
const DENSE_SCORE = 5;

function resultBound(size: number): number {
  return size + (size >>> 2) + 64;
}

/** RFC 1952: one member with no name and no time, whose deflate stream ends with an empty final block. */
export function gzipContainer(): Container {
  let crc = 0;
  let size = 0;
  return {
    blockSize: BLOCK_SIZE,
    resultRoom: resultBound(BLOCK_SIZE),
    header: Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff),
    observe(block: Uint8Array): void {
      crc = crc32(block, crc);
      size = (size + block.length) >>> 0;
    },
    frame: (deflated) => deflated,
    trailer(): Uint8Array {
      const trailer = Buffer.alloc(10);
      trailer[0] = 3;
      trailer.writeUInt32LE(crc, 2);
      trailer.writeUInt32LE(size, 6);
      return trailer;
    },
  };
}

const counts = new Uint16Array(256);

/** Whether the slice at `start` looks compressed already: two of its bytes are rarely equal. */
function isDense(block: Uint8Array, start: number): boolean {
  if (start + SLICE > block.length) return false;
  counts.fill(0);
  let equalPairs = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    // The offset varies, so that fixed-width records are not always met at the same field.
    const byte = block[start + sample * (SLICE / SAMPLES) + (Math.imul(sample, 0x9e3779b1) >>> 27)] as number;
    equalPairs += (counts[byte] as number)++;
  }
  return (equalPairs * 512) / (SAMPLES * SAMPLES) < DENSE_SCORE;
}

function deflateRange(block: Uint8Array, start: number, end: number, level: number | undefined): Buffer {
  const dictionary = start > 0 ? block.subarray(Math.max(0, start - WINDOW), start) : undefined;
  return deflateRawSync(block.subarray(start, end), { level, dictionary, finishFlush: constants.Z_SYNC_FLUSH });
}

/**
 * Deflate blocks that are not final and end on a byte boundary, so that results can be laid end to end. Unless a
 * level is asked for, stretches that are compressed already, such as jars, skip zlib, which is slowest on them.
 */
export function deflateBlock(block: Uint8Array, level: number | undefined): Uint8Array {
  const pending = new Uint8Array(block.buffer, block.byteOffset + block.length);
  const bound = resultBound(block.length);
  const out = block.buffer instanceof SharedArrayBuffer && pending.length >= bound ? pending : new Uint8Array(bound);
  if (level !== undefined) return out.subarray(0, deflateRange(block, 0, block.length, level).copy(out));
  let size = 0;
  for (let start = 0; start < block.length; ) {
    const dense = isDense(block, start);
    let end = start + SLICE;
    while (end < block.length && isDense(block, end) === dense) end += SLICE;
    size += dense
      ? deflateDense(block, start, end, out.subarray(size))
      : deflateRange(block, start, end, undefined).copy(out, size);
    start = end;
  }
  return out.subarray(0, size);
}
