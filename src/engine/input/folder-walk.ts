import { lstatSync, readlinkSync, type Stats, statSync } from "node:fs";
import { sep } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { compileDescent, compileSelectors, type PathTest, type Selector } from "../../formats/glob.ts";
import { isOwnName } from "../../fs/temporary-names.ts";
import { FileType } from "../../kernel/entry-table.ts";
import { type Kernel, Status } from "../../kernel/kernel.ts";
import { reading } from "../failures.ts";
import { type FileSnapshot, snapshotOf, takeSnapshot } from "../incremental/file-snapshots.ts";
import type { FileStatus } from "../transaction/output-history.ts";
import { type LooseFile, looseBytes } from "./loose-file.ts";

const MANY_FILES = 1000;

/** A file, link or folder as a layer finds it. */
export interface Found extends LooseFile {
  /** Relative, with a slash behind a folder. */
  readonly name: string;
  readonly mode: number;
}

export interface Walked {
  /** Each folder before its content, in byte order. */
  readonly found: readonly Found[];
  /** Every status and listing that the walk read. */
  readonly snapshots: readonly FileSnapshot[];
}

/** How the disk looks to a module's build. */
export interface View {
  /** Whether this was written by an earlier build, and not again by this one. */
  isStale(path: string, status: FileStatus): boolean;
  /** The pending archives below this folder: their temporary paths by final path. */
  pendingBelow(folder: string): Promise<ReadonlyMap<string, string>>;
  locate(file: string): Promise<string>;
  /** Earlier walks of this folder, if nothing that the build does can have changed it since. */
  walksOf(folder: string): Map<string, Walked> | undefined;
  /** Earlier statuses by path, if nothing that the build does can have changed this file since. */
  statusesOf?(file: string): Map<string, Stats> | undefined;
  /** Called early in the walk of a large folder. */
  expectWork?(): void;
  /** For an archive of this run, the time of its newest entry. Used in place of its file time when it is nested. */
  contentTime(file: string): number | undefined;
}

export function foundFile(name: string, path: string, status: Stats, time = status.mtimeMs): Found {
  return {
    name,
    path,
    mode: status.mode,
    size: status.size,
    time: Math.floor(time),
    changed: status.ctimeMs,
  };
}

function refuse(file: string, problem: string, fix = "Remove it, or exclude it."): BuildError {
  return new BuildError({
    code: "input-invalid",
    message: `Cannot pack ${file}: ${problem}`,
    location: { file },
    fix,
  });
}

/** The selected files and folders below `root`. */
export async function walkFolder(
  kernel: Kernel,
  view: View,
  root: string,
  select: readonly Selector[] | undefined,
  followLinks = true,
): Promise<Walked> {
  const waiting = await view.pendingBelow(root);
  const walks = waiting.size === 0 ? view.walksOf(root) : undefined;
  const key = walks ? JSON.stringify([root, followLinks, select]) : "";
  const walked = walks?.get(key) ?? walk(kernel, view, root, { select, followLinks, waiting });
  walks?.set(key, walked);
  return walked;
}

interface Walk {
  readonly select: readonly Selector[] | undefined;
  readonly followLinks: boolean;
  readonly waiting: ReadonlyMap<string, string>;
}

function walk(kernel: Kernel, view: View, root: string, { select, followLinks, waiting }: Walk): Walked {
  const rootStatus = reading(root, () => statSync(root, { throwIfNoEntry: false }));
  if (!rootStatus) return { found: [], snapshots: [snapshotOf(root, undefined)] };
  const selects = compileSelectors(select);
  let descent: PathTest | undefined;
  const descends = (name: string): boolean => {
    descent ??= compileDescent(select);
    return descent(name);
  };
  const found: Found[] = [];
  const snapshots: FileSnapshot[] = [];
  const ancestors = new Set<string>();

  /** Returns whether the folder holds anything that is not stale. */
  const visit = (folder: string, prefix: string, identity: string): boolean => {
    if (ancestors.has(identity)) throw refuse(folder, "it is a link to a folder that holds it");
    ancestors.add(identity);
    const snapshot = reading(folder, () => takeSnapshot(kernel, { path: folder, followLinks }));
    snapshots.push(snapshot);
    const { names, statuses } = snapshot;
    const children = names.split("/");
    if (found.length + children.length > MANY_FILES) view.expectWork?.();
    let holdsAnything = false;
    for (let child = 0, at = 0; at < statuses.length; child++, at += Status.length) {
      const own = children[child] as string;
      const name = prefix + own;
      const path = folder + sep + own;
      if (isOwnName(own) || waiting.has(path)) continue;
      const mode = statuses[at + Status.mode] as number;
      const size = statuses[at + Status.size] as number;
      const time = Math.floor(statuses[at + Status.modified] as number);
      const changed = statuses[at + Status.changed] as number;
      const type = mode & FileType.mask;
      if (own.includes("\ufffd") && !lstatSync(path, { throwIfNoEntry: false })) {
        const wanted = selects(name) || (type === FileType.directory && descends(name));
        if (wanted) throw refuse(path, "its name is not valid UTF-8", "Rename it, or exclude it.");
        continue;
      }
      const stale = view.isStale(path, { size, time, changed, isDirectory: type === FileType.directory });
      if (type === FileType.directory) {
        const before = found.length;
        if (selects(name)) found.push({ name: `${name}/`, path, mode, size: 0, time, changed });
        const holds = (descends(name) || stale) && visit(path, `${name}/`, `${statuses[at + Status.inode]}:${changed}`);
        if (stale && !holds) found.length = before;
        holdsAnything ||= holds || !stale;
        continue;
      }
      holdsAnything ||= !stale;
      if (stale || !selects(name)) continue;
      if (type === FileType.regular)
        found.push({ name, path, mode, size, time: view.contentTime(path) ?? time, changed });
      else if (type === FileType.link) found.push({ ...looseBytes(readlinkSync(path, "buffer"), time), name, mode });
      else throw refuse(path, "it is a device, pipe or socket");
    }
    ancestors.delete(identity);
    return holdsAnything;
  };
  visit(root.endsWith(sep) ? root.slice(0, -1) : root, "", `${rootStatus.ino}:${rootStatus.ctimeMs}`);

  for (const [file, path] of waiting) {
    const name = file.slice(root.length + 1).replaceAll(sep, "/");
    if (selects(name)) found.push(foundFile(name, path, statSync(path), view.contentTime(file)));
  }
  // The order is the same for pending and published archives: a slash sorts before any other byte.
  const key = ({ name }: Found): Buffer => Buffer.from(name.replaceAll("/", "\0"));
  if (waiting.size > 0) found.sort((a, b) => Buffer.compare(key(a), key(b)));
  return { found, snapshots };
}
