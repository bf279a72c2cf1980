import type { Relocation } from "../formats/relocator.ts";
import type { MergeInput, Merger, Plan } from "../plan/plan.ts";
import { jarDescriptorsMerger, moduleDescriptorsMerger, signaturesMerger } from "./foreign-files.ts";
import { kotlinModulesMerger } from "./kotlin-modules.ts";
import { notingMovedMainClass } from "./main-class.ts";
import { type ManifestEdits, manifestMerger } from "./manifest.ts";
import { nettyNativesMerger } from "./netty-natives.ts";
import { registrationsMerger } from "./registrations.ts";

export interface FatJarOptions {
  /** How many layers at the start of the plan are the project's own, rather than dependencies. Default 0. */
  readonly ownLayers?: number;
  /** The user's mergers. They choose before the built-in ones, the manifest's excepted. */
  readonly mergers?: readonly Merger[];
  readonly relocations?: readonly Relocation[];
  /** Changes to the first manifest among the layers. With them there is always a manifest. */
  readonly manifest?: ManifestEdits;
  /** Manifests that their layers' selectors leave out, and that count nonetheless for `manifest` and for C2. */
  readonly unselectedManifests?: readonly MergeInput[];
  readonly smartMerge?: boolean;
  readonly mavenExact?: boolean;
  /**
   * False where jars are only unpacked into one, as in an assembly: the manifest, `INDEX.LIST` and module
   * descriptors are then left alone.
   */
  readonly shading?: boolean;
}

export type FatJarRules = Required<Pick<Plan, "mergers" | "relocations" | "warnOfOverlaps" | "mavenExact">>;

/** What makes a plan a fat jar: `{ output, format: "zip", layers, ...fatJarRules(options) }`. */
export function fatJarRules(options: FatJarOptions = {}): FatJarRules {
  const { ownLayers = 0, relocations = [], manifest, smartMerge, mavenExact = false, shading = true } = options;
  const carryMultiRelease = shading && !mavenExact;
  const mergers = [...(options.mergers ?? []), registrationsMerger({ smartMerge, mavenExact })];
  const manifests = notingMovedMainClass(
    manifestMerger({ edits: manifest, carryMultiRelease, unselected: options.unselectedManifests }),
  );
  if (manifest) mergers.unshift(manifests);
  else if (carryMultiRelease) mergers.push(manifests);
  if (!mavenExact) {
    mergers.push(signaturesMerger(ownLayers));
    if (shading) mergers.push(moduleDescriptorsMerger(ownLayers));
    if (relocations.length > 0) mergers.push(kotlinModulesMerger(), nettyNativesMerger());
  }
  if (shading) mergers.unshift(jarDescriptorsMerger());
  return { mergers, relocations, warnOfOverlaps: true, mavenExact };
}
