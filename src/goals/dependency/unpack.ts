import type { Artifact } from "../../maven/project.ts";
import type { Layer } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { readFileMappers } from "./file-mappers.ts";
import { fillFolders, type Placed } from "./folders.ts";
import { outputDirectory, resolveItems } from "./items.ts";
import { subdirectory } from "./names.ts";
import { selectDependencies } from "./selection.ts";
import { unpackSource } from "./unpack-source.ts";

/** `own` is an `<artifactItem>`, or the goal's settings. Its patterns replace the goal's. */
async function unpackedLayer(context: GoalContext, artifact: Artifact, own: Settings): Promise<Layer> {
  const { settings } = context;
  const patterns = (name: string): string[] =>
    own.list(name).length > 0 ? own.list(name) : settings.list(name, `mdep.unpack.${name}`);
  const keepsModes = !settings.flag("ignorePermissions", false, "dependency.ignorePermissions");
  return {
    ...(await unpackSource(context, artifact, own.location ?? context.location)),
    select: [{ includes: patterns("includes"), excludes: patterns("excludes") }],
    rename: readFileMappers(own),
    ...(keepsModes ? {} : { fileMode: 0o644, directoryMode: 0o755 }),
  };
}

export async function unpack(context: GoalContext): Promise<void> {
  const { settings, log } = context;
  const placed: Placed[] = [];
  for (const item of await resolveItems(context)) {
    if (item.settings !== settings && settings.has("fileMappers") && !item.settings.has("fileMappers")) {
      const message = "As in Maven, the goal's <fileMappers> do not apply to <artifactItems>";
      const { location } = settings.block("fileMappers");
      log.notice({ code: "setting-without-effect", message, location, fix: "Move them into the <artifactItem>." });
    }
    placed.push({ folder: item.outputDirectory, layer: await unpackedLayer(context, item.artifact, item.settings) });
  }
  await fillFolders(context, placed);
}

export async function unpackDependencies(context: GoalContext): Promise<void> {
  const { settings } = context;
  const folder = outputDirectory(context);
  const placed: Placed[] = [];
  for (const artifact of await selectDependencies(context)) {
    const layer = await unpackedLayer(context, artifact, settings);
    placed.push({ folder, layer: { ...layer, into: subdirectory(settings, artifact) } });
  }
  await fillFolders(context, placed);
}
