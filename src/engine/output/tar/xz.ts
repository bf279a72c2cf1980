import { crc32 } from "node:zlib";
import { asBuffer, type Container } from "./container.ts";

// Section numbers are those of "The .xz File Format", version 1.2.
const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const FLAGS_CRC32 = [0, 1];
const HEADER_SIZE = 12;
const FOOTER_SIZE = 12;

function uint32(value: number): number[] {
  return [value & 0xff, (value >>> 8) & 0xff, (value >>> 16) & 0xff, value >>> 24];
}

function checksum(bytes: readonly number[]): number[] {
  return uint32(crc32(Uint8Array.from(bytes)));
}

/** 1.2: seven bits a byte, the lowest first. */
function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}

/** Takes the blocks out of whole streams and lists them all in one index, which gives a single stream. */
export function xzContainer(): Container {
  const records: number[] = [];
  let count = 0;
  return {
    blockSize: 8 << 20,
    header: Uint8Array.from([...MAGIC, ...FLAGS_CRC32, ...checksum(FLAGS_CRC32)]),
    frame(compressed: Uint8Array): Uint8Array {
      const stream = asBuffer(compressed);
      // 2.1.2.2: the footer holds the index's size.
      const index = stream.length - FOOTER_SIZE - (stream.readUInt32LE(stream.length - 8) + 1) * 4;
      // 4.3: after the indicator and a one-byte count, each record is two numbers.
      const blocks = stream.readUInt8(index + 1);
      for (let at = index + 2, numbers = 2 * blocks; numbers > 0; at++) {
        const byte = stream.readUInt8(at);
        records.push(byte);
        if (byte < 0x80) numbers--;
      }
      count += blocks;
      return stream.subarray(HEADER_SIZE, index);
    },
    trailer(): Uint8Array {
      const index = [0, ...varint(count)].concat(records);
      while (index.length % 4 !== 0) index.push(0);
      const footer = [...uint32(index.length / 4), ...FLAGS_CRC32];
      return Uint8Array.from(index.concat(checksum(index), checksum(footer), footer, [0x59, 0x5a]));
    },
  };
}
