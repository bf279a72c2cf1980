import { parseJarName } from "../../formats/jar-names.ts";
import type { GoalContext } from "../goal.ts";
import { LIB } from "./libraries.ts";
import type { Webapp } from "./webapp.ts";

/** W5: warns of each library that an overlay brings in one version, and the project or another overlay in a second. */
export function warnOfTwoVersions(context: GoalContext, webapp: Webapp, isPacked: (path: string) => boolean): void {
  if (webapp.overlays.size === 0) return;
  const own = new Map(webapp.libraries.map(({ path, dependency }) => [path, dependency]));
  const artifactIds = [...own.values()].map(({ artifactId }) => artifactId).sort((a, b) => b.length - a.length);
  const sourcesByName = new Map<string, Map<string, string>>();
  for (const [path, { layer }] of webapp.owners) {
    if (!path.startsWith(`${LIB}/`) || !path.endsWith(".jar") || !isPacked(path)) continue;
    const dependency = own.get(path);
    const copy = dependency
      ? {
          name: [dependency.artifactId, dependency.classifier].filter(Boolean).join("-"),
          version: dependency.baseVersion,
        }
      : parseJarName(path, artifactIds);
    if (!copy) continue;
    const source = webapp.overlays.has(layer) ? `the ${layer.label}` : "the project";
    sourcesByName.set(copy.name, (sourcesByName.get(copy.name) ?? new Map()).set(copy.version, source));
  }
  for (const [name, sources] of sourcesByName) {
    if (new Set(sources.values()).size < 2) continue;
    const copies = [...sources].map(([version, source]) => `${version} from ${source}`);
    context.log.warn({
      code: "overlay-two-versions",
      message: `${LIB} holds more than one version of ${name}: ${copies.join(", ")}`,
      location: { file: context.project.pomFile },
      fix: `Leave the overlay's copy out with <exclude>${LIB}/${name}-*.jar</exclude>, or align the versions.`,
    });
  }
}
