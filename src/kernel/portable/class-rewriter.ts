import { Correction } from "../kernel.ts";
import type { NameMover } from "../name-mover.ts";
import { ClassUses, type ScalaAnnotation, type Use } from "./class-uses.ts";
import { ConstantPool, Tag } from "./constant-pool.ts";
import { PoolEditor } from "./pool-editor.ts";
import { relocateScalaSignature } from "./scala-signature.ts";
import { mapClassName, mapSignature } from "./signature.ts";

const LOOKS_LIKE_SIGNATURE = /^(\(|[L[<].*;$)/s;

function afterLast(text: string, separator: string): string {
  return text.slice(text.lastIndexOf(separator) + 1);
}

function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf("/") + 1);
}

/** Relocates classes in their constant pools, by the same steps as native/classfile/rewriter.cc. */
export class ClassRewriter {
  corrections = 0;
  readonly #mover: NameMover;
  readonly #correctMetadata: boolean;
  readonly #paths = new Map<string, string>();

  constructor(mover: NameMover, correctMetadata: boolean) {
    this.#mover = mover;
    this.#correctMetadata = correctMetadata;
  }

  /** The relocated class, or undefined if it stays as it is. */
  rewrite(classFile: Buffer): Buffer | undefined {
    const pool = new ConstantPool(classFile);
    const { uses, scala, isKotlin } = new ClassUses(pool, { metadata: this.#correctMetadata });
    const editor = new PoolEditor(pool);
    const kinds = new Map<number, string>();
    for (const use of uses) {
      const kind = kinds.get(use.index);
      if (kind === use.kind && kind !== "innerName") continue;
      const value = this.#valueFor(pool, use, isKotlin);
      if (kind === undefined) editor.set(use.index, value);
      else if (value !== editor.current(use.index)) editor.repoint(use.position, value);
      kinds.set(use.index, kind ?? use.kind);
    }
    for (let index = 1; index < pool.offsets.length; index++) {
      if (pool.tag(index) === Tag.utf8 && !kinds.has(index)) editor.set(index, this.#unused(pool.text(index)));
    }
    if (scala) this.#moveScalaSignature(pool, editor, scala);
    return editor.finish();
  }

  readonly #path = (name: string): string => {
    const moved = this.#paths.get(name) ?? this.#mover.path(name);
    this.#paths.set(name, moved);
    return moved;
  };

  #valueFor(pool: ConstantPool, { index, kind, position }: Use, isKotlin: boolean): string {
    const text = pool.text(index);
    switch (kind) {
      case "plain":
        return text;
      case "className":
        return mapClassName(text, this.#path);
      case "signature":
        return mapSignature(text, this.#path) ?? text;
      case "constant":
        return (isKotlin ? this.#kotlinReference(text) : undefined) ?? this.#mover.move(text, true) ?? text;
      case "lambdaSymbol":
        return this.#symbol(text, Correction.lambda);
      case "kotlinSymbol":
        return this.#symbol(text, Correction.kotlin);
      case "sourceFile": {
        const source = folderOf(pool.className(pool.indexAt(pool.end + 2))) + text;
        return this.#path(source) === source ? text : afterLast(this.#path(source), "/");
      }
      case "innerName": {
        const name = pool.className(pool.indexAt(position - 4));
        const moved = this.#path(name);
        const renamed = afterLast(moved, "/") !== afterLast(name, "/") && moved.includes("$");
        return renamed ? afterLast(moved, "$").replace(/^\d+/, "") : text;
      }
    }
  }

  #symbol(text: string, correction: number): string {
    const signature = LOOKS_LIKE_SIGNATURE.test(text) ? mapSignature(text, this.#path) : undefined;
    if (signature === undefined) return text.includes("/") ? this.#path(text) : text;
    if (text.startsWith("(") && signature !== text) this.corrections |= correction;
    return signature;
  }

  /** Kotlin's callable references carry `name(descriptor)`, which reflection compares with the metadata. */
  #kotlinReference(text: string): string | undefined {
    const parenthesis = text.indexOf("(");
    const descriptor = parenthesis > 0 ? mapSignature(text.slice(parenthesis), this.#path) : undefined;
    if (descriptor === undefined) return undefined;
    if (descriptor !== text.slice(parenthesis)) this.corrections |= Correction.kotlin;
    return text.slice(0, parenthesis) + descriptor;
  }

  #unused(text: string): string {
    if (LOOKS_LIKE_SIGNATURE.test(text)) return mapSignature(text, this.#path) ?? text;
    return text.includes("/") ? this.#path(text) : text;
  }

  #moveScalaSignature(pool: ConstantPool, editor: PoolEditor, scala: ScalaAnnotation): void {
    // No compiler repeats a chunk, and a small class that does could stand for gigabytes.
    if (new Set(scala.chunks).size < scala.chunks.length) return;
    const chunks = relocateScalaSignature(scala.chunks.map((index) => pool.text(index)).join(""), this.#path);
    if (!chunks) return;
    this.corrections |= Correction.scala;
    for (const [chunk, index] of scala.chunks.entries()) editor.set(index, chunks[chunk] ?? "");
    if (chunks.length <= scala.chunks.length) return;
    const element = (tag: string, number: number): number[] => [tag.charCodeAt(0), number >> 8, number & 0xff];
    const strings = chunks.flatMap((text, chunk) => element("s", scala.chunks[chunk] ?? editor.add(text)));
    const value = Buffer.from([...element("[", chunks.length), ...strings]);
    editor.replaceInAttribute(scala.attributeLengthPosition, scala.valueStart, scala.valueEnd, value);
    if (scala.isLong) return;
    editor.repoint(
      scala.typePosition,
      `${folderOf(editor.current(pool.indexAt(scala.typePosition)))}ScalaLongSignature;`,
    );
  }
}
