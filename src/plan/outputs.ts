import type { Selector } from "../formats/glob.ts";
import type { Plan } from "./plan.ts";

/**
 * The files that one module's build writes. Archives are pending under temporary names until `publish`, so a failed
 * build leaves earlier ones whole. Layers and the methods here see a pending archive under its final path, and do not
 * see stale files.
 */
export interface Outputs {
  /** Resolves once the inputs are read. An archive may still be filling; whatever reads it next waits for it. */
  write(plan: Plan): Promise<void>;
  /** Gives an archive, pending or published, another final path. */
  move(from: string, to: string): Promise<void>;
  /** Where the content of `file` can be read now, for code that opens it itself. */
  locate(file: string): Promise<string>;
  exists(path: string): boolean;
  /** Whether this build has put that file in the build directory, even if it was there already and left alone. */
  wrote(file: string): boolean;
  /** Warns of those among these files that no build of jarsmith's wrote, where a clean build would lack them. */
  warnOfStrays(files: readonly string[]): void;
  /** Records files that another program wrote for this step, so that they go when a later build omits them. */
  claim(files: readonly string[]): void;
  /** The selected files and folders below `folder`, sorted; empty if it does not exist. */
  listFolder(folder: string, select?: readonly Selector[], followSymlinks?: boolean): Promise<readonly ListedEntry[]>;
  /** The selected entries of a zip, in its order. */
  listArchive(archive: string, select?: readonly Selector[]): Promise<readonly ListedEntry[]>;
  /** The content of one entry of a zip, if it has it. */
  readEntry(archive: string, name: string): Promise<Uint8Array | undefined>;
  /** The bytes in front of a zip's first entry. */
  readPreamble(archive: string): Promise<Uint8Array>;
  /** Moves the pending archives into place. The build does this after a module's last step. */
  publish(): Promise<void>;
}

export interface ListedEntry {
  /** Relative, with forward slashes and no trailing one. */
  readonly path: string;
  readonly isDirectory: boolean;
  readonly size: number;
  /** Epoch milliseconds. */
  readonly time: number;
  /** The CRC-32 of its content, for an entry of a zip. */
  readonly crc?: number;
}
