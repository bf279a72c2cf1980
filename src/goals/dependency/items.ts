import { join } from "node:path";
import type { Artifact, Dependency } from "../../maven/project.ts";
import { artifactType } from "../../maven/repositories/layout.ts";
import type { ArtifactRequest } from "../../maven/session.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";

const ITEM_SETTINGS = `groupId artifactId version type classifier outputDirectory destFileName includes excludes
  fileMappers overWrite encoding needsProcessing`.split(/\s+/);

export interface ArtifactItem {
  readonly artifact: Artifact;
  readonly outputDirectory: string;
  /** The `<artifactItem>`, or the goal's own settings for `-Dartifact`. */
  readonly settings: Settings;
}

export function outputDirectory({ settings, project }: GoalContext): string {
  return settings.path("outputDirectory", "outputDirectory") ?? join(project.build.directory, "dependency");
}

/** The version of the same file among the project's dependencies or managed ones, else of the same artifact. */
async function declaredVersion(
  { session, project }: GoalContext,
  wanted: Omit<ArtifactRequest, "version">,
): Promise<string | undefined> {
  const declared = [...project.dependencies, ...(await session.managedDependencies(project))].filter(
    ({ groupId, artifactId }) => groupId === wanted.groupId && artifactId === wanted.artifactId,
  );
  const isSameFile = ({ type, classifier }: Dependency): boolean =>
    type === wanted.type && classifier === wanted.classifier;
  return (declared.find(isSameFile) ?? declared[0])?.version;
}

export async function resolveItem(context: GoalContext, item: Settings): Promise<Artifact> {
  item.allow(ITEM_SETTINGS);
  const [groupId, artifactId] = [item.required("groupId"), item.required("artifactId")];
  const type = item.text("type") ?? "jar";
  const classifier = item.text("classifier") ?? artifactType(type).classifier;
  const wanted = { groupId, artifactId, type, classifier, location: item.location };
  const version = item.text("version") ?? (await declaredVersion(context, wanted));
  if (version) return context.session.artifact(context.project, { ...wanted, version });
  const fix = "Add <version>, or declare the artifact under <dependencies> or <dependencyManagement>.";
  throw item.error("version", `No version is known for ${groupId}:${artifactId}`, fix);
}

function parseRequest({ settings, location }: GoalContext, text: string): ArtifactRequest {
  const [groupId, artifactId, version, type = "jar", classifier, ...more] = text.split(":");
  if (groupId && artifactId && version && more.length === 0) {
    return { groupId, artifactId, version, type, classifier, location };
  }
  const fix = "Write groupId:artifactId:version[:type[:classifier]].";
  throw settings.error("artifact", `"${text}" does not name an artifact`, fix);
}

/** What `copy` and `unpack` work on: `<artifact>`, or else the `<artifactItems>`. */
export async function resolveItems(context: GoalContext): Promise<ArtifactItem[]> {
  const { settings, session, project } = context;
  const folder = outputDirectory(context);
  const single = settings.text("artifact", "artifact");
  if (single !== undefined) {
    const artifact = await session.artifact(project, parseRequest(context, single));
    return [{ artifact, outputDirectory: folder, settings }];
  }
  const items = settings.blocks("artifactItems");
  if (items.length === 0) {
    throw settings.error("artifactItems", "The goal names no artifact", "Add <artifactItems>, or pass -Dartifact.");
  }
  return Promise.all(
    items.map(async (item) => ({
      artifact: await resolveItem(context, item),
      outputDirectory: item.path("outputDirectory") ?? folder,
      settings: item,
    })),
  );
}
