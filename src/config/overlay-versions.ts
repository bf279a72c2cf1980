import { posix } from "node:path";
import { compileSelectors } from "../formats/glob.ts";
import { parseJarName } from "../formats/jar-names.ts";
import type { Layer } from "../plan/plan.ts";
import type { ConfigContext } from "./context.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig } from "./types.ts";

const LIBRARY = /^WEB-INF\/lib\/[^/]+\.jar$/;

async function outputPaths({ outputs }: ConfigContext, layer: Layer): Promise<string[]> {
  const placed = (name: string): string => posix.join(".", layer.into ?? "", name);
  if (layer.kind === "file" || layer.kind === "bytes") return [placed(layer.name)];
  if (layer.rename) return [];
  const select = [{ includes: ["**/*.jar"] }, ...(layer.select ?? [])];
  const entries = await (layer.kind === "archive"
    ? outputs.listArchive(layer.path, select)
    : outputs.listFolder(layer.path, select));
  return entries.map(({ path }) => placed(path));
}

/** W5: warns of each library that the layers of a war bring in more than one version. */
export async function warnOfOverlayVersions(
  context: ConfigContext,
  { includes, excludes }: ArchiveConfig,
  layers: readonly Layer[],
  place: Place,
): Promise<void> {
  const isPacked = compileSelectors([{ includes, excludes }]);
  const libraries = new Map<string, Map<string, string | undefined>>();
  for (const layer of layers) {
    for (const path of await outputPaths(context, layer)) {
      const copy = LIBRARY.test(path) && isPacked(path) ? parseJarName(path, []) : undefined;
      if (copy) libraries.set(copy.name, (libraries.get(copy.name) ?? new Map()).set(copy.version, layer.label));
    }
  }
  for (const [name, versions] of libraries) {
    if (new Set(versions.values()).size < 2) continue;
    const copies = Array.from(versions, ([version, source]) => `${version} from ${source}`);
    context.log.warn({
      code: "overlay-two-versions",
      message: `${place}: two versions of ${name} end up in WEB-INF/lib: ${copies.join(", ")}`,
      location: place.location,
      fix: `Give the overlay "excludes": ["WEB-INF/lib/${name}-*.jar"], or align the versions.`,
    });
  }
}
