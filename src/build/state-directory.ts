// Where a module's builds keep their records.
import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { TransactionOptions } from "../engine/options.ts";
import { HISTORY_FILE_V1 } from "../engine/transaction/history-file.ts";
import type { Project } from "../maven/project.ts";

function hasOwnBuildDirectory({ basedir, build }: Project): boolean {
  return build.directory.startsWith(basedir + sep);
}

/** A build directory outside the module may be that of other modules too, so there each has a folder of its own. */
export function stateDirectory(project: Project): string {
  const common = join(project.build.directory, ".jarsmith");
  return hasOwnBuildDirectory(project) ? common : join(common, `${project.groupId}+${project.artifactId}`);
}

/** Release 0.1.0 kept every module's records in `.jarsmith` itself. The first module to come takes them over. */
export function adoptOldRecords(project: Project): void {
  if (hasOwnBuildDirectory(project)) return;
  const folder = stateDirectory(project);
  const common = dirname(folder);
  if (!existsSync(join(common, HISTORY_FILE_V1))) return;
  mkdirSync(folder, { recursive: true });
  for (const entry of readdirSync(common, { withFileTypes: true })) {
    if (entry.isFile()) renameSync(join(common, entry.name), join(folder, entry.name));
  }
}

/** Where a module's transaction keeps its history, and which folders that covers: those that `clean` deletes. */
export function historyOf(project: Project): Pick<TransactionOptions, "stateDirectory" | "outputFolders"> {
  const { basedir, build } = project;
  const apart = [build.outputDirectory, build.testOutputDirectory].filter(
    (folder) => !folder.startsWith(build.directory + sep) && !(basedir + sep).startsWith(folder + sep),
  );
  return { stateDirectory: stateDirectory(project), outputFolders: [build.directory, ...apart] };
}
