/** Joins blocks that were compressed independently into one stream. Holds the state of one archive. */
export interface Container {
  /** Uncompressed bytes in every block but the last. Fixed, so that the thread count cannot change the result. */
  readonly blockSize: number;
  readonly header: Uint8Array;
  /** Sees each block in order, before it is compressed. */
  observe?(block: Uint8Array): void;
  /** What to write for the next result of `compressBlock`. */
  frame(compressed: Uint8Array): Uint8Array;
  trailer(): Uint8Array;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
