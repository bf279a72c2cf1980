import { join, resolve } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { allKeys, unknownEnvironment, warnOfMissingKeys } from "../../diagnostics/environments.ts";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { isFolder } from "../../fs/files.ts";
import type { Layer } from "../../plan/plan.ts";
import {
  buildFilterFiles,
  createFilter,
  FILTER_SETTINGS,
  type FilterFile,
  readFilterFiles,
  readFilterSettings,
  resourceLayer,
} from "../filters.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { archiveTargetPath } from "../target-path.ts";
import { type ArchiveWriter, configurationWriter, copyWriter } from "./archives.ts";
import { type EnvironmentFolder, environmentFolders, sourceFolder } from "./folders.ts";
import { filterKeys, keysOfFile } from "./keys.ts";
import { selectEnvironments } from "./selection.ts";

const SHARED_SETTINGS = [
  ...FILTER_SETTINGS,
  ..."archive encoding escapeWindowsPaths fileNameFiltering finalName includeEmptyDirs outputDirectory sourceDirectory".split(
    " ",
  ),
];
const FORK_SETTINGS = ["archives", "commonDir", "excludeEnvironments", "filters", "targetPath"];

interface Environment extends EnvironmentFolder {
  /** Its own, the weakest first. */
  readonly filterFiles: readonly FilterFile[];
  /** Relative to its folder. */
  readonly propertiesFiles: readonly string[];
}

function isFork({ plugin }: GoalContext): boolean {
  return plugin.artifactId === "environments-maven-plugin";
}

async function findEnvironments(context: GoalContext): Promise<Environment[]> {
  const { settings, outputs } = context;
  const source = sourceFolder(settings);
  if (!isFolder(source)) {
    const fix = "Create it with one folder for each environment, or set <sourceDirectory>.";
    throw settings.error("sourceDirectory", `The folder of environments ${source} does not exist`, fix);
  }
  const environments = new Map<string, Environment>();
  for (const { name, path } of environmentFolders(settings)) {
    if (name.includes(" ") || environments.has(name)) {
      const fault = environments.has(name) ? "differs from another only in case" : "holds a space";
      const message = `The name of the environment "${name}" ${fault}`;
      throw new BuildError({
        code: "environment-name-invalid",
        message,
        location: { file: path },
        fix: "Rename the folder.",
      });
    }
    const listed = await outputs.listFolder(path, [{ includes: ["**/*.properties"] }, DEFAULT_EXCLUDES]);
    const propertiesFiles = listed.filter(({ isDirectory }) => !isDirectory).map((entry) => entry.path);
    environments.set(name, {
      name,
      path,
      propertiesFiles,
      filterFiles: isFork(context) ? readFilterFiles(settings, path) : [],
    });
  }
  return [...environments.values()];
}

/** Compares the filter files, and every other properties file that all environments have. Gives the filters' keys. */
function compareKeys(
  context: GoalContext,
  environments: readonly Environment[],
  built: ReadonlySet<string>,
): Set<string> {
  const general = isFork(context) ? buildFilterFiles(context.project) : [];
  const ofFilters = new Map(
    environments.map((one) => [one.name, filterKeys(context, [...general, ...one.filterFiles])]),
  );
  const everywhere = environments[0]?.propertiesFiles.filter((file) =>
    environments.every(({ propertiesFiles }) => propertiesFiles.includes(file)),
  );
  const keys = environments.map(({ name, path, filterFiles }): [string, Set<string>] => {
    const others = everywhere?.filter((file) => !filterFiles.some((filter) => filter.path === join(path, file)));
    const labelled = others?.flatMap((file) => keysOfFile(join(path, file)).map((key) => `${key} (${file})`));
    return [name, new Set([...(ofFilters.get(name) ?? []), ...(labelled ?? [])])];
  });
  warnOfMissingKeys(new Map(keys), context.log, { file: sourceFolder(context.settings) }, built);
  return allKeys(ofFilters);
}

function commonFolders({ settings }: GoalContext): string[] {
  const name = settings.text("commonDir");
  if (name === undefined) return [];
  const folder = resolve(sourceFolder(settings), name.replaceAll("\\", "/"));
  if (isFolder(folder)) return [folder];
  throw settings.error("commonDir", `The <commonDir> ${folder} does not exist`, "Create it, or remove <commonDir>.");
}

/** The environment's own files, then the common ones, both filled with its values. */
function layersOf(context: GoalContext, environment: Environment, keysElsewhere: ReadonlySet<string>): Layer[] {
  const { settings, project } = context;
  const filter = createFilter(context, {
    ...readFilterSettings(settings),
    filterFiles: isFork(context) ? [...buildFilterFiles(project), ...environment.filterFiles] : [],
    encoding: settings.text("encoding"),
    escapeWindowsPaths: settings.flag("escapeWindowsPaths", true),
    keysElsewhere,
  });
  const options = {
    filter,
    fileNameFiltering: settings.flag("fileNameFiltering", false),
    includeEmptyDirs: settings.flag("includeEmptyDirs", true),
  };
  const targetPath = archiveTargetPath(settings);
  return [environment.path, ...commonFolders(context)].map((directory) =>
    resourceLayer({ directory, targetPath, filtering: true, includes: [], excludes: [] }, options),
  );
}

/** An environment's files go to the root of the archive, which in a war is the root of the site. */
function noteServedFiles(context: GoalContext, { propertiesFiles }: Environment, file: string): void {
  const into = archiveTargetPath(context.settings);
  const paths = propertiesFiles.map((path) => (into ? `${into}/${path}` : path));
  const served = paths.find((path) => !/^(WEB|META)-INF\//.test(path));
  if (served === undefined || !file.endsWith(".war")) return;
  context.log.notice({
    code: "environment-file-public",
    message: `${served} lies outside WEB-INF, so a servlet container serves it to anyone`,
    location: context.location,
    fix: isFork(context)
      ? "Set <targetPath> to WEB-INF/classes."
      : "Move it to WEB-INF/classes in each environment's folder.",
  });
}

/** The environment that the fork's own switch names, which is the only one built from release 1.1. */
function switchedEnvironment(context: GoalContext, names: readonly string[]): string | undefined {
  if (!isFork(context)) return undefined;
  const property = isBefore(context.plugin, "1.1") ? "mem.env" : "em.env";
  const name = context.settings.text(property, property)?.toLowerCase();
  if (name === undefined || names.includes(name)) return name;
  throw unknownEnvironment(`-D${property}`, name, names);
}

async function build(context: GoalContext, createWriter: () => ArchiveWriter | Promise<ArchiveWriter>): Promise<void> {
  const environments = await findEnvironments(context);
  const names = environments.map(({ name }) => name);
  let built = await selectEnvironments(context, names);
  const switched = switchedEnvironment(context, names);
  if (switched && !isBefore(context.plugin, "1.1")) built = new Set(built.has(switched) ? [switched] : []);
  if (names.length === 0) {
    const location = { file: sourceFolder(context.settings) };
    context.log.warn({ code: "environments-none", message: "There are no environments to build", location });
    return;
  }
  const keys = compareKeys(context, environments, built);
  const write = await createWriter();
  for (const environment of environments.filter(({ name }) => built.has(name))) {
    const layers = layersOf(context, environment, keys);
    const file = await write(environment.name, layers);
    noteServedFiles(context, environment, file);
    context.addEnvironment(environment.name, file);
    if (environment.name !== switched) continue;
    await context.outputs.write({ output: context.project.build.outputDirectory, format: "directory", layers });
  }
}

function goalsWith(supported: readonly string[], harmless: readonly string[]): Goals {
  const shared: Omit<Goal, "run"> = { defaultPhase: "package", supported, harmless };
  return {
    environment: { ...shared, run: (context) => build(context, () => copyWriter(context)) },
    configuration: {
      ...shared,
      supported: [...supported, "archiveType"],
      run: (context) => build(context, () => configurationWriter(context)),
    },
  };
}

/** multienv-maven-plugin, which accepts `<filters>` and never reads them. */
export const goals: Goals = goalsWith(SHARED_SETTINGS, ["filters"]);

/** environments-maven-plugin, its fork. */
export const forkGoals: Goals = goalsWith([...SHARED_SETTINGS, ...FORK_SETTINGS], ["parallel"]);
