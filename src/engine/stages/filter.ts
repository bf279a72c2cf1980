import { BuildError, type Log } from "../../diagnostics/diagnostic.ts";
import { ContentTrait, MOST_SPANS, type PlaceholderSyntax, tooManySpans } from "../../formats/placeholder-syntax.ts";
import { F64Field, Flag, LARGEST_WHOLE_ENTRY, U32Field } from "../../kernel/entry-table.ts";
import type { Kernel, Scanned } from "../../kernel/kernel.ts";
import type { Span } from "../../plan/text-filter.ts";
import { sourceTime, streamLooseFile, streamRow } from "../input/content.ts";
import { toDosTime } from "../input/dos-time.ts";
import { editedSize, isSameFile, type LooseFile, looseBytes, readLooseFile, toBatch } from "../input/loose-file.ts";
import { locate, type Source } from "../input/sources.ts";
import { SHARD_WEIGHT, shard } from "../threads/shards.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";
import { type Composition, locateRow, rowsContext, sourceOf } from "./composition.ts";

const LARGEST_TEXT = 256 << 20;

interface Scan {
  readonly file: LooseFile;
  readonly traits: number;
  readonly spans: readonly Span[];
}

/** A row that its layer's filter or rewrite wants to see. */
interface Candidate {
  readonly row: number;
  readonly source: Source;
  readonly origin: number;
  readonly path: string;
  readonly file: LooseFile;
  /** Set if it is filtered. */
  readonly syntax: PlaceholderSyntax | undefined;
  scan?: Scan;
  /** Sets `scan`. */
  scanning?: Promise<void>;
}

/** By path: the latest scan for each syntax. */
export const SCANS: MemoryKind<Map<string, Scan>> = {};

function unpackScans({ files, spans, texts }: Scanned, scanned: readonly LooseFile[]): Scan[] {
  let at = 0;
  return scanned.map((file, item) => {
    const own: Span[] = [];
    for (const end = at + (files[item * 2 + 1] as number) * 4; at < end; at += 4) {
      const text = texts[spans[at + 3] as number] as string;
      own.push({ start: spans[at] as number, end: spans[at + 1] as number, line: spans[at + 2] as number, text });
    }
    return { file, traits: files[item * 2] as number, spans: own };
  });
}

function scanHere(kernel: Kernel, file: LooseFile, syntax: PlaceholderSyntax): Scan {
  return unpackScans(kernel.scanFiles(toBatch([file]), syntax), [file])[0] as Scan;
}

function apply({ source, origin, path, file, scan }: Omit<Candidate, "row" | "syntax">, log: Log): LooseFile {
  const { filter, rewrite } = source.layer;
  let result = file;
  if (filter && scan) {
    if (scan.spans.length > MOST_SPANS) throw tooManySpans(locate(source, origin));
    const read = (): Uint8Array => readLooseFile(file);
    const filtered = filter.apply(
      { path, location: locate(source, origin), traits: scan.traits, spans: scan.spans, read },
      log,
    );
    if (filtered) {
      const time = Math.max(file.time, Math.floor(filter.time ?? 0));
      const { path: from, size, changed, bytes } = file;
      result =
        "content" in filtered
          ? looseBytes(filtered.content, time)
          : {
              path: from,
              size,
              time,
              changed,
              bytes,
              edits: { spans: scan.spans, replacements: filtered.replacements },
            };
    }
  }
  if (!rewrite?.accepts(path)) return result;
  const before = readLooseFile(result);
  const after = rewrite.apply(before, path);
  return after === before ? result : looseBytes(after, result.time);
}

/** One entry's content after its layer's filter and rewrite, on this thread. */
export function filterEntry(kernel: Kernel, source: Source, origin: number, content: Uint8Array, log: Log): Uint8Array {
  const { filter, rewrite } = source.layer;
  if (!filter && !rewrite) return content;
  const path = source.table.name(origin);
  const file = looseBytes(content, 0);
  const scan = filter?.accepts(path) ? scanHere(kernel, file, filter.syntax) : undefined;
  return readLooseFile(apply({ source, origin, path, file, scan }, log));
}

/** The row's content as a loose file. Undefined for a huge binary file, which is not filtered and need not be read. */
async function loosen(kernel: Kernel, composition: Composition, row: number): Promise<LooseFile | undefined> {
  const { table, loose } = composition;
  const file = loose.get(row);
  const size = table.wide(row, F64Field.size);
  const pieces: Uint8Array[] = [];
  for await (const piece of file
    ? streamLooseFile(file)
    : streamRow(kernel, table, row, rowsContext(composition, [row]))) {
    if (size > LARGEST_WHOLE_ENTRY && pieces.length === 0) {
      const noSyntax = { delimiters: [], escape: "", multiLine: false, maxLength: 0 };
      if (scanHere(kernel, looseBytes(piece, 0), noSyntax).traits & ContentTrait.binary) return undefined;
      if (size > LARGEST_TEXT) throw tooLarge(composition, row);
    }
    if (file) return file;
    pieces.push(piece);
  }
  return (
    file ?? looseBytes(Buffer.concat(pieces), sourceTime(sourceOf(composition, row), table.word(row, U32Field.origin)))
  );
}

function tooLarge(composition: Composition, row: number): BuildError {
  return new BuildError({
    code: "limit-exceeded",
    message: `${composition.table.name(row)} is larger than the limit of 256 MiB for text that is filtered or converted`,
    location: locateRow(composition, row),
    fix: "Exclude it from filtering.",
  });
}

async function findCandidates(kernel: Kernel, composition: Composition): Promise<Candidate[]> {
  const { table, loose } = composition;
  const candidates: Candidate[] = [];
  for (let row = 0; row < table.count; row++) {
    const source = sourceOf(composition, row);
    const { filter, rewrite } = source.layer;
    if ((!filter && !rewrite) || table.has(row, Flag.directory) || table.isLink(row)) continue;
    const origin = table.word(row, U32Field.origin);
    const path = source.files?.[origin]?.name ?? source.table.name(origin);
    const syntax = filter?.accepts(path) ? filter.syntax : undefined;
    if (!syntax && !rewrite?.accepts(path)) continue;
    let file = loose.get(row);
    if (!file || file.size > LARGEST_WHOLE_ENTRY) file = await loosen(kernel, composition, row);
    if (file) candidates.push({ row, source, origin, path, file, syntax });
  }
  return candidates;
}

function startScans(workspace: Workspace, composition: Composition, all: Candidate[], syntax: PlaceholderSyntax): void {
  const memory = workspace.memory(SCANS);
  const key = JSON.stringify(syntax);
  const unscanned = all.filter((candidate) => {
    if (candidate.syntax !== syntax) return false;
    const known = memory.get(candidate.file.path)?.get(key);
    if (known && isSameFile(known.file, candidate.file)) candidate.scan = known;
    return !candidate.scan;
  });
  for (const { items, weight } of shard(unscanned, SHARD_WEIGHT, ({ file }) => 20 + file.size / 2000)) {
    const files = items.map(({ file }) => file);
    const errorContext = rowsContext(
      composition,
      items.map(({ row }) => row),
    );
    const scanning = workspace.run("scanFiles", [toBatch(files), syntax], weight, errorContext).then((scanned) =>
      unpackScans(scanned, files).forEach((scan, item) => {
        (items[item] as Candidate).scan = scan;
        if (scan.file.path) memory.set(scan.file.path, (memory.get(scan.file.path) ?? new Map()).set(key, scan));
      }),
    );
    // The failure is reported in file order later, and must not count as an unhandled rejection now.
    scanning.catch(() => {});
    for (const candidate of items) candidate.scanning = scanning;
  }
}

/** Applies the layers' filters and rewrites. A file is scanned once a run, however many filters are applied to it. */
export async function filterAll(workspace: Workspace, composition: Composition, log: Log): Promise<void> {
  const { sources, table, loose } = composition;
  if (!sources.some(({ layer }) => layer.filter || layer.rewrite)) return;
  const candidates = await findCandidates(workspace.kernel, composition);
  const syntaxes = new Set(sources.flatMap(({ layer }) => layer.filter?.syntax ?? []));
  for (const syntax of syntaxes) startScans(workspace, composition, candidates, syntax);
  for (const candidate of candidates) {
    if (candidate.scanning && !candidate.scan) await candidate.scanning;
    const file = apply(candidate, log);
    if (file === candidate.file) continue;
    loose.set(candidate.row, file);
    table.addFlags(candidate.row, Flag.loose);
    table.setWide(candidate.row, F64Field.size, editedSize(file));
    table.setWord(candidate.row, U32Field.dosTime, toDosTime(file.time));
  }
}
