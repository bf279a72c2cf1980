import { U32Field } from "../../kernel/entry-table.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { perKey, remembered } from "../../memo/per-key.ts";
import { readSourceRows } from "../input/content.ts";
import type { Source } from "../input/sources.ts";
import type { Chosen } from "./select.ts";

/** Larger content costs less to read again than to keep. */
const MOST_KEPT_BYTES = 1 << 14;

/** An entry that some merger may want. */
export interface Candidate {
  readonly row: number;
  readonly path: string;
  readonly origin: number;
  content?: Uint8Array;
}

/** Cached by globs: the services of a monorepo all ask each library for the same few files. */
const knownOf = perKey((_shared: Chosen) => new Map<string, Candidate[]>());

/** `key` stands for the globs. */
export function candidatesOf(kernel: Kernel, chosen: Chosen, lowerCaseGlobs: string[], key: string): Candidate[] {
  const { table } = chosen;
  const describe = (row: number): Candidate => ({
    row,
    path: table.name(row),
    origin: table.word(row, U32Field.origin),
  });
  const find = (): Candidate[] => Array.from(kernel.findResources(table, lowerCaseGlobs), describe);
  return chosen.isShared ? remembered(knownOf(chosen), key, find) : find();
}

/** Returns copies, since a merger may change them. */
export function contentsOf(kernel: Kernel, source: Source, candidates: readonly Candidate[]): Uint8Array[] {
  const unread = candidates.filter(({ content }) => !content).map(({ origin }) => origin);
  const read = readSourceRows(kernel, source, unread);
  let next = 0;
  return candidates.map((candidate) => {
    const content = candidate.content ?? (read[next++] as Uint8Array);
    if (!source.archive || content.length > MOST_KEPT_BYTES) return content;
    candidate.content = content;
    return Buffer.from(content);
  });
}
