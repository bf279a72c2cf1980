// The format and the method are described in native/classfile/scala_signature.cc. Bytes here are Latin-1 strings.
import { Cursor } from "./cursor.ts";

const PickleTag = { termName: 1, classSymbol: 6, moduleSymbol: 7, external: 9, package: 10 } as const;
const DEEPEST_OWNER = 256;
const UNREADABLE = "unreadable pickle";

interface Item {
  readonly tag: number;
  readonly data: string;
}

/** Reads groups of `from` bits and writes groups of `to` bits, lowest first. */
function regroup(values: Uint8Array, from: number, to: number): number[] {
  const groups: number[] = [];
  let bits = 0;
  let count = 0;
  for (const value of values) {
    bits |= value << count;
    for (count += from; count >= to; count -= to, bits >>= to) groups.push(bits & ((1 << to) - 1));
  }
  if (count > 0 && to < from) groups.push(bits);
  return groups;
}

function unpack(text: string): Buffer {
  const sevens = Buffer.from(text.replaceAll("\xc0", ""), "latin1").map((byte) => (byte - 1) & 0x7f);
  return Buffer.from(regroup(sevens, 7, 8));
}

function pack(pickle: string): string[] {
  const chunks = [""];
  for (const seven of regroup(Buffer.from(pickle, "latin1"), 8, 7)) {
    if ((chunks.at(-1) as string).length + 2 > 0xffff) chunks.push("");
    chunks[chunks.length - 1] += seven === 0x7f ? "\xc0\x80" : String.fromCharCode(seven + 1);
  }
  return chunks;
}

function readNatural(input: Cursor): number {
  let value = 0;
  for (let length = 0; length < 4; length++) {
    const byte = input.big(1);
    value = (value << 7) | (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  throw new Error(UNREADABLE);
}

function natural(value: number): string {
  let bytes = String.fromCharCode(value & 0x7f);
  for (let rest = value >> 7; rest > 0; rest >>= 7) bytes = String.fromCharCode((rest & 0x7f) | 0x80) + bytes;
  return bytes;
}

class Pickle {
  readonly #move: (path: string) => string;
  readonly #version: string;
  readonly #original: Item[] = [];
  readonly #entries: Item[];
  readonly #packages = new Map<string, string>();

  constructor(bytes: Buffer, move: (path: string) => string) {
    this.#move = move;
    const input = new Cursor(bytes, UNREADABLE);
    readNatural(input);
    readNatural(input);
    this.#version = bytes.toString("latin1", 0, input.position);
    for (let count = readNatural(input); count > 0; count--) {
      this.#original.push({ tag: input.big(1), data: input.take(readNatural(input)).toString("latin1") });
    }
    this.#entries = [...this.#original];
  }

  relocate(): string | undefined {
    if (!this.#original.map((_, number) => this.#moveSymbol(number)).includes(true)) return undefined;
    const entries = this.#entries.map(({ tag, data }) => String.fromCharCode(tag) + natural(data.length) + data);
    return this.#version + natural(entries.length) + entries.join("");
  }

  #at(number: number): Item {
    const item = this.#original[number];
    if (!item) throw new Error(UNREADABLE);
    return item;
  }

  #symbol(number: number): { name: Item; owner: number | undefined; rest: string } {
    const { data } = this.#at(number);
    const input = new Cursor(Buffer.from(data, "latin1"), UNREADABLE);
    const name = this.#at(readNatural(input));
    return { name, owner: input.remaining > 0 ? readNatural(input) : undefined, rest: data.slice(input.position) };
  }

  #folder(owner: number | undefined, depth = 0): string | undefined {
    if (owner === undefined) return "";
    if (this.#at(owner).tag !== PickleTag.package || depth > DEEPEST_OWNER) return undefined;
    const symbol = this.#symbol(owner);
    const above = symbol.name.data === "<empty>" ? undefined : this.#folder(symbol.owner, depth + 1);
    return above === undefined || symbol.name.data === "<root>" ? above : `${above}${symbol.name.data}/`;
  }

  #moved(path: string, mayBePackage: boolean): string {
    const moved = this.#move(path);
    if (moved !== path || !mayBePackage) return moved;
    const folder = this.#move(`${path}/`);
    return folder.length > 1 && folder.endsWith("/") ? folder.slice(0, -1) : path;
  }

  #add(tag: number, data: string): string {
    return natural(this.#entries.push({ tag, data }) - 1);
  }

  #references(path: string, nameTag: number): string {
    const slash = path.lastIndexOf("/");
    let owner = "";
    if (slash >= 0) {
      const parent = path.slice(0, slash);
      owner = this.#packages.get(parent) ?? this.#add(PickleTag.package, this.#references(parent, PickleTag.termName));
      this.#packages.set(parent, owner);
    }
    return this.#add(nameTag, path.slice(slash + 1)) + owner;
  }

  #moveSymbol(number: number): boolean {
    const { tag } = this.#at(number);
    const external = tag === PickleTag.external || tag === PickleTag.package;
    if (!external && tag !== PickleTag.classSymbol && tag !== PickleTag.moduleSymbol) return false;
    const { name, owner, rest } = this.#symbol(number);
    const folder = this.#folder(owner);
    if (folder === undefined || name.data.startsWith("<")) return false;
    const moved = this.#moved(
      folder + name.data,
      external && (tag === PickleTag.package || name.tag === PickleTag.termName),
    );
    const movedFolder = folder && `${this.#moved(folder.slice(0, -1), true)}/`;
    if (moved === movedFolder + name.data || (!external && !moved.includes("/"))) return false;
    this.#entries[number] = { tag, data: this.#references(moved, name.tag) + rest };
    return true;
  }
}

/** The texts of the relocated annotation; undefined if no symbol moves or the pickle cannot be read. */
export function relocateScalaSignature(text: string, move: (path: string) => string): string[] | undefined {
  try {
    const moved = new Pickle(unpack(text), move).relocate();
    return moved === undefined ? undefined : pack(moved);
  } catch {
    return undefined;
  }
}
