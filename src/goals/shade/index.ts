import { readFileSync } from "node:fs";
import { compileSelectors } from "../../formats/glob.ts";
import type { Relocation } from "../../formats/relocator.ts";
import { dropMerger } from "../../mergers/drop.ts";
import { fatJarRules } from "../../mergers/fat-jar.ts";
import { includeMerger } from "../../mergers/include.ts";
import { sourceRewrite } from "../../mergers/source-text.ts";
import type { Layer, Merger } from "../../plan/plan.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { destinationOf, outputDirectory, register, setAside } from "./destinations.ts";
import { type Filter, filtersOf, readFilters } from "./filters.ts";
import { companionInputs, type Input, mainInputs, type Selection, selectArtifacts } from "./inputs.ts";
import { layerOf } from "./layers.ts";
import { filteredManifests, rememberedManifest } from "./manifests.ts";
import { knownEntryPoints, unbundledLayers } from "./minimize.ts";
import { readRelocations } from "./relocations.ts";
import { readTransformers, type Transformers } from "./transformers.ts";
import { MAIN, VARIANTS, type Variant } from "./variants.ts";

/** What the jars of one execution have in common. */
interface Shading {
  readonly context: GoalContext;
  readonly filters: readonly Filter[];
  readonly relocations: readonly Relocation[];
  readonly transformers: Transformers;
  readonly pomMergers: readonly Merger[];
  /** The inputs that each manifest transformer has seen. */
  readonly manifestSources: Map<object, readonly Input[]>;
}

/** Writes the dependency-reduced POM, and returns the mergers that put it into the jar. */
async function reducePom(context: GoalContext, selection: Selection): Promise<Merger[]> {
  const { settings, project } = context;
  if (!settings.flag("createDependencyReducedPom", true)) return [];
  const { writeReducedPom } = await import("./reduced-pom.ts");
  const file = await writeReducedPom(context, [...selection.extraArtifacts, ...selection.dependencies]);
  if (!settings.flag("useDependencyReducedPomInJar", false)) return [];
  const path = `META-INF/maven/${project.groupId}/${project.artifactId}/pom.xml`;
  return [file ? includeMerger(path, readFileSync(file)) : dropMerger([path])];
}

async function shadeJar(shading: Shading, variant: Variant, found: readonly Input[]): Promise<void> {
  const { context, relocations, transformers, manifestSources } = shading;
  const { settings, options, outputs } = context;
  const destination = destinationOf(context, variant);
  const original = await setAside(context, destination);
  const files = new Set<string>();
  const distinct = found.filter(({ file }) => !files.has(file) && files.add(file));
  const inputs = distinct.map((input) =>
    original && input.file === destination.file ? { ...input, file: original } : input,
  );

  const manifest = transformers.manifestFor(variant);
  const earlier = (manifest && manifestSources.get(manifest)) ?? [];
  if (manifest) manifestSources.set(manifest, [...earlier, ...inputs]);
  const unselectedManifests = [
    ...(await rememberedManifest(outputs, earlier)),
    ...(await filteredManifests(outputs, inputs, shading.filters)),
  ];
  const rewrites = variant.type === "java-source" && settings.flag("shadeSourcesContent", false, "shadeSourcesContent");
  const rewrite = rewrites ? sourceRewrite(relocations) : undefined;
  const minimizes = variant === MAIN && settings.flag("minimizeJar", false);
  const entryPoints = minimizes ? await knownEntryPoints(context, inputs) : [];
  const layers = inputs.map((input): Layer => {
    const filters = filtersOf(shading.filters, input.identity);
    const isRoot = input.origin === "extra" || (input.origin === "project" && entryPoints.length === 0);
    const prune = minimizes && !isRoot ? { keep: filters.flatMap((filter) => filter.includes) } : undefined;
    return { ...layerOf(input), select: filters.map((filter) => filter.selector), rewrite, prune };
  });
  if (minimizes) layers.push(...(await unbundledLayers(context, inputs)));
  await outputs.write({
    output: destination.file,
    format: "zip",
    layers,
    parents: "inputs",
    keepsInputNames: true,
    time: context.outputTime,
    minimize: minimizes ? { entryPoints } : undefined,
    ...fatJarRules({
      ownLayers: inputs.filter((input) => input.origin === "project").length,
      mergers: [...transformers.mergers, ...shading.pomMergers],
      relocations,
      manifest,
      unselectedManifests,
      smartMerge: options.smartMerge,
      mavenExact: options.mavenExact,
    }),
  });
  register(context, destination, variant);
}

function readRules(context: GoalContext): Pick<Shading, "filters" | "relocations" | "transformers"> {
  const { settings } = context;
  const shader = settings.text("shaderHint") ?? "default";
  if (shader !== "default") {
    const message = `<shaderHint> selects the Java shader "${shader}", which jarsmith cannot run`;
    throw settings.unsupported("shaderHint", message, "Remove <shaderHint>.");
  }
  const filters = readFilters(settings);
  // An expression that jarsmith cannot run must be declined before the original jar is moved.
  compileSelectors(filters.map(({ selector }) => selector));
  return { filters, relocations: readRelocations(settings), transformers: readTransformers(context) };
}

const shade: Goal = {
  defaultPhase: "package",
  supported: `artifactSet shadedGroupFilter filters relocations transformers outputDirectory finalName shadedArtifactId
    shadedArtifactAttached shadedClassifierName outputFile createDependencyReducedPom keepDependenciesWithProvidedScope
    promoteTransitiveDependencies dependencyReducedPomLocation generateUniqueDependencyReducedPom useBaseVersion
    useDependencyReducedPomInJar createSourcesJar shadeSourcesContent shadeTestJar createTestSourcesJar minimizeJar
    entryPoints shaderHint skip extraJars extraArtifacts`.split(/\s+/),

  check(context) {
    if (!context.settings.flag("skip", false)) readRules(context);
  },

  async run(context) {
    const { settings, log } = context;
    if (settings.flag("skip", false)) return log.debug("Shading is skipped");
    const { filters, relocations, transformers } = readRules(context);
    const selection = await selectArtifacts(context);
    const main = mainInputs(context, selection);
    const pomMergers = await reducePom(context, selection);
    const shading = { context, filters, relocations, transformers, pomMergers, manifestSources: new Map() };
    for (const variant of VARIANTS.filter(({ setting }) => !setting || settings.flag(setting, false))) {
      const inputs =
        variant === MAIN ? main : await companionInputs(context, selection, variant, outputDirectory(context));
      await shadeJar(shading, variant, inputs);
    }
  },
};

export const goals: Goals = { shade };
