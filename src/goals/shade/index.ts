import { readFileSync } from "node:fs";
import { MANIFEST_PATH } from "../../formats/manifest.ts";
import type { Relocation } from "../../formats/relocator.ts";
import { dropMerger } from "../../mergers/drop.ts";
import { fatJarRules } from "../../mergers/fat-jar.ts";
import { includeMerger } from "../../mergers/include.ts";
import type { Layer, Merger } from "../../plan/plan.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { destinationOf, outputDirectory, register, setAside } from "./destinations.ts";
import { type Filter, filtersOf, readFilters } from "./filters.ts";
import { companionInputs, type Input, mainInputs, type Selection, selectArtifacts } from "./inputs.ts";
import { layerOf, sourceRewrite } from "./layers.ts";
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
  /** The inputs whose manifests each manifest transformer has seen. It keeps the first for all later jars. */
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

/** A manifest transformer starts from the first manifest among the inputs, whatever the filters say. */
async function firstManifest({ outputs }: GoalContext, inputs: readonly Input[]): Promise<Layer[]> {
  for (const layer of inputs.map(layerOf)) {
    const select = [{ includes: [MANIFEST_PATH] }];
    const list =
      layer.kind === "archive" ? outputs.listArchive(layer.path, select) : outputs.listFolder(layer.path, select);
    if ((await list).length > 0) return [{ ...layer, select }];
  }
  return [];
}

async function shadeJar(shading: Shading, variant: Variant, found: readonly Input[]): Promise<void> {
  const { context, relocations, transformers, manifestSources } = shading;
  const { settings, options } = context;
  const destination = destinationOf(context, variant);
  const original = await setAside(context, destination);
  const distinct = found.filter((input, index) => found.findIndex(({ file }) => file === input.file) === index);
  const inputs = distinct.map((input) =>
    original && input.file === destination.file ? { ...input, file: original } : input,
  );

  const manifest = transformers.manifestFor(variant);
  if (manifest) manifestSources.set(manifest, [...(manifestSources.get(manifest) ?? []), ...inputs]);
  const start = manifest ? await firstManifest(context, manifestSources.get(manifest) ?? []) : [];
  const rewrites = relocations.length > 0 && settings.flag("shadeSourcesContent", false, "shadeSourcesContent");
  const rewrite = rewrites ? sourceRewrite(relocations) : undefined;
  const layers = inputs.map((input): Layer => {
    const filters = filtersOf(shading.filters, input.identity);
    return { ...layerOf(input), select: filters.map((filter) => filter.selector), rewrite };
  });
  await context.outputs.write({
    output: destination.file,
    format: "zip",
    layers: [...start, ...layers],
    parents: "inputs",
    time: context.outputTime,
    ...fatJarRules({
      ownLayers: start.length + inputs.filter((input) => input.origin === "project").length,
      mergers: [...transformers.mergers, ...shading.pomMergers],
      relocations,
      manifest,
      smartMerge: options.smartMerge,
      mavenExact: options.mavenExact,
    }),
  });
  register(context, destination, variant);
}

const shade: Goal = {
  defaultPhase: "package",
  supported: `artifactSet shadedGroupFilter filters relocations transformers outputDirectory finalName shadedArtifactId
    shadedArtifactAttached shadedClassifierName outputFile createDependencyReducedPom keepDependenciesWithProvidedScope
    promoteTransitiveDependencies dependencyReducedPomLocation generateUniqueDependencyReducedPom useBaseVersion
    useDependencyReducedPomInJar createSourcesJar shadeSourcesContent shadeTestJar createTestSourcesJar minimizeJar
    entryPoints shaderHint skip extraJars extraArtifacts`.split(/\s+/),

  async run(context) {
    const { settings, log } = context;
    if (settings.flag("skip", false)) return log.debug("Shading is skipped");
    const shader = settings.text("shaderHint") ?? "default";
    if (shader !== "default") {
      const fix = "Remove <shaderHint>, or build this module with Maven.";
      throw settings.error(
        "shaderHint",
        `<shaderHint> selects the Java shader "${shader}", which jarsmith cannot run`,
        fix,
      );
    }
    const [filters, relocations, transformers] = [
      readFilters(settings),
      readRelocations(settings),
      readTransformers(context),
    ];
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
