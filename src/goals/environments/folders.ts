import { join } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { compileSelectors } from "../../formats/glob.ts";
import type { Settings } from "../settings.ts";
import { subfolders } from "./subfolders.ts";

export interface EnvironmentFolder {
  /** The folder's name in lower case. */
  readonly name: string;
  readonly path: string;
}

export function sourceFolder(settings: Settings): string {
  return settings.path("sourceDirectory") ?? settings.resolvePath("src/main/environments");
}

/** Each subfolder of the source folder that is neither the common one nor excluded. */
export function environmentFolders(settings: Settings): EnvironmentFolder[] {
  const source = sourceFolder(settings);
  const common = settings.text("commonDir")?.replace(/^\.[\\/]|[\\/]$/g, "") ?? "";
  const excluded = [common, ...settings.list("excludeEnvironments")].map((name) => name.toLowerCase());
  return subfolders(source)
    .filter(compileSelectors([DEFAULT_EXCLUDES]))
    .map((folder) => ({ name: folder.toLowerCase(), path: join(source, folder) }))
    .filter(({ name }) => !excluded.includes(name));
}
