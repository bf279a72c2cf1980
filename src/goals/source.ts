import { basename, posix } from "node:path";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import type { Project } from "../maven/project.ts";
import type { Layer } from "../plan/plan.ts";
import { defaultManifest } from "./archive/default-manifest.ts";
import { planArchive } from "./archive/index.ts";
import { artifactFile, attachArtifact } from "./artifacts.ts";
import type { Goal, GoalContext, Goals } from "./goal.ts";
import { isBefore } from "./plugin-version.ts";
import { addDeclaredRoots, sourceRoots } from "./source-roots.ts";

const SUPPORTED = `archive attach classifier defaultManifestFile excludeResources excludes finalName includePom includes
  outputDirectory outputTimestamp skipSource useDefaultManifestFile`.split(/\s+/);

/** The resources that maven-remote-resources-plugin generates: licence texts, which every jar should carry. */
const SHARED_RESOURCES = "maven-shared-archive-resources";

/** The `-D` name of a setting. It gained its `maven.` in version 3.0. */
function property({ plugin }: GoalContext, name: string): string {
  if (!isBefore(plugin, "3.0")) return `maven.source.${name}`;
  return name === "attach" ? name : `source.${name}`;
}

function skips(context: GoalContext): boolean {
  return context.settings.flag("skipSource", false, property(context, "skip"));
}

function sourceLayers(context: GoalContext, project: Project, isTest: boolean): Layer[] {
  const { settings } = context;
  const flag = (name: string, fallback: boolean): boolean => settings.flag(name, fallback, property(context, name));
  const folder = (
    path: string,
    includes: readonly string[] = [],
    excludes: readonly string[] = [],
    into?: string,
  ): Layer => {
    const own = {
      includes: [...settings.list("includes"), ...includes],
      excludes: [...settings.list("excludes"), ...excludes],
    };
    return { kind: "folder", path, into, select: [own, DEFAULT_EXCLUDES] };
  };
  const { build } = project;
  const layers = sourceRoots(context, project, isTest).map((root) => folder(root));
  if (flag("includePom", false))
    layers.unshift({ kind: "file", path: project.pomFile, name: basename(project.pomFile) });
  const resources = flag("excludeResources", false) ? [] : isTest ? build.testResources : build.resources;
  for (const { directory, includes, excludes, targetPath } of resources) {
    layers.push(folder(directory, includes, excludes, insideArchive(targetPath)));
  }
  return layers;
}

/** A `targetPath` that leads out of the classes folder has no place in a jar, so its files go to the root. */
function insideArchive(targetPath: string | undefined): string | undefined {
  const path = posix
    .normalize((targetPath ?? "").trim().replaceAll("\\", "/"))
    .replace(/^(\/|\.\.\/|\.\.?$)+|\/$/g, "");
  return path === "" || path === "." ? undefined : path;
}

async function hasContent({ outputs }: GoalContext, layers: readonly Layer[]): Promise<boolean> {
  for (const layer of layers) {
    if (layer.kind !== "folder" || (await outputs.listFolder(layer.path, layer.select)).length > 0) return true;
  }
  return false;
}

async function writeSources(context: GoalContext, projects: readonly Project[], isTest: boolean): Promise<void> {
  const { settings, project, outputs } = context;
  if (skips(context)) return;
  const layers = projects.flatMap((module) => sourceLayers(context, module, isTest));
  const shared = project.build.resources.find(({ directory }) => directory.endsWith(SHARED_RESOURCES));
  if (shared) layers.unshift({ kind: "folder", path: shared.directory, select: [DEFAULT_EXCLUDES] });
  const forced = settings.flag("forceCreation", false, property(context, "forceCreation"));
  if (!forced && !(await hasContent(context, layers))) return;
  const classifier = isTest
    ? (settings.text("classifier", "maven.source.test.classifier") ?? "test-sources")
    : (settings.text("classifier", "maven.source.classifier") ?? "sources");
  const directory = settings.path("outputDirectory") ?? project.build.directory;
  const output = artifactFile(directory, settings.text("finalName") ?? project.build.finalName, classifier, "jar");
  const manifestFile = defaultManifest(context, property(context, "useDefaultManifestFile"));
  const descriptor = !isBefore(context.plugin, "3.2");
  await outputs.write(await planArchive(context, { output, layers, manifestFile, descriptor }));
  if (settings.flag("attach", true, property(context, "attach")))
    attachArtifact(project, output, "java-source", classifier);
}

function goal(run: Goal["run"]): Goal {
  // Maven's archiver applies the default excludes whatever <useDefaultExcludes> says.
  return { defaultPhase: "package", supported: [...SUPPORTED, "forceCreation"], harmless: ["useDefaultExcludes"], run };
}

function ownSources(isTest: boolean, forks: boolean): Goal {
  const run = async (context: GoalContext): Promise<void> => {
    if (context.project.packaging === "pom") return;
    if (forks) await addDeclaredRoots(context, isTest);
    await writeSources(context, [context.project], isTest);
  };
  // Test sources are complete only once their generators and annotation processors have run.
  return { ...goal(run), needsTests: (context) => isTest && !skips(context) };
}

const FORKED_PHASE = "generate-sources";

export const goals: Goals = {
  jar: { ...ownSources(false, true), forkedPhase: FORKED_PHASE },
  "jar-no-fork": ownSources(false, false),
  "test-jar": { ...ownSources(true, true), forkedPhase: FORKED_PHASE },
  "test-jar-no-fork": ownSources(true, false),
  aggregate: goal(async (context) => {
    if (context.project.packaging === "pom") await writeSources(context, context.session.projects, false);
  }),
};
