import type { Dependency } from "../maven/project.ts";
import type { GoalContext } from "./goal.ts";
import type { Settings } from "./settings.ts";

const COORDINATES = ["groupId", "artifactId", "version", "classifier", "type", "exclusions", "scope", "optional"];

function readDependency(item: Settings, management: readonly Dependency[]): Dependency {
  const groupId = item.allow(COORDINATES).required("groupId");
  const artifactId = item.required("artifactId");
  const [type, classifier] = [item.text("type") ?? "jar", item.text("classifier") ?? ""];
  const managed = management.find(
    (it) => it.groupId === groupId && it.artifactId === artifactId && it.type === type && it.classifier === classifier,
  );
  const version = item.text("version") ?? managed?.version ?? item.required("version");
  const exclusions = item
    .blocks("exclusions")
    .map((exclusion) => ({ groupId: exclusion.required("groupId"), artifactId: exclusion.required("artifactId") }));
  const { location } = item;
  return { groupId, artifactId, version, type, classifier, scope: "runtime", optional: false, exclusions, location };
}

/** The class path of artifacts that a plugin's settings list, such as annotation processors or doclets. */
export async function resolveListed(
  context: GoalContext,
  items: readonly Settings[],
  managed = false,
): Promise<string[]> {
  if (items.length === 0) return [];
  const management = await context.session.managedDependencies(context.project);
  const roots = items.map((item) => readDependency(item, management));
  const resolved = await context.session.resolve(context.project, roots, managed);
  return Promise.all(resolved.map(({ file }) => context.outputs.locate(file)));
}
