import type { Container } from "./container.ts";

/** The format allows 64 KiB, but Commons Compress by default refuses a copy from further back than this. */
const CHUNK_SIZE = 32 << 10;
const COMPRESSED = 0;
const UNCOMPRESSED = 1;

/** Snappy's framing format: an identifier, then chunks that stand alone. */
export function snappyContainer(): Container {
  return {
    blockSize: 1 << 20,
    header: Buffer.from("\xff\x06\0\0sNaPpY", "latin1"),
    frame: (chunks) => chunks,
    trailer: () => new Uint8Array(),
  };
}

export async function snappyChunks(block: Uint8Array): Promise<Uint8Array> {
  const [{ compress }, { crc32c }] = await Promise.all([import("snappyjs"), import("@node-rs/crc32")]);
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < block.length; at += CHUNK_SIZE) {
    const plain = block.subarray(at, at + CHUNK_SIZE);
    const packed = compress(plain);
    const body = packed.length < plain.length ? packed : plain;
    const crc = crc32c(plain);
    const header = Buffer.alloc(8);
    header[0] = body === plain ? UNCOMPRESSED : COMPRESSED;
    header.writeUIntLE(body.length + 4, 1, 3);
    header.writeUInt32LE((((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0, 4);
    pieces.push(header, body);
  }
  return new Uint8Array(Buffer.concat(pieces));
}
