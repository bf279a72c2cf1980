import type { Selector } from "../formats/glob.ts";
import type { PlaceholderSyntax } from "../formats/placeholder-syntax.ts";
import type { Relocation } from "../formats/relocator.ts";
import type { TableData } from "./entry-table.ts";

/**
 * The hot loops. Every call but those in `background` is synchronous, takes plain data that can cross to a worker, and
 * handles a whole table or shard. `rows` are those of an `EntryTable`; each says in which open file its data lies. Bad
 * input throws an error with the fields of `KernelFailure`.
 */
export interface Kernel {
  readonly name: "native" | "portable";
  readonly compressor: string;
  /** Speeds up the whole process's allocator, so it is only for a process that is jarsmith's own. */
  tuneHeap(): void;
  crc32(bytes: Uint8Array, previous: number): number;
  /** The CRC of a file's first `size` bytes. */
  checksum(fd: number, size: number): number;

  indexZip(fd: number): TableData;
  /** The children of each folder in turn. */
  listFolders(folders: readonly FolderRequest[]): FolderListing;

  /** The entries that pass the selectors, under their output names. Refuses a name that would leave the output. */
  selectEntries(table: TableData, selection: Selection, relocations: readonly Relocation[]): Selected;
  /** The rows of files other than classes whose lower-cased names match. A module descriptor is no class here. */
  findResources(table: TableData, lowerCaseGlobs: readonly string[]): Uint32Array;
  /**
   * Joins tables into the output's order: the manifest, then the first holder of each name, each after its parents.
   * A row's `layer` is then the position of its table.
   */
  combineTables(tables: readonly TableData[], combination: Combination): Combined;

  /** The content of each row, checked against its size and CRC. */
  readEntries(rows: Uint8Array): Uint8Array[];
  /** Where the packed data of the first row starts in its file. */
  dataOffset(rows: Uint8Array): number;
  /** Relocates the classes, and stores or deflates what has the wrong method. Adds what changed to the spool. */
  relocateEntries(rows: Uint8Array, request: RelocationRequest, relocations: readonly Relocation[]): Relocated;
  /** The internal names of the classes that these classes use. */
  classReferences(rows: Uint8Array): string[];

  scanFiles(batch: FileBatch, syntax: PlaceholderSyntax): Scanned;
  /** Compresses each item into the spool. Returns `Packed` records. */
  packFiles(batch: FileBatch, levels: Levels, spool: Spool): Float64Array;
  /** Writes each item to its target, unless that has the content already. Never writes through a link. */
  copyFiles(batch: FileBatch, targets: Targets): void;

  /** Places the entries one after another from `start`, with zip64 where a value needs it. */
  layOut(table: TableData, start: number): Layout;
  /** Claims the disk space of a file that is about to be filled, where the system can. */
  preallocate(fd: number, size: number): void;
  /** Writes a run of entries at `offset`: a fresh header for each, and its packed data as it is. */
  writeEntries(table: TableData, fd: number, offset: number, writing: Writing): void;

  /** Asynchronous versions that run on Node's I/O threads, which need no start and no copy of an argument. */
  readonly background?: {
    readonly [Name in BackgroundCall]: (...args: Parameters<Kernel[Name]>) => Promise<ReturnType<Kernel[Name]>>;
  };
}

export type BackgroundCall =
  "checksum" | "listFolders" | "scanFiles" | "packFiles" | "copyFiles" | "combineTables" | "layOut" | "writeEntries";

export interface Writing {
  /** Allows a second thread for the length of the call. */
  readonly helped: boolean;
  /** Written behind the last entry: the central directory, or nothing. */
  readonly trailer: Uint8Array;
}

export interface KernelFailure {
  readonly message: string;
  /** Negative, as in Node's own errors. Absent for bad input. */
  readonly errno?: number;
  /** The row or file of the request that it concerns. */
  readonly item?: number;
  /** The output failed, not the item. */
  readonly writing?: boolean;
}

/** The fields of one child in `FolderListing.statuses`. Times are epoch milliseconds. */
export const Status = { mode: 0, size: 1, modified: 2, changed: 3, inode: 4, length: 5 } as const;

export interface FolderRequest {
  readonly path: string;
  readonly followLinks: boolean;
}

export interface FolderListing {
  /** In byte order, each followed by a slash, which no name can hold. */
  readonly names: string;
  readonly statuses: Float64Array;
}

export interface Selection {
  /** Normalized globs only: no regular expressions. */
  readonly selectors: readonly Required<Selector>[];
  /** Empty, or ending in a slash. */
  readonly into: string;
  readonly directories: boolean;
  /** Relocates below `META-INF/versions/N/` too. */
  readonly moveVersioned: boolean;
  readonly allowAbsolute: boolean;
  readonly fileMode?: number;
  readonly directoryMode?: number;
  /** Set on every selected row. */
  readonly flags: number;
}

/** By rule: the first name in which the rule's prefix ended in the middle of a word, or empty. */
export type PartialMatches = readonly string[];

export interface Selected {
  readonly table: TableData;
  readonly movedVersioned: boolean;
  readonly partialMatches: PartialMatches;
}

export interface Combination {
  readonly parents: boolean;
  readonly mergedHaveParents: boolean;
  readonly findCaseClashes: boolean;
  /** For the generated parents of each table's entries. */
  readonly directoryModes: Uint32Array;
}

export interface Combined {
  readonly table: TableData;
  /** Triples: the winner's row, the loser's table, its row there. */
  readonly shadowed: Uint32Array;
  /** Pairs of rows whose paths differ only in ASCII case, or as a file and a folder. */
  readonly caseClashes: Uint32Array;
}

/** The scratch file that holds everything compressed during a run. Threads take room in it through `end`. */
export interface Spool {
  readonly fd: number;
  readonly end: BigUint64Array;
}

/** Deflate levels; 0 stores. */
export interface Levels {
  readonly classes: number;
  readonly others: number;
}

/** The fields of one record that says where an item's new data is in the spool. */
export const Packed = { item: 0, offset: 1, packedSize: 2, size: 3, crc: 4, method: 5, length: 6 } as const;

/** What was moved beyond the names that Maven Shade moves. The same bits are in native/classfile/rewriter.h. */
export const Correction = { lambda: 1, kotlin: 2, scala: 4 } as const;

export interface RelocationRequest {
  readonly correctMetadata: boolean;
  readonly levels: Levels;
  /** Reads and checks every row, not only those that may change. */
  readonly verify: boolean;
  readonly spool: Spool;
}

export interface Relocated {
  readonly packed: Float64Array;
  readonly corrections: number;
  readonly partialMatches: PartialMatches;
}

/** The fields of one edit: the bytes from `start` to `end` of `item` give way to some of the batch's `data`. */
export const Edit = { item: 0, start: 1, end: 2, dataOffset: 3, dataLength: 4, length: 5 } as const;

/** A shard of loose files. An item with an empty path starts out empty, so one edit gives it all its content. */
export interface FileBatch {
  readonly paths: readonly string[];
  /** As listed. A file of another size has changed during the build, which is an error. */
  readonly sizes: Float64Array;
  /** Ordered by item and start. */
  readonly edits: Uint32Array;
  readonly data: Uint8Array;
}

export interface Scanned {
  /** A pair for each item: its traits, and its number of spans. */
  readonly files: Uint32Array;
  /** Four for each span: start, end, line, index into `texts`. */
  readonly spans: Uint32Array;
  readonly texts: readonly string[];
}

export interface Targets {
  readonly paths: readonly string[];
  readonly modes: Uint32Array;
  /** Whole epoch milliseconds. */
  readonly times: Float64Array;
}

export interface Layout {
  /** Of each local header, and last of the central directory. */
  readonly offsets: Float64Array;
  /** With the end records. */
  readonly directory: Uint8Array;
}
