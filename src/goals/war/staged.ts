import { existsSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { isInside } from "../../fs/paths.ts";
import type { FolderLayer } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import type { Owner } from "./entries.ts";
import { type ExplodedRecord, readRecord, signatureOf } from "./exploded-record.ts";
import { LIB } from "./libraries.ts";
import { CLASSES, type Webapp } from "./webapp.ts";

const SHOWN_LEFTOVERS = 10;

/** What was found in the webapp folder. */
export interface Staged {
  /** What other tools and goals put there and the webapp takes. Paths of folders end in a slash. */
  readonly paths: ReadonlySet<string>;
  /** Supplies `paths`, if there are any. It goes in front of the webapp's own layers. */
  readonly layers: readonly FolderLayer[];
  readonly record: ExplodedRecord;
  /** Whether the folder holds another tool's copy of a file that the webapp supplies. */
  readonly holdsOldCopies: boolean;
}

/** Maven's war plugin and IDEs make these folders whatever the webapp holds. A tool that stages files does not. */
function wasExplodedByAnotherTool(folder: string): boolean {
  return existsSync(join(folder, "META-INF")) && existsSync(join(folder, CLASSES));
}

/** Whether a build puts this path into a webapp, where a user or a tool that stages files does not. */
function isBuilt(path: string): boolean {
  return path.startsWith(`${CLASSES}/`) || path.startsWith(`${LIB}/`);
}

/** Maven's archiver writes this file for every war, and jarsmith never does. */
function mavenRanSince({ project, session }: GoalContext, { build = 0 }: ExplodedRecord): boolean {
  const time = statSync(join(project.build.directory, "maven-archiver/pom.properties"), {
    throwIfNoEntry: false,
  })?.ctimeMs;
  return time !== undefined && time > build && time < session.startTime;
}

interface FoundFile {
  readonly path: string;
  /** The path, with a slash behind a folder. */
  readonly name: string;
  readonly stats: Stats;
  /** Whether this build put it there. */
  readonly isFresh: boolean;
}

/** What the webapp folder holds beside the files that jarsmith exploded there. */
async function othersFiles(
  { outputs, session }: GoalContext,
  folder: string,
  classes: string,
  record: ExplodedRecord | undefined,
): Promise<FoundFile[]> {
  const found: FoundFile[] = [];
  for (const { path, isDirectory } of await outputs.listFolder(folder, [DEFAULT_EXCLUDES])) {
    const file = join(folder, path);
    const name = isDirectory ? `${path}/` : path;
    const stats = statSync(await outputs.locate(file), { throwIfNoEntry: false });
    const isRestaged = record?.build !== session.startTime && outputs.wrote(file);
    if (!stats || (record?.signatures.get(name) === signatureOf(stats) && !isRestaged)) continue;
    const isFresh = stats.ctimeMs >= session.startTime || outputs.wrote(file) || isInside(classes, file);
    found.push({ path, name, stats, isFresh });
  }
  return found;
}

function isNewer(stats: Stats, { layer, time }: Owner): boolean {
  const source = layer.kind === "file" ? statSync(layer.path, { throwIfNoEntry: false })?.mtimeMs : time;
  return source !== undefined && Math.floor(stats.mtimeMs) > source;
}

function warnOfLeftovers(context: GoalContext, folder: string, paths: readonly string[]): void {
  if (paths.length === 0) return;
  context.log.warn({
    code: "webapp-leftovers",
    message: "Another tool built this webapp folder, and left files in it that no source supplies. They are packed",
    location: { file: folder },
    notes: paths.slice(0, SHOWN_LEFTOVERS),
    details: paths.slice(SHOWN_LEFTOVERS),
    fix: "Build once with `clean`.",
  });
}

/**
 * Sorts out the webapp folder. What jarsmith exploded there is passed over. A file that this build staged wins over
 * an unfiltered source, and so does one that was staged earlier unless the source has changed since. What is left
 * of another tool's webapp never wins: it may be another profile's.
 */
export async function findStaged(context: GoalContext, { folders, owners }: Webapp): Promise<Staged> {
  const { session, settings, plugin } = context;
  const folder = folders.exploded;
  const paths = new Set<string>();
  if (!existsSync(folder)) return { paths, layers: [], record: { signatures: new Map() }, holdsOldCopies: false };

  const inPlace = folder === folders.sources;
  const stored = readRecord(context, folder);
  const found = await othersFiles(context, folder, folders.classes, stored);
  const isOwnersCopy = ({ name, isFresh }: FoundFile): boolean =>
    !isFresh && isBuilt(name) && !name.endsWith("/") && owners.has(name);
  const wasRefilled = stored
    ? found.some(isOwnersCopy) || mavenRanSince(context, stored)
    : wasExplodedByAnotherTool(folder);
  const leftoversBefore = !inPlace && wasRefilled ? session.startTime : stored?.leftoversBefore;
  const record: ExplodedRecord = { signatures: new Map(), ...stored, leftoversBefore };
  const mayWin = inPlace || !isBefore(plugin, "3.3.0") || settings.flag("useCache", false, "useCache");
  const outdated = (settings.text("outdatedCheckPath") ?? `${LIB}/`).replace(/^\/$/, "");
  const leftovers: string[] = [];
  let holdsOldCopies = false;
  for (const { path, name, stats, isFresh } of found) {
    const isDirectory = name.endsWith("/");
    const owner = owners.get(name);
    if (!isFresh && stats.ctimeMs < (record.leftoversBefore ?? 0)) {
      holdsOldCopies ||= owner !== undefined && !isDirectory;
      if (owner || isDirectory || path.startsWith(outdated)) continue;
      leftovers.push(path);
    } else if (owner && !isDirectory) {
      const isSource = inPlace && !isBuilt(path);
      if (!mayWin || owner.layer.filter?.accepts(path) || !(isFresh || isSource || isNewer(stats, owner))) continue;
    }
    paths.add(name);
  }
  warnOfLeftovers(context, folder, leftovers);
  const rename = (path: string): string | undefined => (paths.has(path) ? path : undefined);
  const layers: FolderLayer[] = paths.size > 0 ? [{ kind: "folder", path: folder, rename, directories: false }] : [];
  return { paths, layers, record, holdsOldCopies };
}
