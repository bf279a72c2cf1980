import { type ConstantPool, POOL_COUNT_OFFSET, Tag } from "./constant-pool.ts";

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
}

function number(value: number, width: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.writeUIntBE(value, 0, width);
  return bytes;
}

function lengthAndText(text: string): Buffer {
  if (text.length > 0xffff)
    throw new Error("a relocated name is longer than the 65,535 bytes that a class file allows");
  return Buffer.concat([number(text.length, 2), Buffer.from(text, "latin1")]);
}

/** Collects changes to a class file's texts, and writes the result. No existing index moves. */
export class PoolEditor {
  readonly #pool: ConstantPool;
  readonly #changed = new Map<number, string>();
  readonly #added = new Map<string, number>();
  readonly #splices: Splice[] = [];

  constructor(pool: ConstantPool) {
    this.#pool = pool;
  }

  current(index: number): string {
    return this.#changed.get(index) ?? this.#pool.text(index);
  }

  set(index: number, text: string): void {
    if (text === this.#pool.text(index)) this.#changed.delete(index);
    else this.#changed.set(index, text);
  }

  add(text: string): number {
    const index = this.#added.get(text) ?? this.#pool.offsets.length + this.#added.size;
    if (index >= 0xffff) throw new Error("relocating it needs more constants than a class file can hold");
    this.#added.set(text, index);
    return index;
  }

  /** Points the index at `position` to a new constant. */
  repoint(position: number, text: string): void {
    this.#splices.push({ start: position, end: position + 2, bytes: number(this.add(text), 2) });
  }

  replaceInAttribute(lengthPosition: number, start: number, end: number, bytes: Uint8Array): void {
    const length = this.#pool.bytes.readUInt32BE(lengthPosition) + bytes.length - (end - start);
    this.#splices.push(
      { start: lengthPosition, end: lengthPosition + 4, bytes: number(length, 4) },
      { start, end, bytes },
    );
  }

  /** Undefined if nothing changed. */
  finish(): Buffer | undefined {
    if (this.#changed.size + this.#added.size === 0) return undefined;
    const { bytes, offsets, end } = this.#pool;
    const added = [...this.#added.keys()].flatMap((text) => [number(Tag.utf8, 1), lengthAndText(text)]);
    const splices: Splice[] = [
      { start: POOL_COUNT_OFFSET, end: POOL_COUNT_OFFSET + 2, bytes: number(offsets.length + this.#added.size, 2) },
      { start: end, end, bytes: Buffer.concat(added) },
      ...this.#splices,
    ];
    for (const [index, text] of this.#changed) {
      const start = offsets[index] as number;
      splices.push({ start, end: start + 2 + this.#pool.text(index).length, bytes: lengthAndText(text) });
    }
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (const splice of splices.sort((a, b) => a.start - b.start)) {
      // Skips a splice inside a range that was already replaced.
      if (splice.start < copied) continue;
      parts.push(bytes.subarray(copied, splice.start), splice.bytes);
      copied = splice.end;
    }
    return Buffer.concat([...parts, bytes.subarray(copied)]);
  }
}
