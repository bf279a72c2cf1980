import { join } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { compileSelectors, type PathTest } from "../../formats/glob.ts";
import type { Outputs } from "../../plan/outputs.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { generatedRoot } from "../source-roots.ts";

/** The main or the test sources of a module, and where their classes go. */
export interface SourceSet {
  readonly isTest: boolean;
  readonly roots: readonly string[];
  readonly output: string;
  /** Where annotation processors write sources. */
  readonly generated: string;
  readonly release?: string;
  readonly source: string;
  readonly target: string;
}

export interface SourceFile {
  readonly file: string;
  /** Relative to its root. */
  readonly path: string;
  readonly time: number;
  /** Whether it is handed to javac. The others can still be found on the source path. */
  readonly selected: boolean;
}

function defaultLevel({ plugin }: GoalContext): string {
  if (isBefore(plugin, "3.8")) return "1.5";
  if (isBefore(plugin, "3.9")) return "1.6";
  return isBefore(plugin, "3.11") ? "1.7" : "1.8";
}

export function sourceSet(context: GoalContext, isTest: boolean): SourceSet {
  const { settings, project, plugin } = context;
  const { build } = project;
  const setting = (name: string): string | undefined => settings.text(name, `maven.compiler.${name}`);
  const level = (name: string, testName: string): string | undefined =>
    (isTest ? setting(testName) : undefined) ?? setting(name);
  const release = isBefore(plugin, "3.6") ? undefined : level("release", "testRelease");
  const ownRoots = settings.list("compileSourceRoots").map((root) => settings.resolvePath(root));
  const outputProperty = isTest || isBefore(plugin, "3.12") ? undefined : "maven.compiler.outputDirectory";
  let output = settings.path("outputDirectory", outputProperty);
  output ??= isTest ? build.testOutputDirectory : build.outputDirectory;
  if (!isTest && settings.flag("multiReleaseOutput", false)) {
    if (release === undefined) throw settings.error("multiReleaseOutput", "<multiReleaseOutput> needs a <release>");
    output = join(output, "META-INF/versions", release);
  }
  const usual = generatedRoot(project, isTest);
  const generated = isTest
    ? (settings.path("generatedTestSourcesDirectory") ?? usual)
    : (settings.path("generatedSourcesDirectory") ?? usual);
  const roots = ownRoots.length > 0 ? ownRoots : isTest ? build.testSourceRoots : build.sourceRoots;
  return {
    isTest,
    roots: [...new Set(roots)].filter((root) => root !== generated),
    output,
    generated,
    release,
    source: level("source", "testSource") ?? defaultLevel(context),
    target: level("target", "testTarget") ?? defaultLevel(context),
  };
}

/** The feature release that the classes are for: 8, 17. */
export function targetRelease({ release, target }: SourceSet): number {
  return Number.parseInt((release ?? target).replace(/^1\./, ""), 10);
}

/** Every file below `roots`. `selects` decides among the Java files. */
export async function filesBelow(outputs: Outputs, roots: readonly string[], selects: PathTest): Promise<SourceFile[]> {
  const sources: SourceFile[] = [];
  for (const root of roots.filter((folder) => outputs.exists(folder))) {
    for (const { path, time, isDirectory } of await outputs.listFolder(root, [DEFAULT_EXCLUDES])) {
      if (isDirectory) continue;
      sources.push({ file: join(root, path), path, time, selected: path.endsWith(".java") && selects(path) });
    }
  }
  return sources;
}

export function listSources({ settings, outputs }: GoalContext, set: SourceSet): Promise<SourceFile[]> {
  const includes = settings.list(set.isTest ? "testIncludes" : "includes");
  const excludes = settings.list(set.isTest ? "testExcludes" : "excludes");
  return filesBelow(outputs, set.roots, compileSelectors([{ includes, excludes }]));
}

/** Epoch milliseconds. */
export function newestSource(sources: readonly SourceFile[]): number {
  return sources.reduce((newest, { selected, time }) => (selected ? Math.max(newest, time) : newest), 0);
}
