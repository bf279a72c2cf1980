import { statSync } from "node:fs";
import { resolve } from "node:path";
import { abridged, counted } from "../../diagnostics/counted.ts";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { reading } from "../../engine/failures.ts";
import { streamLooseFile } from "../../engine/input/content.ts";
import { foundFile } from "../../engine/input/folder-walk.ts";
import { LARGEST_WHOLE_ENTRY } from "../../kernel/entry-table.ts";
import { isZip, readUpTo } from "../../kernel/io.ts";
import { loadKernel } from "../../kernel/load.ts";
import { classDifferences } from "./classes.ts";
import {
  type Content,
  type Item,
  type Listing,
  listFolder,
  listZip,
  OpenFiles,
  readRange,
  readWhole,
} from "./listing.ts";
import { listTar, tarPacking } from "./tar-listing.ts";
import { changedLines, isText, textChange, withoutToolMarks } from "./texts.ts";

export interface Difference {
  readonly kind: "removed" | "added" | "changed";
  /** `lib/a.jar!a.txt` inside a nested archive. Empty for the two archives themselves. */
  readonly path: string;
  readonly summary?: string;
  /** The hunks of a unified diff. */
  readonly lines?: readonly string[];
}

export interface CompareOptions {
  /** Lets nothing differ: not order, times, compression, a build tool's marks or a class's layout. */
  readonly exact: boolean;
  readonly signal: AbortSignal;
  onDifference(difference: Difference): void;
  onProgress(done: number, total: number): void;
}

const ARCHIVE = /\.([jwerask]ar|zip|jmod|tar|tgz|tbz2|txz|tar\.(gz|bz2|xz))$/i;
/** Java reads no permissions, and Maven's plugins do not agree on them. */
const JAVA_ARCHIVE = /\.[jwer]ar!?$/i;
const DEEPEST_NESTING = 8;
const LARGEST_TEXT = 8 << 20;
const ENTRIES_PER_TURN = 256;

/** A name that an archive holds twice is compared copy by copy. */
function byName(items: readonly Item[]): Map<string, Item> {
  const named = new Map<string, Item>();
  const copies = new Map<string, number>();
  for (const item of items) {
    const copy = named.has(item.name) ? (copies.get(item.name) ?? 1) + 1 : 1;
    if (copy > 1) copies.set(item.name, copy);
    named.set(copy > 1 ? `${item.name} (copy ${copy})` : item.name, item);
  }
  return named;
}

function sizes(a: Content, b: Content): string {
  return a.size === b.size ? `content differs, ${counted(a.size, "byte")} each` : `${a.size} -> ${b.size} bytes`;
}

class Comparison {
  differences = 0;
  readonly #kernel = loadKernel();
  readonly #options: CompareOptions;
  readonly #roots: readonly [string, string];

  constructor(roots: readonly [string, string], options: CompareOptions) {
    this.#roots = roots;
    this.#options = options;
  }

  async run(): Promise<void> {
    const files = new OpenFiles();
    try {
      const [left, a] = await this.#openRoot(this.#roots[0], files);
      const [right, b] = await this.#openRoot(this.#roots[1], files);
      await this.#listings("", left, right, 0);
      if (a && b && this.#options.exact && this.differences === 0 && !(await this.#same(a, b))) this.#onlyPacking("");
    } finally {
      files.close();
    }
  }

  #report(difference: Difference): void {
    this.differences++;
    this.#options.onDifference(difference);
  }

  #changed(path: string, summary: string): void {
    this.#report({ kind: "changed", path, summary });
  }

  #onlyPacking(path: string): void {
    this.#changed(path, "the same entries, in other headers or compressed bytes");
  }

  async #openRoot(path: string, files: OpenFiles): Promise<[Listing, Content?]> {
    const status = reading(path, () => statSync(path));
    if (status.isDirectory()) return [await listFolder(this.#kernel, resolve(path))];
    if (!status.isFile()) throw new BuildError({ code: "input-invalid", message: `${path} is not a file or folder` });
    const content = { size: status.size, path, pieces: () => streamLooseFile(foundFile("", path, status)) };
    return [await this.#open(content, path, files), content];
  }

  async #open(content: Content, file: string, files: OpenFiles): Promise<Listing> {
    const fd = await files.holding(content);
    const head = reading(file, () => readUpTo(fd, 512, 0));
    const packing = isZip(head) ? undefined : tarPacking(head);
    return packing ? listTar(readRange(fd, 0, content.size), packing, files, file) : listZip(this.#kernel, fd, file);
  }

  async #crc(content: Content): Promise<number> {
    if (content.crc !== undefined) return content.crc;
    let crc = 0;
    for await (const piece of content.pieces()) crc = this.#kernel.crc32(piece, crc);
    return crc;
  }

  async #same(a: Content, b: Content): Promise<boolean> {
    return a.size === b.size && (await this.#crc(a)) === (await this.#crc(b));
  }

  /** The permission bits that count. Those of a folder on disk depend on the umask of whoever made it. */
  #permissionMask(prefix: string, left: Listing, right: Listing): number {
    if (this.#options.exact) return 0o7777;
    if ((prefix === "" ? this.#roots : [prefix]).some((name) => JAVA_ARCHIVE.test(name))) return 0;
    return left.kind === "folder" || right.kind === "folder" ? 0o100 : 0o7777;
  }

  async #listings(prefix: string, left: Listing, right: Listing, depth: number): Promise<void> {
    // Unpacking makes folders that the archive need not list.
    const unpacked = (left.kind === "folder") !== (right.kind === "folder");
    const named = ({ items }: Listing): Map<string, Item> =>
      byName(unpacked ? items.filter(({ name }) => !name.endsWith("/")) : items);
    const [lefts, rights] = [named(left), named(right)];
    const mask = this.#permissionMask(prefix, left, right);
    if (left.preamble && right.preamble)
      await this.#contents(`${prefix}(before the first entry)`, left.preamble, right.preamble, depth);
    const names = [...new Set([...lefts.keys(), ...rights.keys()])].sort();
    for (const [at, name] of names.entries()) {
      if (at % ENTRIES_PER_TURN === 0) {
        await new Promise(setImmediate);
        this.#options.signal.throwIfAborted();
      }
      if (depth === 0) this.#options.onProgress(at, names.length);
      const [a, b, path] = [lefts.get(name), rights.get(name), prefix + name];
      if (!a || !b) this.#report({ kind: a ? "removed" : "added", path });
      else if (a.isLink !== b.isLink) this.#changed(path, a.isLink ? "link -> file" : "file -> link");
      else {
        if (!a.isLink && (a.permissions ^ b.permissions) & mask)
          this.#changed(path, `mode ${a.permissions.toString(8)} -> ${b.permissions.toString(8)}`);
        if (a.size !== b.size || a.crc === undefined || a.crc !== b.crc) await this.#contents(path, a, b, depth);
      }
    }
    if (depth === 0) this.#options.onProgress(names.length, names.length);
    if (this.#options.exact) this.#packing(prefix.slice(0, -1), lefts, rights);
  }

  /** One line for each kind, since such a difference tends to touch every entry. */
  #packing(path: string, lefts: ReadonlyMap<string, Item>, rights: ReadonlyMap<string, Item>): void {
    const shared = [...lefts.keys()].filter((name) => rights.has(name));
    const moved = [...rights.keys()].filter((name) => lefts.has(name)).findIndex((name, at) => name !== shared[at]);
    if (moved >= 0) this.#changed(path, `the order differs, first at ${shared[moved]}`);
    const fields = { time: "times", method: "compression methods", owner: "owners" } as const;
    for (const field of Object.keys(fields) as (keyof typeof fields)[]) {
      const names = shared.filter((name) => {
        const [a, b] = [lefts.get(name)?.[field], rights.get(name)?.[field]];
        return a !== b && a !== undefined && b !== undefined;
      });
      if (names.length > 0) this.#changed(path, `${fields[field]} differ at ${abridged(names, 1)}`);
    }
  }

  async #contents(path: string, a: Content, b: Content, depth: number): Promise<void> {
    if (await this.#same(a, b)) return;
    if (ARCHIVE.test(path) && depth < DEEPEST_NESTING && (await this.#nested(path, a, b, depth))) return;
    const size = Math.max(a.size, b.size);
    if (size > LARGEST_WHOLE_ENTRY) return this.#changed(path, sizes(a, b));
    const [left, right] = [await readWhole(a.pieces()), await readWhole(b.pieces())];
    const { exact } = this.#options;
    const parts = path.endsWith(".class") ? classDifferences(left, right) : undefined;
    if (parts?.length) return this.#changed(path, `differs in ${abridged(parts, 3)}`);
    if (parts) return exact ? this.#changed(path, "the same class, laid out differently") : undefined;
    if (size > LARGEST_TEXT || !isText(left) || !isText(right)) return this.#changed(path, sizes(a, b));
    const [first, second] = exact ? [] : [withoutToolMarks(path, left), withoutToolMarks(path, right)];
    if (first === undefined || second === undefined)
      return this.#report({ kind: "changed", path, ...(await textChange(left, right)) });
    if (first !== second) this.#report({ kind: "changed", path, ...(await changedLines(first, second)) });
  }

  /** False if either is no archive after all. */
  async #nested(path: string, a: Content, b: Content, depth: number): Promise<boolean> {
    const files = new OpenFiles();
    const open = (content: Content, root: string): Promise<Listing | undefined> =>
      this.#open(content, `${root}!${path}`, files).catch((error: unknown) => {
        if (error instanceof BuildError && error.diagnostic.code.endsWith("-invalid")) return undefined;
        throw error;
      });
    try {
      const left = await open(a, this.#roots[0]);
      const right = left && (await open(b, this.#roots[1]));
      if (!left || !right) return false;
      const before = this.differences;
      await this.#listings(`${path}!`, left, right, depth + 1);
      if (this.#options.exact && this.differences === before) this.#onlyPacking(path);
      return true;
    } finally {
      files.close();
    }
  }
}

/** Compares two archives or folders by content, in the order of their paths. Returns the count of differences. */
export async function compare(left: string, right: string, options: CompareOptions): Promise<number> {
  const comparison = new Comparison([left, right], options);
  await comparison.run();
  return comparison.differences;
}
