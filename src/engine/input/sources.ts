import { type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { EntryTable, F64Field, FileType, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Layer, Plan } from "../../plan/plan.ts";
import { reading } from "../failures.ts";
import { type FileSnapshot, snapshotOf } from "../incremental/file-snapshots.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";
import type { Archive } from "./archives.ts";
import { toDosTime } from "./dos-time.ts";
import { type Found, foundFile, type View, walkFolder } from "./folder-walk.ts";
import { isSameFile } from "./loose-file.ts";

/** One layer's entries, under their source names. */
export interface Source {
  readonly layer: Layer;
  readonly label: string;
  readonly table: EntryTable;
  /** For a zip. The layer's selectors are then still to be applied. */
  readonly archive?: Archive;
  /** For anything else: one for each row. */
  readonly files?: readonly Found[];
  /** Every status and listing that was read to find them. */
  readonly snapshots: readonly FileSnapshot[];
}

/** Stands for "the newest time in the plan" until that is known. */
export const UNDATED = Number.NEGATIVE_INFINITY;

export function generatedFile(name: string, content: Uint8Array, time: number): Found {
  const mode = name.endsWith("/") ? FileType.directory | 0o755 : FileType.regular | 0o644;
  return { name, path: "", mode, size: content.length, time, changed: 0, bytes: content };
}

export function looseSource(
  layer: Layer,
  label: string,
  files: readonly Found[],
  snapshots: readonly FileSnapshot[] = [],
): Source {
  const table = EntryTable.named(files.map((file) => file.name));
  files.forEach((file, row) => {
    table.setWide(row, F64Field.size, file.size);
    table.setWord(row, U32Field.mode, file.mode & 0xffff);
    table.setWord(row, U32Field.dosTime, toDosTime(file.time));
    table.addFlags(row, Flag.loose);
  });
  return { layer, label, table, files, snapshots };
}

/** A folder's own time changes whenever anything touches it, so its entry takes the time of the newest file. */
function withSteadyFolderTimes(found: readonly Found[]): Found[] {
  const isFolder = (file: Found): boolean => (file.mode & FileType.mask) === FileType.directory;
  const time = found.reduce((newest, file) => (isFolder(file) ? newest : Math.max(newest, file.time)), UNDATED);
  const dated = ({ name, path, mode, changed }: Found): Found => ({ name, path, mode, size: 0, time, changed });
  return found.map((file) => (isFolder(file) ? dated(file) : file));
}

const FILE_SOURCES: MemoryKind<Source> = {};

/** Plans that hold the same file get the same table, so that they share its selections. */
function fileSource(workspace: Workspace, layer: Layer, label: string, file: Found, snapshots: FileSnapshot[]): Source {
  const memory = workspace.memory(FILE_SOURCES);
  const known = memory.get(file.path);
  const earlier = known?.files?.[0];
  if (known && earlier?.name === file.name && isSameFile(earlier, file))
    return { layer, label, table: known.table, files: known.files, snapshots };
  const source = looseSource(layer, label, [file], snapshots);
  memory.set(file.path, source);
  return source;
}

/** Caches the statuses of this run's archives, which many modules pack. */
export const PUBLISHED: MemoryKind<Stats> = {};

function statusOf(view: View, file: string, path: string): Stats {
  const statuses = view.statusesOf?.(path);
  const status = statuses?.get(path) ?? reading(file, () => statSync(path));
  statuses?.set(path, status);
  return status;
}

export async function openSource(workspace: Workspace, view: View, plan: Plan, layer: Layer): Promise<Source> {
  if (layer.kind === "bytes") {
    const file = generatedFile(layer.name, layer.content, Math.floor(layer.time ?? UNDATED));
    return looseSource(layer, layer.label ?? "generated", [file]);
  }
  const label = layer.label ?? layer.path;
  if (layer.kind !== "folder") {
    const path = await view.locate(layer.path);
    const status = workspace.memory(PUBLISHED).get(path) ?? statusOf(view, layer.path, path);
    if (status.isFile() && layer.kind === "file") {
      const file = foundFile(layer.name, path, status, view.contentTime(resolve(layer.path)));
      return fileSource(workspace, layer, label, file, [snapshotOf(path, status)]);
    }
    if (status.isFile()) {
      const archive = workspace.archives.open(layer.path, path, status, !plan.keepsInputNames);
      return { layer, label, table: archive.table, archive, snapshots: [snapshotOf(path, status)] };
    }
    // For a module that is compiled but not packaged, the artifact is its classes folder.
    if (layer.kind === "file" || !status.isDirectory()) {
      const message = `Cannot pack ${layer.path}: it is not a file`;
      throw new BuildError({ code: "input-invalid", message, location: { file: layer.path } });
    }
  }
  const followLinks = layer.kind === "archive" || (layer.followSymlinks ?? true);
  const { found, snapshots } = await walkFolder(workspace.kernel, view, resolve(layer.path), layer.select, followLinks);
  // Leaves the output itself out, in case it lies in a folder that it packs.
  return looseSource(layer, label, withSteadyFolderTimes(found.filter((file) => file.path !== plan.output)), snapshots);
}

/** Where a source's row is, for messages. */
export function locate({ layer, label, table, files }: Source, row: number | undefined): Location {
  if (layer.kind === "file") return { file: layer.path };
  const file = layer.kind === "bytes" ? label : layer.path;
  if (row === undefined) return { file };
  return files?.[row]?.path ? { file: files[row].path } : { file, entry: table.name(row) };
}
