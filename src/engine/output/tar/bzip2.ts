import { asBuffer, type Container } from "./container.ts";

const HEADER = Buffer.from("BZh9");
const BLOCK_CRC_OFFSET = 10;
const END_MAGIC = 0x177245385090n;
/** The end magic and the stream's CRC. */
const END_BITS = 80;

/** How many bits of `stream` lie between its header and its end mark, which is followed by up to 7 of padding. */
function blockBits(stream: Buffer, crc: number): number {
  const tail = BigInt(`0x${stream.subarray(-11).toString("hex")}`);
  for (let padding = 0; padding < 8; padding++) {
    if (BigInt.asUintN(END_BITS, tail >> BigInt(padding)) === ((END_MAGIC << 32n) | BigInt(crc))) {
      return (stream.length - HEADER.length) * 8 - END_BITS - padding;
    }
  }
  throw new Error("The bzip2 compressor did not return a stream of one block");
}

/**
 * Splices the blocks of one-block streams into a single stream, bit by bit. Plain concatenation would do for
 * `bzip2`, but Commons Compress stops after the first stream unless it is told otherwise.
 */
export function bzip2Container(): Container {
  let streamCrc = 0;
  // The bits that do not fill a byte yet, aligned to its top.
  let carry = 0;
  let carried = 0;

  function append(bytes: Uint8Array, bits: number): Uint8Array {
    const whole = (carried + bits) >>> 3;
    const out = new Uint8Array(whole + 1);
    for (let at = 0; at <= whole; at++) {
      const byte = bytes[at] ?? 0;
      out[at] = carry | (byte >>> carried);
      carry = byte << (8 - carried);
    }
    carried = (carried + bits) & 7;
    carry = (out[whole] as number) & (0xff00 >>> carried);
    return out.subarray(0, whole);
  }

  return {
    // A block holds 900,000 bytes after a run-length step that can add a quarter.
    blockSize: 700 << 10,
    header: HEADER,
    frame(compressed: Uint8Array): Uint8Array {
      const stream = asBuffer(compressed);
      const crc = stream.readUInt32BE(BLOCK_CRC_OFFSET);
      streamCrc = (((streamCrc << 1) | (streamCrc >>> 31)) ^ crc) >>> 0;
      return append(stream.subarray(HEADER.length), blockBits(stream, crc));
    },
    trailer(): Uint8Array {
      const end = Buffer.alloc(END_BITS / 8);
      end.writeUIntBE(Number(END_MAGIC), 0, 6);
      end.writeUInt32BE(streamCrc, 6);
      return append(end, END_BITS + ((8 - carried) & 7));
    },
  };
}
