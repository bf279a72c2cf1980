import { type ConstantPool, NOT_A_CLASS, Tag } from "../../kernel/portable/constant-pool.ts";
import type { Cursor } from "../../kernel/portable/cursor.ts";

const [INTEGER, FLOAT, METHOD_HANDLE, DYNAMIC, INVOKE_DYNAMIC] = [3, 4, 15, 17, 18];
const WITH_ONE_INDEX: readonly number[] = [Tag.class, Tag.string, Tag.methodType, Tag.module, Tag.package];
const DEEPEST_REFERENCE = 64;

/** Gives equal keys equal numbers, from 1. The two classes of a comparison share one. */
export class Numbering {
  readonly #numbers = new Map<string, number>();

  of(key: string): number {
    let number = this.#numbers.get(key);
    if (number === undefined) {
      number = this.#numbers.size + 1;
      this.#numbers.set(key, number);
    }
    return number;
  }
}

/** Numbers a class's constants by what they say, not by where they stand. */
export class ClassConstants {
  readonly pool: ConstantPool;
  readonly numbering: Numbering;
  /** The pool indexes of each bootstrap method and its arguments. */
  readonly #bootstraps: number[][] = [];
  readonly #numbers: Uint32Array;
  readonly #dynamicCopies = new Map<string, number>();

  constructor(pool: ConstantPool, numbering: Numbering) {
    this.pool = pool;
    this.numbering = numbering;
    this.#numbers = new Uint32Array(pool.offsets.length);
  }

  /** JVMS 4.7.23. */
  readBootstrapMethods(input: Cursor): void {
    for (let left = input.big(2); left > 0; left--) {
      const method = input.big(2);
      this.#bootstraps.push([method, ...Array.from({ length: input.big(2) }, () => input.big(2))]);
    }
  }

  /** The number that a class constant of this name has. */
  ofClass(name: string): number {
    return this.numbering.of(`${Tag.class} ${this.numbering.of(`'${name}`)}`);
  }

  /** Index 0, which stands for "none", stays 0. */
  of(index: number, depth = 0): number {
    const known = this.#numbers[index];
    if (known || index === 0) return known ?? 0;
    if (depth > DEEPEST_REFERENCE) throw new Error(`${NOT_A_CLASS}: its constants refer to each other in a circle`);
    const number = this.numbering.of(this.#key(index, depth + 1));
    this.#numbers[index] = number;
    return number;
  }

  #key(index: number, depth: number): string {
    const { pool } = this;
    const tag = pool.tag(index);
    if (tag === Tag.utf8) return `'${pool.text(index)}`;
    if (tag === Tag.none) throw new Error(`${NOT_A_CLASS}: it refers to a constant that it lacks`);
    const at = pool.offsets[index] as number;
    const { bytes } = pool;
    if (tag === INTEGER || tag === FLOAT) return `${tag} ${bytes.readInt32BE(at)}`;
    if (tag === Tag.long || tag === Tag.double) return `${tag} ${bytes.readBigInt64BE(at)}`;
    if (tag === METHOD_HANDLE) return `${tag} ${bytes[at]} ${this.of(bytes.readUInt16BE(at + 1), depth)}`;
    const first = bytes.readUInt16BE(at);
    if (WITH_ONE_INDEX.includes(tag)) return `${tag} ${this.of(first, depth)}`;
    const second = this.of(bytes.readUInt16BE(at + 2), depth);
    if (tag !== DYNAMIC && tag !== INVOKE_DYNAMIC) return `${tag} ${this.of(first, depth)} ${second}`;
    const bootstrap = this.#bootstraps[first];
    if (!bootstrap) throw new Error(`${NOT_A_CLASS}: it refers to a bootstrap method that it lacks`);
    const key = `${tag} ${bootstrap.map((part) => this.of(part, depth))} ${second}`;
    if (tag === INVOKE_DYNAMIC) return key;
    // Each dynamic constant is computed once, so two that read alike are still two objects.
    const copy = (this.#dynamicCopies.get(key) ?? 0) + 1;
    this.#dynamicCopies.set(key, copy);
    return `${key} ${copy}`;
  }
}
