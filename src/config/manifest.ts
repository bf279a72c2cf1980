import { Attributes, Manifest } from "../formats/manifest.ts";
import { type OwnManifestOptions, ownManifestMerger } from "../mergers/own-manifest.ts";
import type { Merger } from "../plan/plan.ts";
import type { Place } from "./place.ts";
import type { ManifestConfig } from "./types.ts";

/** A `manifest` block and where it stands. */
export type ManifestBlock = readonly [config: ManifestConfig | undefined, place: Place];

/** Applies the blocks in order. */
export function configuredManifest(
  blocks: readonly ManifestBlock[],
  options: Omit<OwnManifestOptions, "edits">,
): Merger {
  const entries = new Map<string, string | undefined>();
  const sections = new Manifest();
  for (const [config = {}, place] of blocks) {
    for (const [name, value] of Object.entries(config.entries ?? {})) {
      place.at("entries", name).errorContext(() => new Attributes().set(name, String(value)));
      entries.set(name, value === null ? undefined : String(value));
    }
    for (const [section, headers] of Object.entries(config.sections ?? {})) {
      for (const [name, value] of Object.entries(headers))
        place.at("sections", section, name).errorContext(() => sections.section(section).set(name, String(value)));
    }
  }
  const relocatedHeaders = blocks.flatMap(([config]) => config?.relocatedHeaders ?? []);
  return ownManifestMerger({
    ...options,
    edits: { entries, relocatedHeaders },
    finish(manifest) {
      manifest.merge(sections);
      options.finish?.(manifest);
    },
  });
}
