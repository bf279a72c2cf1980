import {
  closeSync,
  existsSync,
  fstatSync,
  futimesSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { temporaryName } from "../../fs/temporary-names.ts";
import { readExactly, writeAll } from "../../kernel/io.ts";
import type { Workspace } from "../workspace.ts";
import { digest } from "./digest.ts";

/** The kinds of entries, each with the version of its format. */
type Folder = "relocated-v1" | "resolved-v1";

const FOLDER_NAME = /^(relocated|resolved)-v\d+$/;
/** Every entry ends in the little-endian CRC of all before it. */
const CRC_BYTES = 4;
const ENTRY_NAME = /^[0-9a-f]{64}$/;
const HOUR = 3_600_000;

export const DEFAULT_CACHE_LIMIT = 2e9;

export interface CacheEntry {
  readonly path: string;
  readonly size: number;
  /** When it was last used, to the hour. */
  readonly time: number;
}

/** The entries of every format version, least recently used first. */
export function listCache(directory: string): CacheEntry[] {
  const folders = existsSync(directory) ? readdirSync(directory).filter((name) => FOLDER_NAME.test(name)) : [];
  const entries = folders.flatMap((folder) =>
    readdirSync(join(directory, folder)).flatMap((name) => {
      const path = join(directory, folder, name);
      const status = ENTRY_NAME.test(name) && statSync(path, { throwIfNoEntry: false });
      return status ? [{ path, size: status.size, time: status.mtimeMs }] : [];
    }),
  );
  return entries.sort((a, b) => a.time - b.time);
}

/** Removes the least recently used entries until `limit` bytes remain. A build that has one open keeps reading it. */
export function trimCache(directory: string, limit: number): void {
  const entries = listCache(directory);
  let size = entries.reduce((sum, entry) => sum + entry.size, 0);
  for (const entry of entries) {
    if (size <= limit && limit > 0) return;
    rmSync(entry.path, { force: true });
    size -= entry.size;
  }
}

/** An entry that stays open until the run ends. `size` leaves out its CRC. */
export interface OpenEntry {
  readonly fd: number;
  readonly size: number;
}

export type Append = (bytes: Uint8Array) => void;

/** What is kept between runs. Entries appear by rename and are checked before use, so no lock is needed. */
export class Cache {
  readonly #workspace: Workspace;
  readonly #directory: string;
  #grew = false;

  constructor(workspace: Workspace, directory: string) {
    this.#workspace = workspace;
    this.#directory = directory;
  }

  pathOf(folder: Folder, key: readonly (string | Uint8Array)[]): string {
    return join(this.#directory, folder, digest(this.#workspace.kernel, key));
  }

  /** What `load` makes of the entry. Undefined if there is none, or it is damaged. */
  async open<T>(path: string, load: (entry: OpenEntry) => T): Promise<T | undefined> {
    try {
      const entry = this.#find(path);
      const errorContext = { input: () => ({ file: path }) };
      return entry && load(confirmed(entry, await this.#workspace.checksum(entry.fd, entry.size, errorContext)));
    } catch (error) {
      return this.#giveUp(path, error);
    }
  }

  put(path: string, fill: (append: Append) => void): void {
    this.#tolerate(() => {
      mkdirSync(dirname(path), { recursive: true });
      const temporary = temporaryName(dirname(path));
      const fd = openSync(temporary, "wx");
      let [size, crc] = [0, 0];
      try {
        fill((bytes) => {
          writeAll(fd, bytes, size);
          size += bytes.length;
          crc = this.#workspace.kernel.crc32(bytes, crc);
        });
        writeAll(fd, new Uint8Array(Uint32Array.of(crc).buffer), size);
        renameSync(temporary, path);
        this.#grew = true;
      } finally {
        closeSync(fd);
        rmSync(temporary, { force: true });
      }
    });
  }

  /** A text of the resolver's. Only a digest of `key` is stored. */
  read(key: string): string | undefined {
    const path = this.pathOf("resolved-v1", [key]);
    try {
      const entry = this.#find(path);
      if (!entry) return undefined;
      const bytes = readExactly(entry.fd, entry.size, 0);
      confirmed(entry, this.#workspace.kernel.crc32(bytes, 0));
      return bytes.toString();
    } catch (error) {
      return this.#giveUp(path, error);
    }
  }

  write(key: string, text: string): void {
    this.put(this.pathOf("resolved-v1", [key]), (append) => append(Buffer.from(text)));
  }

  close(): void {
    if (this.#grew)
      this.#tolerate(() => trimCache(this.#directory, this.#workspace.options.cacheLimit ?? DEFAULT_CACHE_LIMIT));
  }

  #find(path: string): OpenEntry | undefined {
    if (!existsSync(path)) return undefined;
    const fd = this.#workspace.keepOpen(openSync(path, "r"));
    const { size, mtimeMs } = fstatSync(fd);
    if (size < CRC_BYTES) throw new Error("it is cut short");
    if (Date.now() - mtimeMs > HOUR) this.#tolerate(() => futimesSync(fd, new Date(), new Date()));
    return { fd, size: size - CRC_BYTES };
  }

  #giveUp(path: string, error: unknown): undefined {
    this.#workspace.options.log.debug(`Rebuilding the cache entry ${path}: ${(error as Error).message}`);
  }

  #tolerate(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#workspace.options.log.notice({
        code: "cache-unwritable",
        message: `Cannot write to the cache in ${this.#directory} (${(error as NodeJS.ErrnoException).code}), so the next build repeats this work`,
        fix: "Set JARSMITH_CACHE_DIR to a folder that can be written to, or use --no-cache.",
      });
    }
  }
}

function confirmed(entry: OpenEntry, crc: number): OpenEntry {
  if (crc !== readExactly(entry.fd, CRC_BYTES, entry.size).readUInt32LE()) throw new Error("wrong checksum");
  return entry;
}
