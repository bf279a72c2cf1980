// The libraries load on first use, so that a build on the native kernel never pays for them.
let fflate: typeof import("fflate") | undefined;
let checksums: typeof import("@node-rs/crc32") | undefined;

// fflate cannot stop at a size, so a stream that could swell beyond 64 MiB goes to zlib, which can.
const LARGEST_UNGUARDED_STREAM = 1 << 16;

function flate(): typeof import("fflate") {
  fflate ??= require("fflate") as typeof import("fflate");
  return fflate;
}

export function crc32(bytes: Uint8Array, previous = 0): number {
  checksums ??= require("@node-rs/crc32") as typeof import("@node-rs/crc32");
  return bytes.length === 0 ? previous : checksums.crc32(bytes, previous);
}

/** Undefined unless `packed` is a valid stream of exactly `size` bytes. */
export function inflate(packed: Uint8Array, size: number): Buffer | undefined {
  try {
    const content =
      packed.length > LARGEST_UNGUARDED_STREAM
        ? (require("node:zlib") as typeof import("node:zlib")).inflateRawSync(packed, { maxOutputLength: size + 1 })
        : flate().inflateSync(packed, { out: new Uint8Array(size + 1) });
    return content.length === size ? Buffer.from(content.buffer, content.byteOffset, size) : undefined;
  } catch {
    return undefined;
  }
}

export function deflateIfSmaller(content: Uint8Array, level: number): Uint8Array | undefined {
  const packed = flate().deflateSync(content, { level: level as 1 });
  return packed.length < content.length ? packed : undefined;
}
