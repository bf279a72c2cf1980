import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Resource } from "../../maven/project.ts";
import type { FolderLayer } from "../../plan/plan.ts";
import type { AddedProperties } from "../filter-values.ts";
import {
  buildFilterFiles,
  createFilter,
  FILTER_SETTINGS,
  type ProjectFilter,
  readFilterFiles,
  readFilterSettings,
  readResources,
  resourceLayer,
} from "../filters.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { oldProperty } from "../old-property.ts";
import { isBefore } from "../plugin-version.ts";
import { collisionWinner, orderLayers } from "./collisions.ts";

const SETTINGS: Pick<Goal, "supported" | "lacking"> = {
  supported: [
    ...FILTER_SETTINGS,
    "addDefaultExcludes",
    "changeDetection",
    "encoding",
    "escapeWindowsPaths",
    "fileNameFiltering",
    "filters",
    "includeEmptyDirs",
    "outputDirectory",
    "overwrite",
    "propertiesEncoding",
    "resources",
    "skip",
    "useBuildFilters",
  ],
  lacking: {
    mavenFilteringHints: "It names filters that are written in Java.",
  },
};

const ADDED_PROPERTIES = new Map<string, (context: GoalContext) => string>([
  ["maven.build.timestamp", ({ session }) => `${new Date(session.startTime).toISOString().slice(0, 19)}Z`],
  ["project.baseUri", ({ project }) => `file:${pathToFileURL(project.basedir + sep).pathname}`],
]);

function addedProperties(context: GoalContext): AddedProperties | undefined {
  if (isBefore(context.plugin, "3.0.0")) return undefined;
  return { get: (key) => ADDED_PROPERTIES.get(key)?.(context), keys: () => ADDED_PROPERTIES.keys() };
}

function resourcesFilter(context: GoalContext): ProjectFilter {
  const { settings, project } = context;
  const shared = readFilterSettings(settings);
  const buildFilters = settings.flag("useBuildFilters", true) ? buildFilterFiles(project) : [];
  return createFilter(context, {
    ...shared,
    filterFiles: [...buildFilters, ...readFilterFiles(settings)],
    properties: addedProperties(context),
    escapeString: settings.text("escapeString", oldProperty(context, "maven.resources.escapeString")),
    escapeWindowsPaths: settings.flag(
      "escapeWindowsPaths",
      true,
      oldProperty(context, "maven.resources.escapeWindowsPaths"),
    ),
    multiLine: settings.flag(
      "supportMultiLineFiltering",
      false,
      oldProperty(context, "maven.resources.supportMultiLineFiltering"),
    ),
    encoding: settings.text("encoding", oldProperty(context, "encoding")),
    propertiesEncoding: settings.text("propertiesEncoding"),
  });
}

/** The default excludes that depend on the plugin's version. */
function gitExcludes({ plugin }: GoalContext): string[] {
  if (isBefore(plugin, "2.7")) return [];
  if (isBefore(plugin, "3.3.0")) return ["**/.gitignore", "**/.gitattributes"];
  return isBefore(plugin, "3.5.0") && !isBefore(plugin, "3.4.0") ? ["**/.gitignore"] : [];
}

/** A `targetPath` may be absolute or climb out of the output folder. Such a resource gets a plan of its own. */
function place(resource: Resource, folder: string): { output: string; targetPath?: string } {
  const destination = resolve(folder, resource.targetPath?.replaceAll("\\", "/") ?? "");
  const targetPath = relative(folder, destination);
  const outside = targetPath.split(sep)[0] === ".." || isAbsolute(targetPath);
  return outside ? { output: destination } : { output: folder, targetPath };
}

async function copyResources(context: GoalContext, resources: readonly Resource[], folder: string): Promise<void> {
  const { settings, plugin } = context;
  const options = {
    filter: resourcesFilter(context),
    fileNameFiltering: settings.flag("fileNameFiltering", false),
    defaultExcludes: settings.flag("addDefaultExcludes", true),
    includeEmptyDirs: settings.flag(
      "includeEmptyDirs",
      false,
      oldProperty(context, "maven.resources.includeEmptyDirs"),
    ),
  };
  const excludes = options.defaultExcludes ? gitExcludes(context) : [];
  const winner = collisionWinner(context);
  const layersByOutput = new Map<string, FolderLayer[]>();
  for (const resource of resources) {
    if (!context.outputs.exists(resource.directory)) {
      context.log.debug(`${plugin.artifactId}: there is no folder ${resource.directory}`);
      continue;
    }
    const { output, targetPath } = place(resource, folder);
    const layer = resourceLayer({ ...resource, targetPath, excludes: [...resource.excludes, ...excludes] }, options);
    layersByOutput.set(output, [...(layersByOutput.get(output) ?? []), layer]);
  }
  for (const [output, declared] of layersByOutput) {
    const layers = await orderLayers(context, { output, layers: declared }, winner);
    await context.outputs.write({ output, format: "directory", layers });
  }
}

function isSkipped({ settings, plugin }: GoalContext): boolean {
  return !isBefore(plugin, "3.0.0") && settings.flag("skip", false, "maven.resources.skip");
}

/** The plugin's `<resources>` take the place of the project's. */
function resourcesOr({ settings }: GoalContext, declared: readonly Resource[]): readonly Resource[] {
  return settings.blocks("resources").length > 0 ? readResources(settings) : declared;
}

export const goals: Goals = {
  resources: {
    ...SETTINGS,
    defaultPhase: "process-resources",
    async run(context) {
      if (isSkipped(context)) return;
      const { resources, outputDirectory } = context.project.build;
      const folder = context.settings.path("outputDirectory") ?? outputDirectory;
      await copyResources(context, resourcesOr(context, resources), folder);
    },
  },
  testResources: {
    ...SETTINGS,
    defaultPhase: "process-test-resources",
    async run(context) {
      if (context.settings.flag("skip", false, "maven.test.skip")) return;
      const { testResources, testOutputDirectory } = context.project.build;
      const folder = context.settings.path("outputDirectory") ?? testOutputDirectory;
      await copyResources(context, resourcesOr(context, testResources), folder);
    },
  },
  "copy-resources": {
    ...SETTINGS,
    async run(context) {
      const { settings } = context;
      const folder = settings.resolvePath(settings.required("outputDirectory"));
      if (!settings.has("resources")) {
        throw settings.error("resources", "copy-resources has no <resources>", "List the folders to copy there.");
      }
      if (!isSkipped(context)) await copyResources(context, readResources(settings), folder);
    },
  },
};
