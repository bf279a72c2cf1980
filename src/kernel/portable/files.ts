import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  type Stats,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { sep } from "node:path";
import { scanPlaceholders } from "../../formats/placeholder-scanner.ts";
import type { PlaceholderSyntax } from "../../formats/placeholder-syntax.ts";
import { forEachItem, writing } from "../io.ts";
import {
  Edit,
  type FileBatch,
  type FolderListing,
  type FolderRequest,
  type Levels,
  type Scanned,
  type Spool,
  type Targets,
} from "../kernel.ts";
import { Packer } from "./packer.ts";

function statusOf(path: Buffer, followLinks: boolean): Stats | undefined {
  try {
    if (followLinks) return statSync(path);
  } catch {
    // A link that leads nowhere is listed as a link.
  }
  return lstatSync(path, { throwIfNoEntry: false });
}

export function listFolders(folders: readonly FolderRequest[]): FolderListing {
  let names = "";
  const statuses: number[] = [];
  for (const { path, followLinks } of folders) {
    // As bytes, since a name that is not UTF-8 does not survive as a string.
    const folder = Buffer.from(path + sep);
    for (const name of readdirSync(path, "buffer").sort(Buffer.compare)) {
      const status = statusOf(Buffer.concat([folder, name]), followLinks);
      if (!status) continue;
      names += `${name}/`;
      statuses.push(status.mode, status.size, status.mtimeMs, status.ctimeMs, status.ino);
    }
  }
  return { names, statuses: Float64Array.from(statuses) };
}

/** Hands each item's content, with its edits made, to `use`. */
function loadEach({ paths, sizes, edits, data }: FileBatch, use: (content: Buffer, item: number) => void): void {
  let next = 0;
  forEachItem(paths.length, (item) => {
    const original = paths[item] ? readFileSync(paths[item]) : Buffer.alloc(0);
    if (paths[item] && original.length !== sizes[item]) throw new Error("it changed during the build");
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (; edits[next + Edit.item] === item; next += Edit.length) {
      const [, start = 0, end = 0, dataOffset = 0, dataLength = 0] = edits.subarray(next, next + Edit.length);
      parts.push(original.subarray(copied, start), data.subarray(dataOffset, dataOffset + dataLength));
      copied = end;
    }
    use(parts.length > 0 ? Buffer.concat([...parts, original.subarray(copied)]) : original, item);
  });
}

export function scanFiles(batch: FileBatch, syntax: PlaceholderSyntax): Scanned {
  const files: number[] = [];
  const spans: number[] = [];
  const texts = new Map<string, number>();
  loadEach(batch, (content) => {
    const found = scanPlaceholders(content, syntax);
    files.push(found.traits, found.spans.length / 3);
    for (let at = 0; at < found.spans.length; at += 3) {
      const [start = 0, end = 0, line = 0] = found.spans.slice(at, at + 3);
      const text = content.toString("latin1", start, end);
      if (!texts.has(text)) texts.set(text, texts.size);
      spans.push(start, end, line, texts.get(text) as number);
    }
  });
  return { files: Uint32Array.from(files), spans: Uint32Array.from(spans), texts: [...texts.keys()] };
}

export function packFiles(batch: FileBatch, levels: Levels, spool: Spool): Float64Array {
  const packer = new Packer(levels);
  loadEach(batch, (content, item) => packer.add(item, content));
  return packer.finish(spool);
}

function copyFile(content: Buffer, path: string, mode: number, time: number): void {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  const equal = existing?.isFile() && existing.size === content.length && readFileSync(path).equals(content);
  if (existing && equal && (existing.mode & 0o7777) === mode && Math.floor(existing.mtimeMs) === time) return;
  if (existing && !equal) unlinkSync(path);
  if (!equal) writeFileSync(path, content, { flag: "wx", mode: 0o600 });
  chmodSync(path, mode);
  // Half a millisecond keeps the conversion to seconds from rounding down.
  utimesSync(path, time / 1000, (time + 0.5) / 1000);
}

export function copyFiles(batch: FileBatch, { paths, modes, times }: Targets): void {
  loadEach(batch, (content, item) =>
    writing(() => copyFile(content, paths[item] as string, modes[item] as number, times[item] as number)),
  );
}
