import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import type { Selector } from "../../formats/glob.ts";
import { MANIFEST_PATH } from "../../formats/manifest.ts";
import type { Artifact, ResolvedDependency } from "../../maven/project.ts";
import type { ArchiveLayer } from "../../plan/plan.ts";
import type { TextFilter } from "../../plan/text-filter.ts";
import { artifactLabel } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { archiveTargetPath } from "../target-path.ts";
import { isShipped, packagedFile } from "./libraries.ts";

const OVERLAY_SETTINGS = "id groupId artifactId classifier type includes excludes filtered skip targetPath".split(" ");
const EVERYTHING = "**/**";

/** The overlays that win over the project's own files, and those that lose to them. */
export interface Overlays {
  readonly before: ArchiveLayer[];
  readonly after: ArchiveLayer[];
}

function isOnly(patterns: readonly string[], pattern: string): boolean {
  return patterns.length === 1 && patterns[0] === pattern;
}

/** An overlay that changes either list takes neither of the `dependentWar` lists. */
function selectorOf(overlay: Settings, dependentWar: Selector): Selector {
  const includes = overlay.has("includes") ? overlay.list("includes") : [EVERYTHING];
  const excludes = overlay.has("excludes") ? overlay.list("excludes") : [MANIFEST_PATH];
  return isOnly(includes, EVERYTHING) && isOnly(excludes, MANIFEST_PATH) ? dependentWar : { includes, excludes };
}

/** A configured overlay may be any direct dependency, whatever its type and scope. */
async function artifactOf(
  { project, session }: GoalContext,
  overlay: Settings,
  dependencies: readonly ResolvedDependency[],
): Promise<Artifact> {
  const label = artifactLabel({
    groupId: overlay.required("groupId"),
    artifactId: overlay.required("artifactId"),
    type: overlay.text("type") ?? "war",
    classifier: overlay.text("classifier") ?? "",
  });
  const resolved = dependencies.find((dependency) => artifactLabel(dependency) === label);
  if (resolved) return resolved;
  const declared = project.dependencies.find((dependency) => artifactLabel(dependency) === label);
  if (declared) return session.artifact(project, declared);
  const fix = "Declare it under <dependencies> with the same <type> and <classifier>.";
  throw overlay.error("artifactId", `The overlay ${label} is not a dependency of the project`, fix);
}

/** The configured overlays in their order, then every other war dependency. */
export async function planOverlays(
  context: GoalContext,
  dependencies: readonly ResolvedDependency[],
  filter: () => TextFilter,
): Promise<Overlays> {
  const { settings } = context;
  const excludes = settings.list("dependentWarExcludes");
  const dependentWar = {
    includes: settings.list("dependentWarIncludes"),
    excludes: excludes.length > 0 ? excludes : [MANIFEST_PATH],
  };
  const layerOf = (artifact: Artifact, selector: Selector): ArchiveLayer => ({
    kind: "archive",
    path: packagedFile(context, artifact),
    label: `overlay ${artifactLabel(artifact)}`,
    select: [selector, DEFAULT_EXCLUDES],
    directories: false,
  });

  const layers: ArchiveLayer[] = [];
  const configured = new Set<Artifact>();
  let ownPosition: number | undefined;
  for (const overlay of settings.blocks("overlays")) {
    overlay.allow(OVERLAY_SETTINGS);
    if (!overlay.text("groupId") && !overlay.text("artifactId")) {
      ownPosition ??= layers.length;
      continue;
    }
    const artifact = await artifactOf(context, overlay, dependencies);
    configured.add(artifact);
    if (overlay.flag("skip", false)) continue;
    layers.push({
      ...layerOf(artifact, selectorOf(overlay, dependentWar)),
      into: archiveTargetPath(overlay),
      filter: overlay.flag("filtered", false) ? filter() : undefined,
    });
  }
  for (const dependency of dependencies) {
    if (dependency.type !== "war" || !isShipped(dependency) || configured.has(dependency)) continue;
    layers.push(layerOf(dependency, dependentWar));
  }
  return { before: layers.slice(0, ownPosition ?? 0), after: layers.slice(ownPosition ?? 0) };
}
