import { statSync } from "node:fs";
import { posix } from "node:path";
import { compileSelectors } from "../../formats/glob.ts";
import type { ArchiveLayer, FolderLayer, Layer } from "../../plan/plan.ts";
import type { TextFilter } from "../../plan/text-filter.ts";
import { buildFilterFiles, createFilter, readDelimiters, readFilterFiles } from "../filters.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import type { ArchiverConfig } from "./archiver-config.ts";
import { entryPath, expand, joinPaths, type Lookup, moduleLookup, prefixed, projectLookup } from "./expressions.ts";
import { lineEndingRewrite } from "./line-endings.ts";
import type { Section } from "./section.ts";

type Conversion = Pick<Layer, "filter" | "rewrite">;

const DEFAULT_DIRECTORY_MODE = 0o755;

/** The layers of one assembly while its descriptor's sets are added, first the ones that win. */
export class Contents {
  readonly context: GoalContext;
  readonly config: ArchiverConfig;
  readonly layers: Layer[] = [];
  /** Folder entries that only stand for a parent. Maven's tars have none. */
  readonly parents = new Set<Layer>();
  /** The folders that archives are unpacked into. */
  readonly unpackedInto = new Set<string>();
  readonly #lookups: readonly Lookup[];
  readonly #finalName: Lookup;
  readonly #filters = new Map<string, TextFilter>();
  readonly #base: string;

  constructor(context: GoalContext, config: ArchiverConfig, assembly: Section, finalName: string) {
    this.context = context;
    this.config = config;
    this.#finalName = (key) => (key === "finalName" || key === "build.finalName" ? finalName : undefined);
    this.#lookups = [projectLookup(context), prefixed("artifact.", moduleLookup(context, context.project))];
    const base = assembly.flag("includeBaseDirectory", true) ? (assembly.text("baseDirectory") ?? finalName) : "";
    this.#base = entryPath(this.expand(base));
  }

  /** Expands an output folder or file name. `scope` holds the module and artifact at hand. */
  expand(template: string, scope: readonly Lookup[] = []): string {
    return expand(template, [this.#finalName, ...scope, ...this.#lookups]);
  }

  /** An `<outputDirectory>` as a path from the archive's root. */
  folder(template: string, scope: readonly Lookup[] = []): string {
    return joinPaths(this.#base, entryPath(this.expand(template, scope)));
  }

  /** What `<filtered>` and `<lineEnding>` ask for. */
  conversion(section: Section | undefined): Conversion {
    if (!section) return {};
    const { options, log } = this.context;
    const filtered = section.flag("filtered", false);
    return {
      filter: filtered ? this.#filter(section.list("nonFilteredFileExtensions")) : undefined,
      rewrite: lineEndingRewrite(section, options.mavenExact, log),
    };
  }

  /** Adds a folder or an archive. As in Maven, its `directoryMode` is for the folders that it selects, not their parents. */
  async addTree(layer: FolderLayer | ArchiveLayer, withRoot = false): Promise<void> {
    const { outputs } = this.context;
    const into = layer.into ?? "";
    const tree = {
      ...layer,
      fileMode: layer.fileMode ?? this.config.fileMode,
      directoryMode: layer.directoryMode ?? this.config.directoryMode,
    };
    const parentMode = this.config.parentMode ?? DEFAULT_DIRECTORY_MODE;
    const root = withRoot && into !== "" && compileSelectors(tree.select)("") ? statSync(tree.path) : undefined;
    if (root) {
      const directoryMode = tree.directoryMode ?? root.mode & 0o7777;
      if (directoryMode !== parentMode) this.#addParents([into], parentMode);
      const content = new Uint8Array();
      this.layers.push({ kind: "bytes", name: `${into}/`, content, directoryMode });
    }
    if (tree.directoryMode !== undefined && tree.directoryMode !== parentMode) {
      const entries = await (tree.kind === "folder"
        ? outputs.listFolder(tree.path, tree.select, tree.followSymlinks)
        : outputs.listArchive(tree.path, tree.select));
      const paths = entries.map(({ path }) => joinPaths(into, path));
      this.#addParents(paths, parentMode);
    }
    this.layers.push(tree);
  }

  #addParents(paths: readonly string[], directoryMode: number): void {
    const known = new Set(paths);
    const parents: string[] = [];
    for (const path of paths) {
      for (let parent = posix.dirname(path); parent !== "." && !known.has(parent); parent = posix.dirname(parent)) {
        known.add(parent);
        parents.push(parent);
      }
    }
    for (const parent of parents.sort()) {
      const layer: Layer = { kind: "bytes", name: `${parent}/`, content: new Uint8Array(), directoryMode };
      this.parents.add(layer);
      this.layers.push(layer);
    }
  }

  #filter(nonFilteredExtensions: readonly string[]): TextFilter {
    const { settings, project } = this.context;
    const key = nonFilteredExtensions.join("/");
    const known = this.#filters.get(key);
    if (known) return known;
    const withBuildFilters = settings.flag("includeProjectBuildFilters", true, "assembly.includeProjectBuildFilters");
    const filter = createFilter(this.context, {
      rules: "assembly",
      filterFiles: [...readFilterFiles(settings), ...(withBuildFilters ? buildFilterFiles(project) : [])],
      properties: new Map(settings.blocks("additionalProperties").map(propertyOf)),
      delimiters: readDelimiters(settings),
      escapeString: settings.text("escapeString", "assembly.escapeString"),
      encoding: settings.text("encoding", "encoding"),
      nonFilteredExtensions,
    });
    this.#filters.set(key, filter);
    return filter;
  }
}

/** Maven takes both `<key>value</key>` and `<property><name/><value/></property>`. */
function propertyOf(item: Settings): [string, string] {
  return item.has("name") ? [item.required("name"), item.text("value") ?? ""] : [item.name, item.value ?? ""];
}
