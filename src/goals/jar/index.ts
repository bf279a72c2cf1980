import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import type { Selector } from "../../formats/glob.ts";
import type { Layer } from "../../plan/plan.ts";
import { defaultManifest } from "../archive/default-manifest.ts";
import { planArchive } from "../archive/index.ts";
import { archiveManifest } from "../archive/manifest.ts";
import { artifactFile, attachArtifact, setMainArtifact } from "../artifacts.ts";
import type { GoalContext, Goals } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { moduleLayers } from "./modular.ts";

const SUPPORTED = `addDefaultExcludes archive attach classifier defaultManifestFile detectMultiReleaseJar excludes
  finalName includes jarName outputDirectory outputTimestamp skipIfEmpty useDefaultManifestFile`.split(/\s+/);

const PACKAGE_HTML = ["**/package.html"];
const GIT_IGNORE: Selector = { excludes: ["**/.gitignore"] };
const GIT_FILES: Selector = { excludes: ["**/.gitignore", "**/.gitattributes"] };

function selectors({ settings, plugin }: GoalContext): Selector[] {
  const excludes = settings.list("excludes");
  const own = { includes: settings.list("includes"), excludes: excludes.length > 0 ? excludes : PACKAGE_HTML };
  if (!isBefore(plugin, "3.4") && !settings.flag("addDefaultExcludes", true)) return [own];
  // Whether Git's own files are default excludes depends on the plugin's version.
  if (!isBefore(plugin, "3.0") && isBefore(plugin, "3.3")) return [own, DEFAULT_EXCLUDES, GIT_FILES];
  if (!isBefore(plugin, "3.4")) return [own, DEFAULT_EXCLUDES, GIT_IGNORE];
  return [own, DEFAULT_EXCLUDES];
}

function register(context: GoalContext, file: string, type: string, classifier: string | undefined): void {
  const { project, plugin, settings, location } = context;
  if (!isBefore(plugin, "3.5") && !settings.flag("attach", true, "maven.jar.attach")) return;
  if (classifier) {
    attachArtifact(project, file, type, classifier);
    return;
  }
  if (project.artifact && context.executionId !== "default-jar" && !isBefore(plugin, "3.0")) {
    const message = `The execution ${context.executionId} would replace the main artifact of ${project.artifactId}`;
    const fix = "Give it a <classifier>, or name it default-jar to configure the main jar.";
    // Maven fails too, but for some builds of the plugin, such as Debian's.
    throw new BuildError({ code: "artifact-replaced", message, location, fix, lacks: "a second main jar" });
  }
  setMainArtifact(project, file);
}

async function writeJar(context: GoalContext, folder: string, type: string, classifier?: string): Promise<void> {
  const { settings, project, plugin, outputs } = context;
  const isOld = isBefore(plugin, "3.0");
  if (settings.flag("skipIfEmpty", false, isOld ? "jar.skipIfEmpty" : undefined)) {
    if ((await outputs.listFolder(folder)).length === 0) return;
  }
  const select = selectors(context);
  const layers: Layer[] = [{ kind: "folder", path: folder, select }];
  const manifestFile = defaultManifest(context, "jar.useDefaultManifestFile");
  const entries: Record<string, string> = {};
  // Most jars are neither modular nor multi-release, and are spared a second walk of their classes.
  if (existsSync(join(folder, "module-info.class")) || existsSync(join(folder, "META-INF/versions"))) {
    const listed = await outputs.listFolder(folder, select);
    const detects =
      !isBefore(plugin, "3.4") && settings.flag("detectMultiReleaseJar", true, "maven.jar.detectMultiReleaseJar");
    if (detects && listed.some(({ path, isDirectory }) => !isDirectory && path.startsWith("META-INF/versions/"))) {
      entries["Multi-Release"] = "true";
    }
    if (!isBefore(plugin, "3.1.2")) {
      const manifest = await archiveManifest(context, { manifestFile });
      layers.unshift(...moduleLayers(folder, listed, manifest.main.get("Main-Class")));
    }
  }
  const name = settings.text("finalName") ?? settings.text("jarName", isOld ? "jar.finalName" : undefined);
  const directory = settings.path("outputDirectory") ?? project.build.directory;
  const output = artifactFile(directory, name ?? project.build.finalName, classifier, "jar");
  const plan = await planArchive(context, { output, layers, entries, manifestFile });
  register(context, output, type, classifier);
  await outputs.write(plan);
}

function skipsTests({ settings }: GoalContext): boolean {
  return settings.flag("skip", false, "maven.test.skip");
}

export const goals: Goals = {
  jar: {
    defaultPhase: "package",
    supported: [...SUPPORTED, "classesDirectory"],
    harmless: ["forceCreation"],
    run(context) {
      const { settings, project } = context;
      const folder = settings.path("classesDirectory") ?? project.build.outputDirectory;
      return writeJar(context, folder, "jar", settings.text("classifier"));
    },
  },
  "test-jar": {
    defaultPhase: "package",
    supported: [...SUPPORTED, "testClassesDirectory", "skip"],
    harmless: ["forceCreation"],
    needsTests: (context) => !skipsTests(context),
    async run(context) {
      if (skipsTests(context)) return;
      const { settings, project } = context;
      const folder = settings.path("testClassesDirectory") ?? project.build.testOutputDirectory;
      await writeJar(context, folder, "test-jar", settings.text("classifier") ?? "tests");
    },
  },
};
