// From one archive's configuration to its plans.

import { decodeText } from "../formats/encodings.ts";
import { compileSelectors, type Selector } from "../formats/glob.ts";
import { MANIFEST_PATH } from "../formats/manifest.ts";
import type { Relocation } from "../formats/relocator.ts";
import { fatJarRules } from "../mergers/fat-jar.ts";
import { sourceRewrite } from "../mergers/source-text.ts";
import type { Layer, Merger, Plan } from "../plan/plan.ts";
import type { TextFilter } from "../plan/text-filter.ts";
import type { ConfigContext } from "./context.ts";
import { matchesAny } from "./dependency-patterns.ts";
import { environmentValues } from "./environments.ts";
import { type Found, findInputs, type Role, readNamedFile } from "./find-inputs.ts";
import { type LayerSettings, layerOf, modeOf } from "./layers.ts";
import { warnOfTakenNames } from "./library-names.ts";
import { configuredManifest, type ManifestBlock } from "./manifest.ts";
import { configuredMergers } from "./mergers.ts";
import { warnOfOverlayVersions } from "./overlay-versions.ts";
import type { Place } from "./place.ts";
import { relocationsOf } from "./relocations.ts";
import { layoutOf, type Target } from "./targets.ts";
import type { ArchiveConfig } from "./types.ts";

const DEFAULT_SCRIPT = '#!/bin/sh\nexec "${JAVA_HOME:+$JAVA_HOME/bin/}java" $JAVA_OPTS -jar "$0" "$@"\n';

export interface ArchivePlan {
  readonly plan: Plan;
  readonly target: Target;
  /** Known once the plan is written. */
  mainClass(): string | undefined;
}

interface Part {
  readonly found: Found;
  readonly layer: Layer;
}

/** A shell starts no script that has a byte order mark or CRLF. */
function launchScript({ launchScript: script }: ArchiveConfig, place: Place): Uint8Array | undefined {
  if (typeof script !== "string") return script ? Buffer.from(DEFAULT_SCRIPT) : undefined;
  const text = decodeText(readNamedFile(script, place.at("launchScript")));
  return Buffer.from(`${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`);
}

async function findAll(context: ConfigContext, archive: ArchiveConfig, place: Place): Promise<Found[]> {
  const { includes = [], excludes } = archive.dependencyFilter ?? {};
  const at = place.at("dependencyFilter");
  const passes = (found: Found): boolean =>
    found.role !== "dependencies" ||
    !("info" in found) ||
    ((includes.length === 0 || matchesAny(includes, found.info, at.at("includes"))) &&
      !matchesAny(excludes, found.info, at.at("excludes")));
  const lists: Found[][] = [];
  for (const role of ["inputs", "dependencies", "overlays"] as const)
    lists.push(await findInputs(context, archive[role], role, place.at(role)));
  return lists.flat().filter(passes);
}

/** What `minimize` may drop of a dependency. */
function pruning({ minimize }: ArchiveConfig, found: Found, place: Place): { keep: string[] } | undefined {
  if (!minimize || found.role !== "dependencies" || !("info" in found)) return undefined;
  const { keep = [], keepDependencies } = minimize === true ? {} : minimize;
  if (matchesAny(keepDependencies, found.info, place.at("minimize", "keepDependencies"))) return undefined;
  const paths = keep.map((pattern) => pattern.replace(/\.class$/, "").replaceAll(".", "/"));
  return { keep: paths.flatMap((path) => (path.endsWith("**") ? [path] : [`${path}.class`, `${path}$*.class`])) };
}

function partsOf(found: readonly Found[], settings: LayerSettings): Part[] {
  return found.flatMap((item) => {
    const layer = layerOf(item, settings);
    return layer ? [{ found: item, layer }] : [];
  });
}

/** A jar must not lose its manifest by an oversight. */
function outputSelectors(archive: ArchiveConfig, place: Place): Selector[] {
  const { includes = [], excludes = [] } = archive;
  if (includes.length + excludes.length === 0) return [];
  const asksForManifest = archive.mainClass || archive.manifest;
  const hasManifest = asksForManifest || layoutOf(archive) !== "plain";
  const selectors = [
    { includes: hasManifest && includes.length > 0 ? [...includes, MANIFEST_PATH] : includes, excludes },
  ];
  if (place.errorContext(() => compileSelectors(selectors))(MANIFEST_PATH) || !asksForManifest) return selectors;
  throw place.at("excludes").error("this leaves out the manifest", "Narrow the glob, or give it to single inputs.");
}

function manifestBlocks(archive: ArchiveConfig, place: Place, environment: string | undefined): ManifestBlock[] {
  const blocks: ManifestBlock[] = [[archive.manifest, place.at("manifest")]];
  if (archive.mainClass) blocks.push([{ entries: { "Main-Class": archive.mainClass } }, place.at("mainClass")]);
  if (environment === undefined) return blocks;
  const at = place.at("environments", environment);
  const own = archive.environments?.[environment]?.manifest;
  return [...blocks, [{ entries: { Environment: environment } }, at], [own, at.at("manifest")]];
}

/** A file of an environment takes the place of the archive's own, even where a merger would join the two. */
function overridable(merger: Merger, overrides: number, inputs: number): Merger {
  return {
    ...merger,
    merge(all, context) {
      const replaced = new Set(all.filter(({ layer }) => layer < overrides).map(({ path }) => path));
      const stays = all.filter(({ layer, path }) => layer < overrides || layer >= inputs || !replaced.has(path));
      return merger.merge(stays, context);
    },
  };
}

/** What the plans of one archive have in common. */
interface Shared {
  readonly settings: LayerSettings;
  readonly place: Place;
  readonly relocations: readonly Relocation[];
  readonly mergers: readonly Merger[];
  readonly fields: Partial<Plan>;
}

/** `overrides` are an environment's own files. */
function planOf(shared: Shared, target: Target, overrides: readonly Part[], rest: readonly Part[]): ArchivePlan {
  const { settings, place, relocations } = shared;
  const { archive, layout } = settings;
  const { smartMerge = true, mavenExact = false, duplicates = layout === "jar" ? "warn" : "first" } = archive;
  const parts = [...overrides, ...rest];
  const ownCount = parts.filter(({ found }) => found.role === "inputs").length;
  // A jar of nothing but the project's own files keeps its module descriptor.
  const repacks = rest.some(
    ({ found, layer }) => layer.kind === "archive" || (found.role === "dependencies" && layer.kind === "folder"),
  );

  let mainClass: string | undefined;
  const manifest = configuredManifest(manifestBlocks(archive, place, target.environment), {
    // Among the inputs, a jar that is not the first is a library.
    isOwn: (layer) => layer < ownCount && (layer <= overrides.length || parts[layer]?.layer.kind !== "archive"),
    carryMultiRelease: layout === "jar" && !mavenExact,
    finish: ({ main }) => {
      mainClass = layout === "jar" ? main.get("Main-Class") : undefined;
    },
  });
  const environment = archive.environments?.[target.environment ?? ""];
  const hasManifest = layout !== "plain" || archive.manifest || archive.mainClass || environment?.manifest;
  const rules = fatJarRules({
    ownLayers: repacks ? 0 : parts.length,
    mergers: hasManifest ? [manifest, ...shared.mergers] : shared.mergers,
    relocations,
    smartMerge,
    mavenExact,
    shading: layout === "jar" && repacks,
  });
  // An environment's files are meant to shadow, and the base archive shows all other overlaps.
  const isBase = target.environment === undefined;
  const plan: Plan = {
    ...shared.fields,
    ...rules,
    output: target.file,
    format: target.format,
    layers: parts.map(({ found, layer }) =>
      layer.kind === "archive" || layer.kind === "folder" ? { ...layer, prune: pruning(archive, found, place) } : layer,
    ),
    mergers: rules.mergers.map((merger) => overridable(merger, overrides.length, ownCount)),
    warnOfOverlaps: isBase && duplicates === "warn",
    failOnConflicts: isBase && duplicates === "fail",
  };
  return { plan, target, mainClass: () => mainClass };
}

function planFields(context: ConfigContext, archive: ArchiveConfig, place: Place): Partial<Plan> {
  const { minimize, mainClass = [] } = archive;
  const entryPoints = [(typeof minimize === "object" && minimize.entryPoints) || [], mainClass].flat();
  return {
    select: outputSelectors(archive, place),
    directoryMode: modeOf(archive.directoryMode),
    compress: archive.compress,
    preamble: launchScript(archive, place),
    time: context.time,
    owner: archive.owner,
    minimize: minimize ? { entryPoints } : undefined,
  };
}

/** One plan for each of `targets`. */
export async function archivePlans(
  context: ConfigContext,
  archive: ArchiveConfig,
  place: Place,
  targets: readonly Target[],
): Promise<ArchivePlan[]> {
  const found = await findAll(context, archive, place);
  const settings: LayerSettings = { archive, layout: layoutOf(archive), unwritten: [...context.unwritten] };
  const unfiltered = partsOf(found, settings);
  const layersIn = (...roles: Role[]): Layer[] =>
    unfiltered.filter(({ found }) => roles.includes(found.role)).map(({ layer }) => layer);
  if (settings.layout === "war" && archive.overlays) {
    await warnOfOverlayVersions(context, archive, layersIn("inputs", "dependencies", "overlays"), place.at("overlays"));
  }
  if (archive.duplicates === undefined && settings.layout !== "jar") {
    warnOfTakenNames(layersIn("dependencies"), context.log, place.at("dependencies"));
  }
  const classes = { own: layersIn("inputs"), dependencies: layersIn("dependencies") };
  const relocations = await relocationsOf(archive, place, context.outputs, classes);
  const rewrite = archive.relocateSources ? sourceRewrite(relocations) : undefined;
  const filterFor = environmentValues(context, archive, place);
  const mergers = configuredMergers(archive, place);
  const shared = { settings, place, relocations, mergers, fields: planFields(context, archive, place) };

  const plans: ArchivePlan[] = [];
  for (const target of targets) {
    const { environment: name = "" } = target;
    const at = place.at("environments", name, "inputs");
    const own = await findInputs(context, archive.environments?.[name]?.inputs, "inputs", at);
    const complete = { ...settings, rewrite, filter: (): TextFilter => filterFor(target.environment) };
    plans.push(planOf(shared, target, partsOf(own, complete), partsOf(found, complete)));
  }
  return plans;
}
