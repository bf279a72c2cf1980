import { sevenZip } from "../../../formats/seven-zip.ts";
import { deflateBlock } from "./gzip.ts";
import { snappyChunks } from "./snappy.ts";
import type { BlockCodec } from "./write-tar.ts";

/**
 * Compresses one block of a tar, on any thread. The result depends on the arguments alone, and is in the form that
 * the codec's `Container` joins. `level` is a deflate level, so only gzip heeds it. See also `Container.resultRoom`.
 */
export function compressBlock(
  codec: BlockCodec,
  block: Uint8Array,
  level: number | undefined,
): Uint8Array | Promise<Uint8Array> {
  switch (codec) {
    case "gz":
      return deflateBlock(block, level);
    case "bz2":
      return sevenZip("compress", "bzip2", block);
    case "xz":
      return sevenZip("compress", "xz", block);
    case "snappy":
      return snappyChunks(block);
  }
}
