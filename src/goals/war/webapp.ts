import { basename, join, posix } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import type { ResolvedDependency } from "../../maven/project.ts";
import type { FileLayer, FolderLayer, Layer } from "../../plan/plan.ts";
import type { TextFilter } from "../../plan/text-filter.ts";
import { planArchive } from "../archive/index.ts";
import { projectArtifact } from "../artifacts.ts";
import {
  buildFilterFiles,
  createFilter,
  readFilterFiles,
  readFilterSettings,
  readResources,
  resourceLayer,
} from "../filters.ts";
import type { GoalContext } from "../goal.ts";
import { oldProperty } from "../old-property.ts";
import type { Settings } from "../settings.ts";
import { archiveTargetPath } from "../target-path.ts";
import { listOwners, type Owners } from "./entries.ts";
import { fileNamer, LIB, type Library, packagedFile, placeLibraries } from "./libraries.ts";
import { planOverlays } from "./overlays.ts";
import { WEB_XML, webXmlIsRequired } from "./web-xml.ts";

export const CLASSES = "WEB-INF/classes";

/** Where one execution reads from, and the folder that Maven would build the webapp in. */
export interface WebappFolders {
  readonly sources: string;
  readonly classes: string;
  readonly exploded: string;
}

/** What the POM puts into a webapp. */
export interface Webapp {
  readonly folders: WebappFolders;
  readonly layers: readonly Layer[];
  readonly owners: Owners;
  readonly libraries: readonly Library[];
  readonly overlays: ReadonlySet<Layer>;
  /** The content of the jar that `<archiveClasses>` asks for. */
  readonly archivedClasses?: FolderLayer;
}

export function webappFolders({ settings, project: { basedir, build } }: GoalContext): WebappFolders {
  return {
    sources: settings.path("warSourceDirectory") ?? join(basedir, "src/main/webapp"),
    classes: settings.path("classesDirectory") ?? build.outputDirectory,
    exploded: settings.path("webappDirectory") ?? join(build.directory, build.finalName),
  };
}

/** Made on first use, since most wars filter nothing. Its own `<filters>` stand in for the build's. */
function lazyFilter(context: GoalContext, keysElsewhere: ReadonlySet<string> | undefined): () => TextFilter {
  const { settings, project } = context;
  const old = (name: string): [string, string | undefined] => [name, oldProperty(context, `maven.war.${name}`)];
  const flag = ([name, property]: [string, string | undefined]): boolean => settings.flag(name, false, property);
  let filter: TextFilter | undefined;
  return () =>
    (filter ??= createFilter(context, {
      ...readFilterSettings(settings),
      rules: "war",
      filterFiles: settings.has("filters") ? readFilterFiles(settings) : buildFilterFiles(project),
      escapeString: settings.text(...old("escapeString")),
      multiLine: flag(old("supportMultiLineFiltering")),
      escapeWindowsPaths: flag(old("escapedBackslashesInFilePath")),
      encoding: settings.text("resourceEncoding", oldProperty(context, "resourceEncoding")),
      propertiesEncoding: settings.text("propertiesEncoding"),
      keysElsewhere,
    }));
}

function webResources({ settings, outputs }: GoalContext, folders: WebappFolders, filter: () => TextFilter): Layer[] {
  const blocks = settings.blocks("webResources");
  return readResources(settings, "webResources").flatMap((resource, index) => {
    const block = blocks[index] as Settings;
    if (resource.directory === folders.exploded) return [];
    if (!outputs.exists(resource.directory)) {
      const message = `The web resource folder ${resource.directory} does not exist`;
      throw block.error("directory", message, "Create it, or remove the <resource>.");
    }
    return {
      ...resourceLayer(resource),
      into: archiveTargetPath(block),
      filter: resource.filtering ? filter() : undefined,
    };
  });
}

/** The descriptors, which win over everything, and the patterns that hide the copies that they replace. */
function descriptors(
  context: GoalContext,
  folders: WebappFolders,
  lazy: () => TextFilter,
): { readonly layers: FileLayer[]; readonly replaced: string[] } {
  const { settings, outputs, log } = context;
  const property = oldProperty(context, "maven.war.filteringDeploymentDescriptors");
  const isFiltered = settings.flag("filteringDeploymentDescriptors", false, property);
  const layers: FileLayer[] = [];
  const replaced: string[] = [];
  const add = (path: string, name: string): void =>
    void layers.push({ kind: "file", path, name, filter: isFiltered ? lazy() : undefined });
  const addNamed = (setting: string, path: string, name: string, isRequired: boolean): void => {
    replaced.push(name);
    const missing = settings.error(
      setting,
      `The <${setting}> ${path} does not exist`,
      "Create it, or correct the path.",
    );
    if (outputs.exists(path)) add(path, name);
    else if (isRequired) throw missing;
    else log.warn({ ...missing.diagnostic, code: "descriptor-missing" });
  };

  const isRequired = webXmlIsRequired(context) !== false;
  const webXml = settings.path("webXml", oldProperty(context, "maven.war.webxml"));
  const usual = join(folders.sources, WEB_XML);
  if (webXml) addNamed("webXml", webXml, WEB_XML, isRequired);
  else if (isFiltered && outputs.exists(usual)) add(usual, WEB_XML);
  const container = settings.path("containerConfigXML", oldProperty(context, "maven.war.containerConfigXML"));
  if (container) addNamed("containerConfigXML", container, `META-INF/${basename(container)}`, isRequired && isFiltered);
  return { layers, replaced };
}

function sourceLayer({ settings }: GoalContext, folders: WebappFolders, replaced: readonly string[]): FolderLayer {
  const excludes = [...settings.list("warSourceExcludes"), ...replaced.map((name) => `**/${name}`)];
  return {
    kind: "folder",
    path: folders.sources,
    select: [{ includes: settings.list("warSourceIncludes"), excludes }, DEFAULT_EXCLUDES],
    directories: settings.flag("includeEmptyDirectories", false),
  };
}

/** Writes the jar of `<archiveClasses>` into the work folder, and gives its entry in the war. */
async function classesJar(context: GoalContext, classes: FolderLayer): Promise<FileLayer> {
  const { settings, project, executionId } = context;
  const name = posix.join(LIB, fileNamer(context)(projectArtifact(project, classes.path, "jar")));
  const work = settings.path("workDirectory") ?? join(project.build.directory, "war/work");
  const own = encodeURIComponent(`${executionId}-${settings.text("classifier") ?? "main"}`);
  const output = join(work, own, basename(name));
  await context.outputs.write(await planArchive(context, { output, layers: [classes] }));
  return { kind: "file", path: output, name };
}

export async function planWebapp(
  context: GoalContext,
  folders: WebappFolders,
  dependencies: readonly ResolvedDependency[],
  keysElsewhere?: ReadonlySet<string>,
): Promise<Webapp> {
  const { settings, outputs } = context;
  const filter = lazyFilter(context, keysElsewhere);
  const { before, after } = await planOverlays(context, dependencies, filter);
  const { layers: descriptorLayers, replaced } = descriptors(context, folders, filter);
  const layers: Layer[] = [...descriptorLayers, ...before, ...webResources(context, folders, filter)];
  // What already lies in the webapp folder is packed as staged.
  if (folders.sources !== folders.exploded) layers.push(sourceLayer(context, folders, replaced));
  let archivedClasses: FolderLayer | undefined;
  if (folders.classes !== join(folders.exploded, CLASSES) && outputs.exists(folders.classes)) {
    const classes: FolderLayer = { kind: "folder", path: folders.classes, select: [DEFAULT_EXCLUDES] };
    if (settings.flag("archiveClasses", false, oldProperty(context, "archiveClasses"))) archivedClasses = classes;
    layers.push(
      archivedClasses ? await classesJar(context, classes) : { ...classes, into: CLASSES, directories: false },
    );
  }
  const libraries = placeLibraries(context, dependencies);
  for (const { dependency, path } of libraries) {
    layers.push({ kind: "file", path: packagedFile(context, dependency), name: path });
  }
  // A descriptor that is named but missing keeps a later overlay's out, as in Maven.
  const later = after.map((layer) =>
    layer.into || replaced.length === 0
      ? layer
      : { ...layer, select: [...(layer.select ?? []), { excludes: replaced }] },
  );
  layers.push(...later);
  const owners = await listOwners(outputs, layers);
  return { folders, layers, owners, libraries, overlays: new Set([...before, ...later]), archivedClasses };
}
