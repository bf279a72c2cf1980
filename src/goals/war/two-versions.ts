import { posix } from "node:path";
import type { GoalContext } from "../goal.ts";
import { LIB } from "./libraries.ts";
import type { Webapp } from "./webapp.ts";

/** A version takes in the words that qualify versions. What follows it is a classifier. */
const VERSION_AND_CLASSIFIER =
  /^(\d[\w.+]*(?:-(?:\d|(?:snapshot|alpha|beta|rc|cr|m|b|sp|ga|final|release|incubating|jre|android)(?![a-z]))[\w.+]*)*)(.*)$/i;

interface Copy {
  /** The artifact id with its classifier. */
  readonly name: string;
  readonly version: string;
}

/** Reads a jar's name. The project's own artifact ids settle where the version starts, as in `log4j-1.2-api-2.20`. */
export function identify(path: string, artifactIds: readonly string[]): Copy | undefined {
  const stem = posix.basename(path, ".jar");
  const known = artifactIds.find((id) => stem.startsWith(`${id}-`) && /\d/.test(stem.charAt(id.length + 1)));
  const end = known?.length ?? stem.search(/-\d/);
  const [, version, classifier] = (end > 0 && VERSION_AND_CLASSIFIER.exec(stem.slice(end + 1))) || [];
  return version === undefined ? undefined : { name: stem.slice(0, end) + classifier, version };
}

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
      : identify(path, artifactIds);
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
