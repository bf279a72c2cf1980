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
}

/** Maven's war plugin and IDEs make these folders whatever the webapp holds. A tool that stages files does not. */
function wasExplodedByAnotherTool(folder: string): boolean {
  return existsSync(join(folder, "META-INF")) && existsSync(join(folder, CLASSES));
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
  const { outputs, session, settings, plugin } = context;
  const folder = folders.exploded;
  const paths = new Set<string>();
  if (!existsSync(folder)) return { paths, layers: [], record: { signatures: new Map() } };

  const inPlace = folder === folders.sources;
  const record: ExplodedRecord = readRecord(context, folder) ?? {
    signatures: new Map(),
    leftoversBefore: !inPlace && wasExplodedByAnotherTool(folder) ? session.startTime : undefined,
  };
  const mayWin = inPlace || !isBefore(plugin, "3.3.0") || settings.flag("useCache", false, "useCache");
  const outdated = (settings.text("outdatedCheckPath") ?? `${LIB}/`).replace(/^\/$/, "");
  const leftovers: string[] = [];
  for (const { path, isDirectory } of await outputs.listFolder(folder, [DEFAULT_EXCLUDES])) {
    const file = join(folder, path);
    const name = isDirectory ? `${path}/` : path;
    const stats = statSync(await outputs.locate(file), { throwIfNoEntry: false });
    const isRestaged = record.build !== session.startTime && outputs.wrote(file);
    if (!stats || (record.signatures.get(name) === signatureOf(stats) && !isRestaged)) continue;
    const owner = owners.get(name);
    const isFresh = stats.ctimeMs >= session.startTime || outputs.wrote(file) || isInside(folders.classes, file);
    if (!isFresh && stats.ctimeMs < (record.leftoversBefore ?? 0)) {
      if (owner || isDirectory || path.startsWith(outdated)) continue;
      leftovers.push(path);
    } else if (owner && !isDirectory) {
      const isSource = inPlace && !path.startsWith(`${CLASSES}/`) && !path.startsWith(`${LIB}/`);
      if (!mayWin || owner.layer.filter?.accepts(path) || !(isFresh || isSource || isNewer(stats, owner))) continue;
    }
    paths.add(name);
  }
  warnOfLeftovers(context, folder, leftovers);
  const rename = (path: string): string | undefined => (paths.has(path) ? path : undefined);
  const layers: FolderLayer[] = paths.size > 0 ? [{ kind: "folder", path: folder, rename, directories: false }] : [];
  return { paths, layers, record };
}
