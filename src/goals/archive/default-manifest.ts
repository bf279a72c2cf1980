import { join } from "node:path";
import { MANIFEST_PATH } from "../../formats/manifest.ts";
import type { GoalContext } from "../goal.ts";

/** The manifest among the classes, if `<useDefaultManifestFile>` asks for it and `<archive>` names no other. */
export function defaultManifest({ settings, project, outputs }: GoalContext, property: string): string | undefined {
  if (!settings.flag("useDefaultManifestFile", false, property)) return undefined;
  if (settings.block("archive").text("manifestFile") !== undefined) return undefined;
  const file = settings.path("defaultManifestFile") ?? join(project.build.outputDirectory, MANIFEST_PATH);
  return outputs.exists(file) ? file : undefined;
}
