import { existsSync, readdirSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { GoalContext } from "../goal.ts";
import { folderEntry, foldersOf, moveEntries } from "./entries.ts";
import { signatureOf, writeRecord } from "./exploded-record.ts";
import type { Staged } from "./staged.ts";
import { CLASSES, type Webapp } from "./webapp.ts";

/** The folders that every webapp has, even if they stay empty. */
export const USUAL_FOLDERS = ["META-INF/", `${CLASSES}/`];

/** Removes what an earlier execution exploded and this one does not, unless something else has changed it. */
function removeStale(folder: string, signatures: ReadonlyMap<string, string>, kept: ReadonlySet<string>): void {
  // Reversed, so that a folder comes after what it holds.
  for (const path of [...signatures.keys()].sort().reverse()) {
    if (kept.has(path) || path.split("/").includes("..")) continue;
    const file = join(folder, path);
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats || signatureOf(stats) !== signatures.get(path)) continue;
    if (!stats.isDirectory()) rmSync(file);
    else if (readdirSync(file).length === 0) rmdirSync(file);
  }
}

/** Writes the webapp into its folder, around what is staged there. */
export async function explode(context: GoalContext, webapp: Webapp, staged: Staged): Promise<void> {
  const { exploded: output, sources } = webapp.folders;
  const { signatures: earlier, leftoversBefore } = staged.record;
  // Filtering a source file onto itself would destroy its placeholders.
  const isOwnSource = (path: string): boolean => {
    const layer = webapp.owners.get(path)?.layer;
    return output === sources && !!layer?.filter?.accepts(path) && !earlier.has(path) && existsSync(join(output, path));
  };
  const files = new Set(
    [...webapp.owners.keys()].filter((path) => !path.endsWith("/") && !staged.paths.has(path) && !isOwnSource(path)),
  );
  const folders = [...foldersOf([...USUAL_FOLDERS, ...webapp.owners.keys()])];
  const written = new Set([...files, ...folders.map((path) => `${path}/`).filter((path) => !staged.paths.has(path))]);
  removeStale(output, earlier, new Set([...written, ...staged.paths]));

  const layers = [
    ...moveEntries(webapp.layers, (path) => (files.has(path) ? path : undefined)),
    ...folders.map(folderEntry),
  ];
  await context.outputs.write({ output, format: "directory", layers });
  const signatures = new Map([...written].map((path) => [path, signatureOf(statSync(join(output, path)))]));
  writeRecord(context, output, { signatures, leftoversBefore, build: context.session.startTime });
}
