import { isAbsolute, posix, resolve } from "node:path";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { type FilterFile, FilterFiles } from "../filtering/filter-files.ts";
import { PlaceholderFilter } from "../filtering/placeholder-filter.ts";
import { DEFAULT_DELIMITERS, textSyntax } from "../filtering/syntax.ts";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import { charsetNamed, LATIN1, UTF8, xmlEncoding } from "../formats/encodings.ts";
import { child, listItems } from "../formats/xml-element.ts";
import type { Plugin, Project, Resource } from "../maven/project.ts";
import type { FolderLayer } from "../plan/plan.ts";
import type { TextFilter } from "../plan/text-filter.ts";
import { type AddedProperties, buildProperty, filterValues, isProfileProperty } from "./filter-values.ts";
import type { GoalContext } from "./goal.ts";
import { isBefore } from "./plugin-version.ts";
import type { Settings } from "./settings.ts";

export type { FilterFile };

export interface FilterOptions {
  /**
   * Which plugin's rules to follow; the default is `resources`. `war` reads XML in its own declared encoding.
   * `assembly` reads `.properties` as Latin-1, and has no non-filtered extensions but the given ones, matched as
   * suffixes.
   */
  readonly rules?: "resources" | "war" | "assembly";
  /** Later ones win. The build's own are not added: see `buildFilterFiles`. */
  readonly filterFiles?: readonly FilterFile[];
  /** These beat every other source. */
  readonly properties?: AddedProperties;
  /** All of them, such as `${*}` and `@`. None means those two. */
  readonly delimiters?: readonly string[];
  readonly escapeString?: string;
  /** `properties` means in `.properties` files only. The default is true, false or `properties`, by `rules`. */
  readonly escapeWindowsPaths?: boolean | "properties";
  readonly multiLine?: boolean;
  /** Java charset names. The default is `project.build.sourceEncoding`. */
  readonly encoding?: string;
  readonly propertiesEncoding?: string;
  readonly nonFilteredExtensions?: readonly string[];
  /** The keys that other environments define. Only for these is an unresolved `@key@` reported. */
  readonly keysElsewhere?: Pick<ReadonlySet<string>, "has">;
}

export interface ProjectFilter extends TextFilter {
  /** Filters a plain string. `location` is for messages. */
  text(text: string, location?: Location): string;
  /** The keys that its filter files define. */
  fileKeys(): Set<string>;
}

const IMAGE_EXTENSIONS = ["jpg", "jpeg", "gif", "bmp", "png", "ico"];

/** The first release of each plugin that brings a maven-filtering newer than 3.3.1. The others never did. */
const NEWER_FILTERING: Readonly<Record<string, string>> = {
  "maven-resources-plugin": "3.4.0",
  "maven-war-plugin": "3.5.0",
  "maven-assembly-plugin": "3.7.1",
};

const reportedByProject = new WeakMap<Project, Set<string>>();

function hasOldFiltering(plugin: Plugin): boolean {
  const first = NEWER_FILTERING[plugin.artifactId];
  return first === undefined || isBefore(plugin, first);
}

function extension(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") ? path.slice(dot + 1).toLowerCase() : "";
}

/** Reads the filter files at once, and fails if one is missing. Everything else waits until a placeholder needs it. */
export function createFilter(context: GoalContext, options: FilterOptions = {}): ProjectFilter {
  const { project, plugin, location, log } = context;
  const { rules = "resources", nonFilteredExtensions = [], keysElsewhere } = options;
  const { escapeWindowsPaths = rules === "assembly" ? "properties" : rules === "resources" } = options;
  const { mavenExact } = context.options;
  const base = (key: string): string | undefined => buildProperty(context, key);
  const fileOptions = { base, mavenExact, repeatsAreCycles: hasOldFiltering(plugin) };
  const files = new FilterFiles(options.filterFiles ?? [], fileOptions, log);

  const encoding = options.encoding || base("project.build.sourceEncoding") || UTF8;
  const propertiesEncoding = rules === "assembly" ? LATIN1 : options.propertiesEncoding || encoding;
  const charsets = new Map<string, string>();
  const charsetFromContent = (path: string): boolean => rules === "war" && path.endsWith(".xml");
  const isProperties = (path: string): boolean => extension(path) === "properties";
  const skipped = [...IMAGE_EXTENSIONS, ...nonFilteredExtensions];
  const reported = reportedByProject.get(project) ?? new Set();
  reportedByProject.set(project, reported);

  const filter = new PlaceholderFilter({
    values: filterValues(context, files, options.properties),
    syntax: textSyntax(
      options.delimiters?.length ? options.delimiters : DEFAULT_DELIMITERS,
      options.escapeString ?? "",
      options.multiLine ?? false,
    ),
    time: Math.max(project.time, files.time),
    mavenExact,
    expandsEscaped: plugin.artifactId === "maven-resources-plugin" && !isBefore(plugin, "3.5.0"),
    replacesInvalidBytes: rules === "assembly",
    reported,
    definedElsewhere: (key) => keysElsewhere?.has(key) || isProfileProperty(project, key),
    accepts: (path) =>
      rules === "assembly"
        ? !nonFilteredExtensions.some((suffix) => path.endsWith(`.${suffix}`))
        : !skipped.includes(extension(path)),
    escapesWindowsPaths: (path) => (escapeWindowsPaths === "properties" ? isProperties(path) : escapeWindowsPaths),
    charsetFromContent,
    ruleSettings: [rules, nonFilteredExtensions, escapeWindowsPaths, encoding, propertiesEncoding],
    declaredCharset(file) {
      if (charsetFromContent(file.path)) return charsetNamed(xmlEncoding(file.read()) ?? UTF8, file.location);
      const name = isProperties(file.path) ? propertiesEncoding : encoding;
      if (!charsets.has(name)) charsets.set(name, charsetNamed(name, location));
      return charsets.get(name) as string;
    },
  });
  return Object.assign(filter, {
    text: (text: string, place = location ?? { file: project.pomFile }) => filter.filterText(text, log, place),
    fileKeys: () => files.keys(),
  });
}

/** The settings that `readFilterSettings` reads, for `Goal.supported`. */
export const FILTER_SETTINGS: readonly string[] = [
  "delimiters",
  "useDefaultDelimiters",
  "escapeString",
  "supportMultiLineFiltering",
  "nonFilteredFileExtensions",
];

/** The items of `<delimiters>`. A literal `${*}` evaluates to an empty text, so an empty item means `${*}`. */
export function readDelimiters(settings: Settings, name = "delimiters"): string[] {
  const items = settings.blocks(name);
  return items.length > 0 ? items.map((item) => item.value ?? "${*}") : settings.list(name);
}

/** The settings that the resources, war and environment plugins spell alike. */
export function readFilterSettings(settings: Settings): FilterOptions {
  const defaults = settings.flag("useDefaultDelimiters", true) ? DEFAULT_DELIMITERS : [];
  return {
    delimiters: [...defaults, ...readDelimiters(settings)],
    escapeString: settings.text("escapeString"),
    multiLine: settings.flag("supportMultiLineFiltering", false),
    nonFilteredExtensions: settings.list("nonFilteredFileExtensions"),
  };
}

/** The files of `<build><filters>`. */
export function buildFilterFiles(project: Project): FilterFile[] {
  const elements = listItems(child(project.model, "build"), "filters");
  return project.build.filters.map((path) => {
    const element = elements.find(({ text }) => resolve(project.basedir, text.replaceAll("\\", "/")) === path);
    return { path, location: element ? { file: element.file, line: element.line } : { file: project.pomFile } };
  });
}

/** The files of a plugin's own `<filters>`, which start at `folder`, or else at the project's. */
export function readFilterFiles(settings: Settings, folder?: string): FilterFile[] {
  const items = settings.blocks("filters");
  return settings.list("filters").map((name) => ({
    path: folder === undefined ? settings.resolvePath(name) : resolve(folder, name.replaceAll("\\", "/")),
    location: (items.find((item) => item.value === name) ?? settings.block("filters")).location,
  }));
}

/** The `<resource>` blocks in the list called `name`. */
export function readResources(settings: Settings, name = "resources"): Resource[] {
  return settings.blocks(name).map((block) => {
    block.allow(["directory", "targetPath", "filtering", "includes", "excludes", "mergeId"]);
    return {
      directory: block.resolvePath(block.required("directory")),
      targetPath: block.text("targetPath"),
      filtering: block.flag("filtering", false),
      includes: block.list("includes"),
      excludes: block.list("excludes"),
      location: block.location,
    };
  });
}

export interface ResourceLayerOptions {
  /** Filters the content of a resource that asks for it, and with `fileNameFiltering` the names of any. */
  readonly filter?: ProjectFilter;
  readonly fileNameFiltering?: boolean;
  /** Default true. */
  readonly defaultExcludes?: boolean;
  readonly includeEmptyDirs?: boolean;
}

function filteredName(filter: ProjectFilter, resource: Resource, path: string): string {
  const file = resolve(resource.directory, path);
  const filtered = filter.text(path, { file });
  if (filtered === path) return path;
  // As in Maven, the name is joined to the output folder even if it starts with a slash.
  const name = posix.normalize(`./${filtered.replaceAll("\\", "/")}`);
  if (!/^\.\.?$|^\.\.\/|\/$|\0/.test(name) && !isAbsolute(name)) return name;
  throw new BuildError({
    code: "filter-name-invalid",
    message: `Once filtered, the name ${path} is no file inside the output folder`,
    location: { file },
    fix: "Give the properties in it values that are not empty and hold no `..`.",
  });
}

/** One resource as a layer, placed at its `targetPath`. */
export function resourceLayer(resource: Resource, options: ResourceLayerOptions = {}): FolderLayer {
  const { filter, fileNameFiltering, defaultExcludes = true, includeEmptyDirs = false } = options;
  const { includes, excludes } = resource;
  const into = posix.normalize(`./${resource.targetPath?.replaceAll("\\", "/") ?? ""}/`).slice(0, -1);
  return {
    kind: "folder",
    path: resource.directory,
    into: into === "." ? undefined : into,
    select: defaultExcludes ? [{ includes, excludes }, DEFAULT_EXCLUDES] : [{ includes, excludes }],
    directories: includeEmptyDirs,
    filter: resource.filtering ? filter : undefined,
    rename:
      filter && fileNameFiltering
        ? (path, isDirectory) => (isDirectory ? path : filteredName(filter, resource, path))
        : undefined,
  };
}
