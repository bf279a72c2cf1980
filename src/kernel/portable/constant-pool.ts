import { Cursor } from "./cursor.ts";

/** JVMS 4.4. */
export const Tag = {
  none: 0,
  utf8: 1,
  long: 5,
  double: 6,
  class: 7,
  string: 8,
  fieldref: 9,
  methodref: 10,
  interfaceMethodref: 11,
  nameAndType: 12,
  methodType: 16,
  module: 19,
  package: 20,
} as const;

export const NOT_A_CLASS = "it is not a valid class file";
export const CLASS_OVERRUN = `${NOT_A_CLASS}: it ends too early`;
export const POOL_COUNT_OFFSET = 8;

// The bytes that follow each tag; for a text, only its length. 0 marks an unknown tag.
const SIZES = [0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

export function isClassFile(bytes: Buffer): boolean {
  return bytes.length >= 4 && bytes.readUInt32BE() === 0xcafebabe;
}

/** Where each constant of one class file lies. Texts are their bytes, one character each. */
export class ConstantPool {
  readonly bytes: Buffer;
  /** The position just behind each constant's tag. */
  readonly offsets: Uint32Array;
  readonly end: number;
  readonly #characters: string;

  constructor(bytes: Buffer) {
    if (!isClassFile(bytes)) throw new Error(`${NOT_A_CLASS}: it starts with other bytes`);
    this.bytes = bytes;
    const input = this.cursor(POOL_COUNT_OFFSET);
    this.offsets = new Uint32Array(input.big(2));
    for (let index = 1; index < this.offsets.length; index++) {
      const tag = input.big(1);
      const size = SIZES[tag];
      if (!size) throw new Error(`${NOT_A_CLASS}: it has a constant of the unknown kind ${tag}`);
      this.offsets[index] = input.position;
      input.skip(tag === Tag.utf8 ? input.big(2) : size);
      if ((tag === Tag.long || tag === Tag.double) && ++index === this.offsets.length) {
        throw new Error(`${NOT_A_CLASS}: its last constant lacks its second slot`);
      }
    }
    this.end = input.position;
    this.#characters = bytes.toString("latin1", 0, this.end);
  }

  cursor(position: number): Cursor {
    return new Cursor(this.bytes, CLASS_OVERRUN, position);
  }

  tag(index: number): number {
    const offset = this.offsets[index];
    return offset ? (this.bytes[offset - 1] as number) : Tag.none;
  }

  indexAt(position: number): number {
    return this.cursor(position).big(2);
  }

  text(index: number): string {
    const offset = this.#offsetOf(index, Tag.utf8);
    return this.#characters.slice(offset + 2, offset + 2 + this.bytes.readUInt16BE(offset));
  }

  className(index: number): string {
    return this.text(this.indexAt(this.#offsetOf(index, Tag.class)));
  }

  #offsetOf(index: number, tag: number): number {
    if (this.tag(index) !== tag) throw new Error(`${NOT_A_CLASS}: it refers to a constant of the wrong kind`);
    return this.offsets[index] as number;
  }
}
