import { readFileSync } from "node:fs";
import { Edit, type FileBatch } from "../../kernel/kernel.ts";
import type { Span } from "../../plan/text-filter.ts";
import { changedError, reading } from "../failures.ts";

/** An entry's content that is not inside a zip: a file on disk, perhaps with placeholders filled in, or bytes. */
export interface LooseFile {
  /** Empty where `bytes` is the content. */
  readonly path: string;
  /** Of the file as it is on disk, or of `bytes`. */
  readonly size: number;
  /** Epoch milliseconds. */
  readonly time: number;
  /** With `size` and `time`, tells whether the file is still the one that was read earlier in this run. */
  readonly changed: number;
  readonly bytes?: Uint8Array;
  readonly edits?: { readonly spans: readonly Span[]; readonly replacements: readonly (Uint8Array | undefined)[] };
}

export function looseBytes(bytes: Uint8Array, time: number): LooseFile {
  return { path: "", size: bytes.length, time, changed: 0, bytes };
}

export function isSameFile(a: LooseFile, b: LooseFile): boolean {
  return a.changed === b.changed && a.size === b.size && a.time === b.time;
}

export function editedSize({ size, edits }: LooseFile): number {
  if (!edits) return size;
  let total = size;
  for (let at = 0; at < edits.spans.length; at++) {
    const { start, end } = edits.spans[at] as Span;
    total += (edits.replacements[at]?.length ?? end - start) - (end - start);
  }
  return total;
}

/** The whole content, on this thread. */
export function readLooseFile({ path, size, bytes, edits }: LooseFile): Uint8Array {
  const original = bytes ?? reading(path, () => readFileSync(path));
  if (original.length !== size) throw changedError(path);
  if (!edits) return original;
  const parts: Uint8Array[] = [];
  let copied = 0;
  for (const [at, { start, end }] of edits.spans.entries()) {
    parts.push(original.subarray(copied, start), edits.replacements[at] ?? original.subarray(start, end));
    copied = end;
  }
  return Buffer.concat([...parts, original.subarray(copied)]);
}

export function toBatch(files: readonly LooseFile[]): FileBatch {
  const offsets = new Map<Uint8Array, number>();
  let dataSize = 0;
  const editCount = files.reduce((sum, file) => sum + (file.bytes ? 1 : (file.edits?.spans.length ?? 0)), 0);
  const edits = new Uint32Array(editCount * Edit.length);
  let next = 0;
  const add = (item: number, start: number, end: number, bytes: Uint8Array): void => {
    let offset = offsets.get(bytes);
    if (offset === undefined) {
      offset = dataSize;
      offsets.set(bytes, offset);
      dataSize += bytes.length;
    }
    edits[next + Edit.item] = item;
    edits[next + Edit.start] = start;
    edits[next + Edit.end] = end;
    edits[next + Edit.dataOffset] = offset;
    edits[next + Edit.dataLength] = bytes.length;
    next += Edit.length;
  };
  const sizes = new Float64Array(files.length);
  files.forEach((file, item) => {
    sizes[item] = file.size;
    if (file.bytes) add(item, 0, 0, readLooseFile(file));
    if (file.bytes || !file.edits) return;
    const { spans, replacements } = file.edits;
    for (let at = 0; at < spans.length; at++) {
      const replacement = replacements[at];
      if (replacement) add(item, (spans[at] as Span).start, (spans[at] as Span).end, replacement);
    }
  });
  const data = new Uint8Array(dataSize);
  for (const [bytes, offset] of offsets) data.set(bytes, offset);
  return { paths: files.map((file) => file.path), sizes, edits: edits.subarray(0, next), data };
}
