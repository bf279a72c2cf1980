import type { Location, Log } from "../diagnostics/diagnostic.ts";
import type { PlaceholderSyntax } from "../formats/placeholder-syntax.ts";

/**
 * Fills in placeholders. The engine scans each file once per syntax, on the pool, and asks the filter what to put
 * in place of what it found, so property values never leave the main thread.
 */
export interface TextFilter {
  readonly syntax: PlaceholderSyntax;
  /** Epoch milliseconds of the newest source of values. A changed file is at least this new. */
  readonly time?: number;
  /** Whether the file at this path inside its source is filtered at all. */
  accepts(path: string): boolean;
  apply(file: ScannedFile, log: Log): Filtered;
  /** With it, a later build need not filter files that have not changed. */
  readonly fingerprint?: FilterFingerprint;
}

export interface FilterFingerprint {
  /** The properties that were asked for so far. Undefined once one was missing, or a message was given. */
  keys(): readonly string[] | undefined;
  /** As plain data, all that decides what becomes of files that ask for no other keys. It holds their values. */
  describe(keys: readonly string[]): unknown;
}

export interface ScannedFile {
  /** The path inside its source. */
  readonly path: string;
  readonly location: Location;
  /** A sum of `ContentTrait` bits. */
  readonly traits: number;
  readonly spans: readonly Span[];
  /** The whole content, for the rare file that its spans do not describe. */
  read(): Uint8Array;
}

/** A stretch of bytes that may have to change: a placeholder with its delimiters, or an escape. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  /** The span's bytes, one character each (Latin-1). */
  readonly text: string;
}

/**
 * Undefined leaves the file as it is. `replacements` has one item per span, undefined where the span stays.
 * Returning the same array object for equal replacements saves copying.
 */
export type Filtered =
  undefined | { readonly replacements: readonly (Uint8Array | undefined)[] } | { readonly content: Uint8Array };
