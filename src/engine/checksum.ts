import { readExactly } from "../kernel/io.ts";
import { loadKernel } from "../kernel/load.ts";

const PIECE_BYTES = 1 << 18;
let piece: Buffer | undefined;

/** The CRC of a file's first `size` bytes. */
export function checksum(fd: number, size: number): number {
  piece ??= Buffer.allocUnsafe(PIECE_BYTES);
  let crc = 0;
  for (let done = 0; done < size; done += PIECE_BYTES) {
    crc = loadKernel().crc32(readExactly(fd, Math.min(PIECE_BYTES, size - done), done, piece), crc);
  }
  return crc;
}
