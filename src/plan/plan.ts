import type { Log } from "../diagnostics/diagnostic.ts";
import type { Selector } from "../formats/glob.ts";
import type { Relocation, Relocator } from "../formats/relocator.ts";
import type { ArchiveFormat } from "./archive-names.ts";
import type { TextFilter } from "./text-filter.ts";

/** One output: an ordered list of layers, of which the first to hold a path supplies it. All paths are absolute. */
export interface Plan {
  /** The archive to write or, for the `directory` format, the folder to fill. */
  readonly output: string;
  readonly format: Format;
  readonly layers: readonly Layer[];
  /** Narrows the result by output path, after the layers have placed their entries. */
  readonly select?: readonly Selector[];
  /** Only for `why`: a selection by output path that the goal has made itself, and the layers as they were before. */
  readonly narrowed?: { readonly select: readonly Selector[]; readonly layers: readonly Layer[] };
  readonly relocations?: readonly Relocation[];
  /** The first merger that accepts an entry takes it. Of class files only `module-info.class` is offered, by name. */
  readonly mergers?: readonly Merger[];
  /**
   * Which folder entries are generated: the parents of every entry (`all`, the default), those of the layers'
   * entries, merged away or not, but not of what mergers write (`inputs`, as Shade does), or `none`.
   */
  readonly parents?: "all" | "inputs" | "none";
  /** A zip's entries keep the names that its input archives give them, even absolute ones, and links go unchecked. */
  readonly keepsInputNames?: boolean;
  /** Mode of generated parent folders whose layer has no `directoryMode`. Default 0o755. */
  readonly directoryMode?: number;
  /** False stores every entry of a zip. */
  readonly compress?: boolean;
  /** Bytes in front of a zip, such as a launch script. The file is then made executable. */
  readonly preamble?: Uint8Array;
  /** Epoch milliseconds for every entry. Without it each entry keeps its source's time. */
  readonly time?: number;
  /** Permission bits that no entry keeps. */
  readonly umask?: number;
  /** The owner of every entry of a tar. Default: 0:0 with no names. */
  readonly owner?: { readonly uid?: number; readonly gid?: number; readonly uname?: string; readonly gname?: string };
  /** Set where layers are not meant to shadow each other, as in a fat jar: turns on the overlap warnings. */
  readonly warnOfOverlaps?: boolean;
  /** Fails if two layers hold one path with different content and no merger takes it. Licence texts count too. */
  readonly failOnConflicts?: boolean;
  /** Drops the classes of layers with `prune` that nothing reaches. `entryPoints` are dotted class names. */
  readonly minimize?: { readonly entryPoints?: readonly string[] };
  /** Leaves out the corrections that relocation makes beyond Maven Shade. */
  readonly mavenExact?: boolean;
}

export type Format = ArchiveFormat | "directory";

export type Layer = FolderLayer | ArchiveLayer | FileLayer | BytesLayer;

interface LayerOptions {
  /** Names the layer in messages and reports. Default: its path. */
  readonly label?: string;
  /** The folder inside the output that the entries go to. */
  readonly into?: string;
  readonly filter?: TextFilter;
  /** Runs after `filter`. */
  readonly rewrite?: Rewrite;
  /** Permission bits. Default: the source's. */
  readonly fileMode?: number;
  readonly directoryMode?: number;
}

interface TreeOptions extends LayerOptions {
  /** An entry must pass every selector, by its path inside the source. */
  readonly select?: readonly Selector[];
  /** Maps a selected path (without a trailing slash) before `into` applies; undefined drops the entry. */
  readonly rename?: (path: string, isDirectory: boolean) => string | undefined;
  /** Whether the source's own selected folders, empty ones too, become entries. Default true. */
  readonly directories?: boolean;
  /** Lets `Plan.minimize` drop this layer's classes, but for those whose paths match `keep`. */
  readonly prune?: { readonly keep?: readonly string[] };
}

/** A folder that does not exist is empty. */
export interface FolderLayer extends TreeOptions {
  readonly kind: "folder";
  readonly path: string;
  /** False keeps symbolic links as links. Default true. */
  readonly followSymlinks?: boolean;
}

/** The entries of a zip, jar or war, read in place. */
export interface ArchiveLayer extends TreeOptions {
  readonly kind: "archive";
  readonly path: string;
  /** Leaves stored entries stored. Otherwise only nested archives stay so. */
  readonly keepStored?: boolean;
}

/** One file, unopened, under the entry name `name`. */
export interface FileLayer extends LayerOptions {
  readonly kind: "file";
  readonly path: string;
  readonly name: string;
}

/** A generated entry. A `name` that ends in a slash is a folder. */
export interface BytesLayer extends LayerOptions {
  readonly kind: "bytes";
  readonly name: string;
  readonly content: Uint8Array;
  /** Epoch milliseconds. Default: the newest time among the plan's other entries. */
  readonly time?: number;
}

/** A change to whole files, such as their line endings. `path` is the entry's path inside its source. */
export interface Rewrite {
  accepts(path: string): boolean;
  apply(content: Uint8Array, path: string): Uint8Array;
}

/** Takes entries out of the first-wins rule and writes others in their place. It may keep state between plans. */
export interface Merger {
  readonly name: string;
  /** Ant globs over output paths, after relocation. */
  readonly paths: readonly string[];
  /** Decides among the entries that match `paths` in any letter case. Default: those that match exactly. */
  accepts?(path: string): boolean;
  /**
   * Called once per plan, with no inputs too. Returning nothing drops the inputs. An input that is returned itself
   * stays in its layer, with its time, mode and packed bytes.
   */
  merge(inputs: readonly MergeInput[], context: MergeContext): readonly MergedFile[];
}

export interface MergeInput {
  /** The output path, after relocation. */
  readonly path: string;
  readonly content: Uint8Array;
  /** The label of the layer that holds it, and that layer's position in the plan. */
  readonly source: string;
  readonly layer: number;
}

export interface MergeContext {
  readonly relocator: Relocator;
  readonly log: Log;
}

export interface MergedFile {
  readonly path: string;
  readonly content: Uint8Array;
}
