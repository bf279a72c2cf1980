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
import { join } from "node:path";
import { readExactly, writeAll } from "../kernel/io.ts";
import { Packed } from "../kernel/kernel.ts";
import { digest } from "./digest.ts";
import type { Findings, RecodedLayer } from "./recode.ts";
import type { Workspace } from "./workspace.ts";

// An entry is the recoded data, then its records, its findings as JSON, and a trailer of three little-endian words:
// the length of the records, that of the JSON, and the CRC of everything before the CRC.
const FORMAT_FOLDER = "relocated-v1";
const TRAILER_BYTES = 12;
const PIECE_BYTES = 1 << 18;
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
  const folders = existsSync(directory) ? readdirSync(directory).filter((name) => /^relocated-v\d+$/.test(name)) : [];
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

/** Keeps relocated dependencies between runs. Entries appear by rename and are checked before use, so no lock is needed. */
export class RelocationCache {
  readonly #workspace: Workspace;
  readonly #directory: string;
  #grew = false;

  constructor(workspace: Workspace, directory: string) {
    this.#workspace = workspace;
    this.#directory = directory;
  }

  async through(entries: Uint8Array, rules: string, recode: () => Promise<RecodedLayer>): Promise<RecodedLayer> {
    const path = join(this.#directory, FORMAT_FOLDER, digest(this.#workspace.kernel, [rules, entries]));
    // A hit skips inflating, and with it the checks that --verify asks for.
    const known = this.#workspace.options.verify ? undefined : await this.#load(path);
    if (known) return known;
    const recoded = await recode();
    this.#tolerate(() => this.#store(path, recoded));
    return recoded;
  }

  close(): void {
    if (this.#grew)
      this.#tolerate(() => trimCache(this.#directory, this.#workspace.options.cacheLimit ?? DEFAULT_CACHE_LIMIT));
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

  async #load(path: string): Promise<RecodedLayer | undefined> {
    if (!existsSync(path)) return undefined;
    try {
      const fd = this.#workspace.keepOpen(openSync(path, "r"));
      const { size, mtimeMs } = fstatSync(fd);
      const trailer = readExactly(fd, TRAILER_BYTES, size - TRAILER_BYTES);
      const crc = await this.#workspace.checksum(fd, size - 4, { input: () => ({ file: path }) });
      if (crc !== trailer.readUInt32LE(8)) throw new Error("wrong checksum");
      const [recordBytes, jsonBytes] = [trailer.readUInt32LE(0), trailer.readUInt32LE(4)];
      const tail = readExactly(fd, recordBytes + jsonBytes, size - TRAILER_BYTES - recordBytes - jsonBytes);
      const findings = JSON.parse(tail.toString("utf8", recordBytes)) as Findings;
      if (Date.now() - mtimeMs > HOUR) this.#tolerate(() => futimesSync(fd, new Date(), new Date()));
      return { ...findings, fd, packed: new Float64Array(new Uint8Array(tail.subarray(0, recordBytes)).buffer) };
    } catch (error) {
      this.#workspace.options.log.debug(`Rebuilding the cache entry ${path}: ${(error as Error).message}`);
      return undefined;
    }
  }

  #store(path: string, { fd: spool, packed, corrections, partialMatches }: RecodedLayer): void {
    const folder = join(this.#directory, FORMAT_FOLDER);
    mkdirSync(folder, { recursive: true });
    const temporary = this.#workspace.temporaryNames.next(folder);
    const fd = openSync(temporary, "wx");
    let size = 0;
    let crc = 0;
    const append = (bytes: Uint8Array): void => {
      writeAll(fd, bytes, size);
      size += bytes.length;
      crc = this.#workspace.kernel.crc32(bytes, crc);
    };
    const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
    try {
      const records = packed.slice();
      // Records of one shard lie end to end in the spool, and are copied together.
      let run = { offset: 0, size: 0 };
      for (let at = 0; at < records.length; at += Packed.length) {
        const offset = records[at + Packed.offset] as number;
        if (offset !== run.offset + run.size || run.size > PIECE_BYTES) {
          append(readExactly(spool, run.size, run.offset));
          run = { offset, size: 0 };
        }
        records[at + Packed.offset] = size + run.size;
        run.size += records[at + Packed.packedSize] as number;
      }
      append(readExactly(spool, run.size, run.offset));
      const json = Buffer.from(JSON.stringify({ corrections, partialMatches }));
      append(Buffer.concat([new Uint8Array(records.buffer), json, words(records.byteLength, json.length)]));
      append(words(crc));
      renameSync(temporary, path);
      this.#grew = true;
    } finally {
      closeSync(fd);
      rmSync(temporary, { force: true });
    }
  }
}
