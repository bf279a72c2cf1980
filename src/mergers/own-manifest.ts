import { MANIFEST_PATH, Manifest, parseManifest, writeManifest } from "../formats/manifest.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { locationOf } from "./inputs.ts";
import { type ManifestEdits, manifestMerger } from "./manifest.ts";

const CLASS_HEADERS = ["Main-Class", "Premain-Class", "Agent-Class", "Launcher-Agent-Class"];

export interface OwnManifestOptions {
  readonly edits: ManifestEdits;
  /** Whether the layer at this position may supply the manifest. */
  isOwn(layer: number): boolean;
  readonly carryMultiRelease: boolean;
  /** Sees the result, and may add to it. */
  finish?(manifest: Manifest): void;
}

/** Unlike Shade's, it never starts from a dependency's manifest, and the classes that it names follow relocation. */
export function ownManifestMerger({ edits, isOwn, carryMultiRelease, finish }: OwnManifestOptions): Merger {
  const shade = manifestMerger({ edits, carryMultiRelease });
  const empty: MergeInput = { path: MANIFEST_PATH, content: writeManifest(new Manifest()), source: "", layer: 0 };
  return {
    ...shade,
    merge(inputs, context) {
      const own = inputs.find(({ layer }) => isOwn(layer)) ?? empty;
      return shade.merge([own, ...inputs], context).map(({ path, content }) => {
        const manifest = parseManifest(content, locationOf(own));
        for (const header of CLASS_HEADERS) {
          const name = manifest.main.get(header)?.trim();
          if (name) manifest.main.set(header, context.relocator.className(name));
        }
        finish?.(manifest);
        return { path, content: writeManifest(manifest) };
      });
    },
  };
}
