import { tmpdir } from "node:os";
import type { ReadEntry } from "tar";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { writingTo } from "../../engine/failures.ts";
import { sevenZip } from "../../formats/seven-zip.ts";
import { writeAll } from "../../kernel/io.ts";
import { type Item, type Listing, type OpenFiles, type Pieces, readRange, readWhole } from "./listing.ts";

type Packing = "plain" | "gzip" | "bzip2" | "xz";

/** How a file that starts with these bytes is packed, if it may be a tar. */
export function tarPacking(head: Buffer): Packing | undefined {
  const text = head.toString("latin1");
  if (text.startsWith("ustar", 257)) return "plain";
  if (text.startsWith("\x1f\x8b")) return "gzip";
  if (text.startsWith("BZh")) return "bzip2";
  return text.startsWith("\xfd7zXZ") ? "xz" : undefined;
}

function toItem(entry: ReadEntry, fd: number, start: number): Item {
  const path = entry.path.replace(/^(\.\/)+/, "");
  const target = entry.type === "Link" || entry.type === "SymbolicLink" ? Buffer.from(entry.linkpath ?? "") : undefined;
  const { size } = entry;
  return {
    name: entry.type === "Directory" && path !== "" && !path.endsWith("/") ? `${path}/` : path,
    size: target?.length ?? size,
    isLink: target !== undefined,
    permissions: (entry.mode ?? 0) & 0o7777,
    time: entry.mtime?.getTime() ?? 0,
    owner: `${entry.uname || entry.uid}:${entry.gname || entry.gid}`,
    pieces: () => (target ? [target] : readRange(fd, start, size)),
  };
}

/** A tar has no index, so its content is laid end to end in a scratch file. Nothing is extracted by name. */
export async function listTar(packed: Pieces, packing: Packing, files: OpenFiles, file: string): Promise<Listing> {
  const { Parser } = await import("tar");
  const fd = files.scratch();
  const items: Item[] = [];
  let end = 0;
  let failure: Error | undefined;
  const onReadEntry = (entry: ReadEntry): void => {
    const item = toItem(entry, fd, end);
    if (item.name !== "") items.push(item);
    entry.on("data", (piece: Buffer) => {
      writingTo(tmpdir(), () => writeAll(fd, piece, end));
      end += piece.length;
    });
  };
  const parser = new Parser({ strict: true, onReadEntry });
  parser.on("error", (error: Error) => {
    failure ??= error;
  });
  try {
    // The tar library recognises gzip by itself.
    const pieces =
      packing === "bzip2" || packing === "xz" ? [await sevenZip("expand", packing, await readWhole(packed))] : packed;
    for await (const piece of pieces) if (!failure) parser.write(Buffer.from(piece));
    parser.end();
  } catch (error) {
    failure ??= error as Error;
  }
  if (!failure) return { kind: "tar", items };
  if (failure instanceof BuildError) throw failure;
  throw new BuildError({
    code: "tar-invalid",
    message: `Cannot read this tar: ${failure.message}`,
    location: { file },
  });
}
