import type { Log } from "../diagnostics/diagnostic.ts";
import type { Outputs } from "../plan/outputs.ts";
import type { Format } from "../plan/plan.ts";
import type { Observer } from "./observer.ts";

/** Settings of one run of the engine. None but `compression` changes the bytes that it writes. */
export interface EngineOptions {
  readonly log: Log;
  /** The main thread counts as one. Default: one per core. */
  readonly threads?: number;
  /** A deflate level, 0 to 9. Default: a fast level for classes and a thorough one for the rest. */
  readonly compression?: number;
  /** Checks the CRC of copied entries too. */
  readonly verify?: boolean;
  /** Where relocated dependencies are kept between runs. Without it nothing is reused. */
  readonly cacheDirectory?: string;
  /** In bytes. Default 2 GB. */
  readonly cacheLimit?: number;
  readonly signal?: AbortSignal;
  readonly observer?: Observer;
  /**
   * Publishes no archive: each stays pending until the run ends, and is dropped. Folders are filled only if asked for.
   */
  readonly dryRun?: { readonly folders: boolean };
}

export interface TransactionOptions {
  /** Holds the record of what earlier builds wrote. It is, or is in, a folder `.jarsmith`. Without it none is kept. */
  readonly stateDirectory?: string;
  /** The folders that the record covers, the build directory first. Default: the one that holds `stateDirectory`. */
  readonly outputFolders?: readonly string[];
  /** Folders that this build fills completely, so that any other file in them gets a warning when it is packed. */
  readonly filledFolders?: readonly string[];
  /** Whether this build repeats the step of that name, so that what the step wrote before is stale. */
  readonly supersedes?: (step: string) => boolean;
  /** Default: the engine's. */
  readonly log?: Log;
}

/** One module's outputs, as the code that runs its steps sees them. */
export interface Transaction extends Outputs {
  /** Names the step that the next writes belong to. */
  step: string;
  /** The archives that `publish` has moved into place. */
  readonly published: readonly PublishedArchive[];
  /** Deletes now what these steps wrote in earlier builds and not in this one, since another program is about to run. */
  removeStale(isOver: (step: string) => boolean): void;
  /** Forgets cached listings and statuses, after another program has run. */
  rescan(): void;
  /** Publishes, and removes the stale files. Archives of earlier builds stay. */
  commit(): Promise<void>;
  /** Drops the pending archives. Never throws. */
  discard(): Promise<void>;
}

export interface PublishedArchive {
  readonly file: string;
  readonly format: Format;
  readonly size: number;
  readonly entries: number;
  /** It already had this content, and was left alone. */
  readonly unchanged: boolean;
}
