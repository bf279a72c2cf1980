import { writeSync } from "node:fs";
import { BuildError } from "../../../diagnostics/diagnostic.ts";
import type { Plan } from "../../../plan/plan.ts";
import { bzip2Container } from "./bzip2.ts";
import type { Container } from "./container.ts";
import { gzipContainer } from "./gzip.ts";
import { snappyContainer } from "./snappy.ts";
import { xzContainer } from "./xz.ts";

export interface TarEntry {
  /** Folders end in a slash. */
  readonly name: string;
  /** With S_IFDIR, S_IFLNK or S_IFREG. */
  readonly mode: number;
  /** Epoch milliseconds. */
  readonly time: number;
  readonly size: number;
  /** A link's target for links. Each piece is copied before the next is asked for. */
  readonly content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export type BlockCodec = "gz" | "bz2" | "xz" | "snappy";

export interface TarOptions {
  readonly fd: number;
  readonly codec?: BlockCodec;
  readonly parallelism: number;
  readonly owner?: Plan["owner"];
  /** Runs `compressBlock` on any thread. The block is used again afterwards, so it must not be transferred. */
  compress(codec: BlockCodec, block: Uint8Array): Promise<Uint8Array>;
}

const RECORD = 512;
const ZEROS = new Uint8Array(2 * RECORD);
const S_IFMT = 0o170000;
const S_IFDIR = 0o040000;
const S_IFLNK = 0o120000;

const CONTAINERS: Readonly<Record<BlockCodec, () => Container>> = {
  gz: gzipContainer,
  bz2: bzip2Container,
  xz: xzContainer,
  snappy: snappyContainer,
};
const UNCOMPRESSED: Container = {
  blockSize: 1 << 20,
  header: new Uint8Array(),
  frame: (block) => block,
  trailer: () => new Uint8Array(),
};

/** Cuts a byte stream into blocks, has them compressed side by side, and writes the results in order. */
class BlockStream {
  readonly #options: TarOptions;
  readonly #container: Container;
  readonly #inFlight: { readonly block: Uint8Array; readonly result: Promise<Uint8Array> }[] = [];
  #block: Uint8Array;
  #filled = 0;

  constructor(options: TarOptions) {
    this.#options = options;
    this.#container = options.codec ? CONTAINERS[options.codec]() : UNCOMPRESSED;
    this.#block = this.#allocate();
    this.#output(this.#container.header);
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + this.#block.length - this.#filled);
      this.#block.set(piece, this.#filled);
      this.#filled += piece.length;
      at += piece.length;
      if (this.#filled < this.#block.length) continue;
      this.#submit();
      const done = this.#inFlight.length >= 2 * this.#options.parallelism ? await this.#writeOldest() : undefined;
      // Reuses a buffer, since allocating one costs more than filling it.
      this.#block = done ?? this.#allocate();
    }
  }

  async end(): Promise<void> {
    if (this.#filled > 0) this.#submit();
    while (this.#inFlight.length > 0) await this.#writeOldest();
    this.#output(this.#container.trailer());
  }

  #allocate(): Uint8Array {
    const { blockSize, resultRoom } = this.#container;
    if (resultRoom === undefined) return new Uint8Array(blockSize);
    return new Uint8Array(new SharedArrayBuffer(blockSize + resultRoom), 0, blockSize);
  }

  #submit(): void {
    const { codec } = this.#options;
    const block = this.#block.subarray(0, this.#filled);
    this.#filled = 0;
    this.#container.observe?.(block);
    const result = codec ? this.#options.compress(codec, block) : Promise.resolve(block);
    // The failure is reported in order later, and must not count as an unhandled rejection now.
    result.catch(() => {});
    this.#inFlight.push({ block, result });
  }

  async #writeOldest(): Promise<Uint8Array | undefined> {
    const oldest = this.#inFlight.shift();
    if (oldest) this.#output(this.#container.frame(await oldest.result));
    return oldest?.block;
  }

  #output(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) at += writeSync(this.#options.fd, bytes, at);
  }
}

async function linkTarget(entry: TarEntry): Promise<string> {
  const pieces: Uint8Array[] = [];
  for await (const piece of entry.content) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces).toString();
}

async function writeContent(entry: TarEntry, stream: BlockStream): Promise<void> {
  let written = 0;
  for await (const piece of entry.content) {
    written += piece.length;
    await stream.write(piece);
  }
  if (written !== entry.size) {
    throw new BuildError({
      code: "input-changed",
      message: `${entry.name} changed while it was being packed: it has ${written} bytes, not ${entry.size}`,
      fix: "Build again once nothing else writes to it.",
    });
  }
  await stream.write(ZEROS.subarray(0, (RECORD - (written % RECORD)) % RECORD));
}

/** Streams a POSIX tar to `fd`. What a ustar header cannot hold goes into a pax header in front of it. */
export async function writeTar(entries: AsyncIterable<TarEntry>, options: TarOptions): Promise<void> {
  const [{ Header }, { Pax }] = await Promise.all([import("tar/header"), import("tar/pax")]);
  const stream = new BlockStream(options);
  const { uid = 0, gid = 0, uname, gname } = options.owner ?? {};
  for await (const entry of entries) {
    const kind = entry.mode & S_IFMT;
    const type = kind === S_IFDIR ? "Directory" : kind === S_IFLNK ? "SymbolicLink" : "File";
    const fields = {
      path: entry.name,
      linkpath: type === "SymbolicLink" ? await linkTarget(entry) : undefined,
      size: type === "File" ? entry.size : 0,
      mtime: new Date(Math.max(0, Math.floor(entry.time / 1000) * 1000)),
      uid,
      gid,
      uname,
      gname,
    };
    const header = new Header({ ...fields, type, mode: entry.mode & 0o7777 });
    const record = Buffer.alloc(RECORD);
    // The library would split a long name over two fields, and drop a folder's slash on the way.
    if (header.encode(record) || entry.name.length >= 100) await stream.write(new Pax(fields).encode());
    await stream.write(record);
    if (type === "File") await writeContent(entry, stream);
  }
  await stream.write(ZEROS);
  await stream.end();
}
