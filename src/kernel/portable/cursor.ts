/** A bounds-checked position in some bytes. Reading past the end fails with `overrun`. */
export class Cursor {
  readonly #bytes: Buffer;
  readonly #overrun: string;
  readonly #end: number;
  position = 0;

  constructor(bytes: Buffer, overrun: string, position = 0, end = bytes.length) {
    this.#bytes = bytes;
    this.#overrun = overrun;
    this.#end = end;
    this.skip(position);
  }

  get remaining(): number {
    return this.#end - this.position;
  }

  /** Returns the position before. */
  skip(count: number): number {
    if (count > this.remaining) throw new Error(this.#overrun);
    this.position += count;
    return this.position - count;
  }

  take(count: number): Buffer {
    return this.#bytes.subarray(this.skip(count), this.position);
  }

  /** A cursor over the next `count` bytes, whose positions stay those of the whole. */
  section(count: number): Cursor {
    return new Cursor(this.#bytes, this.#overrun, this.skip(count), this.position);
  }

  little(width: 2 | 4 | 8): number {
    const at = this.skip(width);
    return width === 8 ? Number(this.#bytes.readBigUInt64LE(at)) : this.#bytes.readUIntLE(at, width);
  }

  big(width: 1 | 2 | 4): number {
    return this.#bytes.readUIntBE(this.skip(width), width);
  }
}
