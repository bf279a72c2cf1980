/** Joins blocks that were compressed independently into one stream. Holds the state of one archive. */
export interface Container {
  /** Uncompressed bytes in every block but the last. Fixed, so that the thread count cannot change the result. */
  readonly blockSize: number;
  /**
   * Bytes to leave free behind each block, where `compressBlock` puts its result. Such blocks lie in shared memory
   * and are used again, so that handing them to a worker neither copies nor allocates.
   */
  readonly resultRoom?: number;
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
