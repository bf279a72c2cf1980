import { delimiter, join, posix } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { compileSelectors, matchWildcards } from "../../formats/glob.ts";
import { javaRegExp } from "../../formats/java-regexp.ts";
import { isFolder } from "../../fs/files.ts";
import type { Layer } from "../../plan/plan.ts";
import { defaultManifest } from "../archive/default-manifest.ts";
import { planArchive } from "../archive/index.ts";
import { outputTime } from "../archive/output-time.ts";
import { artifactFile, attachArtifact } from "../artifacts.ts";
import { filesBelow, newestSource, type SourceFile } from "../compiler/source-set.ts";
import { resolveListed } from "../dependency-list.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { jdkTool, quoteArgument, requireJdk } from "../jdk-tools.ts";
import { classPathOf, moduleOfSource, splitPath } from "../module-path.ts";
import { isBefore } from "../plugin-version.ts";
import { addDeclaredRoots, sourceRoots } from "../source-roots.ts";
import { javadocOptions, OPTION_SETTINGS, pathList, usesStandardOptions } from "./options.ts";
import { writePages } from "./pages.ts";

const SUPPORTED = `additionalDependencies additionalJOption additionalJOptions archive attach classifier
  defaultManifestFile destDir detectLinks excludePackageNames failOnError failOnWarnings finalName
  includeDependencySources jarOutputDirectory javadocDirectory javadocExecutable jdkToolchain legacyMode maxmemory
  minmemory outputDirectory outputTimestamp skip skippedModules sourceFileExcludes sourceFileIncludes sourcepath
  subpackages testClassifier testJavadocDirectory useDefaultManifestFile`.split(/\s+/);

const HARMLESS = `aggregate applyJavadocSecurityFix debug dependencyLinks dependencySourceExcludes
  dependencySourceIncludes description detectJavaApiLink detectOfflineLinks disableNoFonts forceRootLocale
  includeTransitiveDependencySources isOffline javaApiLinks javadocOptionsDir javadocVersion name notimestamp old quiet
  reportOutputDirectory reportTestOutputDirectory sourceDependencyCacheDir staleDataPath stylesheet testDescription
  testName validateLinks verbose`.split(/\s+/);

const WAY_OUT = "To go on without the javadoc, add -Dmaven.javadoc.skip.";

function skips({ settings, project }: GoalContext): boolean {
  const skipped = settings.list("skippedModules", "maven.javadoc.skippedModules");
  return (
    settings.flag("skip", false, "maven.javadoc.skip") ||
    ["pom", "ear"].includes(project.packaging) ||
    skipped.some((pattern) => javaRegExp(pattern, { whole: true }).test(project.artifactId))
  );
}

function checkSources(context: GoalContext): void {
  const name = "includeDependencySources";
  if (skips(context) || !context.settings.flag(name, false)) return;
  throw context.settings.unsupported(name, `jarsmith does not support <${name}>`, WAY_OUT);
}

function selectsSource({ settings }: GoalContext): (path: string) => boolean {
  const packages = (name: string): string[] =>
    settings
      .text(name, name)
      ?.split(/[,:;\s]+/)
      .filter(Boolean) ?? [];
  const [wanted, unwanted] = [packages("subpackages"), packages("excludePackageNames")];
  const selects = compileSelectors([
    { includes: settings.list("sourceFileIncludes"), excludes: settings.list("sourceFileExcludes") },
  ]);
  return (path) => {
    if (!selects(path) || /(^|\/)(doc-files|snippet-files)\//.test(path)) return false;
    if (path === "module-info.java") return !settings.flag("legacyMode", false, "legacyMode");
    const name = posix.dirname(path).replaceAll("/", ".");
    if (unwanted.some((pattern) => matchWildcards(pattern, name))) return false;
    return wanted.length === 0 || wanted.some((root) => `${name}.`.startsWith(`${root}.`));
  };
}

/** The options that tell javadoc where the sources and the classes that they use are. */
async function pathOptions(
  context: GoalContext,
  isTest: boolean,
  roots: readonly string[],
  sources: readonly SourceFile[],
): Promise<string[]> {
  const { project, settings, outputs } = context;
  const { outputDirectory, testOutputDirectory } = project.build;
  const libraries = [
    ...(await classPathOf(context, isTest ? "test" : "compile")),
    ...(await resolveListed(context, settings.blocks("additionalDependencies"))),
  ];
  const descriptor = sources.find(({ path }) => path === "module-info.java");
  const classes = isTest ? [outputDirectory, testOutputDirectory] : [outputDirectory];
  const { classPath, modulePath } = descriptor?.selected
    ? await splitPath(outputs, moduleOfSource(descriptor.file), isTest ? [outputDirectory, ...libraries] : libraries)
    : { classPath: [...classes, ...libraries], modulePath: [] };
  // A descriptor that is left out must not be found on the source path either.
  const sourcePath = descriptor && !descriptor.selected ? [] : roots;
  const lists = { "-classpath": classPath, "--module-path": modulePath, "-sourcepath": sourcePath };
  return Object.entries(lists).flatMap(([name, list]) => (list.length > 0 ? [name, list.join(delimiter)] : []));
}

function ownProgram({ settings }: GoalContext): string | undefined {
  const path = settings.path("javadocExecutable", "javadocExecutable");
  return path && isFolder(path) ? join(path, "javadoc") : path;
}

async function writeJavadoc(context: GoalContext, isTest: boolean): Promise<void> {
  const { settings, project, outputs, plugin } = context;
  if (skips(context)) return;
  checkSources(context);
  await addDeclaredRoots(context, isTest);
  const ownRoots = pathList(settings, "sourcepath");
  const roots = ownRoots.length > 0 ? ownRoots : sourceRoots(context, project, isTest);
  const sources = await filesBelow(outputs, roots, selectsSource(context));
  const files = sources.filter(({ selected }) => selected).map(({ file }) => file);
  if (files.length === 0) return;

  const jdk = await requireJdk(context, "javadoc", "pass -Dmaven.javadoc.skip");
  const resources =
    settings.path(isTest ? "testJavadocDirectory" : "javadocDirectory") ??
    settings.resolvePath(`src/${isTest ? "test" : "main"}/javadoc`);
  const time = outputTime(context) ?? Math.max(project.time, newestSource(sources));
  const pages = join(
    context.stateDirectory,
    `${isTest ? "test-javadoc" : "javadoc"}-${encodeURIComponent(context.executionId)}`,
  );
  const paths = await pathOptions(context, isTest, [...roots, resources].filter(isFolder), sources);
  const lines = [
    ...(await javadocOptions(context, { isTest, resources, time, jdkMajor: jdk.major })),
    ...[...paths, ...(usesStandardOptions(context) ? ["-d", pages] : []), ...files].map(quoteArgument),
  ];
  const program = ownProgram(context) ?? jdkTool(jdk, "javadoc");
  await writePages(context, { program, jdkVersion: jdk.runtimeVersion ?? jdk.version, lines, pages, time });

  const extras = [{ includes: ["**/doc-files/**", "resources/**"] }, DEFAULT_EXCLUDES];
  const layers: Layer[] = [
    { kind: "folder", path: pages, directories: false },
    { kind: "folder", path: resources, select: extras, directories: false },
  ];
  const site = join(isBefore(plugin, "3.10") ? "" : "reports", isTest ? "testapidocs" : "apidocs");
  const folder = settings.path("destDir", "destDir") ?? settings.path("outputDirectory");
  await outputs.write({ output: folder ?? join(project.build.directory, site), format: "directory", layers });
  const classifier = isTest
    ? (settings.text("testClassifier", "maven.javadoc.testClassifier") ?? "test-javadoc")
    : (settings.text("classifier", "maven.javadoc.classifier") ?? "javadoc");
  const directory = settings.path("jarOutputDirectory") ?? project.build.directory;
  const output = artifactFile(directory, settings.text("finalName") ?? project.build.finalName, classifier, "jar");
  const manifestFile = defaultManifest(context, "useDefaultManifestFile");
  const descriptor = settings.block("archive").flag("addMavenDescriptor", false);
  await outputs.write(await planArchive(context, { output, layers, manifestFile, descriptor }));
  if (settings.flag("attach", true, "attach")) attachArtifact(project, output, "javadoc", classifier);
}

function goal(isTest: boolean): Goal {
  return {
    defaultPhase: "package",
    supported: [...SUPPORTED, ...OPTION_SETTINGS],
    harmless: HARMLESS,
    lacking: {
      bootclasspathArtifacts: `Name the jars in <bootclasspath> instead. ${WAY_OUT}`,
      resourcesArtifacts: `Put the files in src/main/javadoc/resources instead. ${WAY_OUT}`,
    },
    // Only Maven links to other sites, and the javadoc tool takes the same time under both.
    prefersMaven: true,
    check: checkSources,
    needsTests: (context) => isTest && !skips(context),
    run: (context) => writeJavadoc(context, isTest),
  };
}

export const goals: Goals = { jar: goal(false), "test-jar": goal(true) };
