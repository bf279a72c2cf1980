// Java Virtual Machine Specification, 4.1 (class files), 4.4 (constants) and 4.7.25 to 4.7.27 (modules).
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";

export interface ModuleDescriptor {
  readonly name: string;
  readonly requires: readonly string[];
}

const [UTF8, LONG, DOUBLE, CLASS, PACKAGE] = [1, 5, 6, 7, 20];
/** The bytes that follow each tag but UTF8's. */
const CONSTANT_SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

function shorts(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 2);
  for (const [index, value] of values.entries()) bytes.writeUInt16BE(value, index * 2);
  return bytes;
}

function textConstant(text: string): Buffer {
  // Class files spell each half of a surrogate pair as a character of its own.
  const bytes = text.split("").flatMap((unit) => {
    const code = unit.charCodeAt(0);
    return code < 0x800 ? [...Buffer.from(unit)] : [0xe0 | (code >> 12), 0x80 | ((code >> 6) & 63), 0x80 | (code & 63)];
  });
  return Buffer.from([UTF8, ...shorts(bytes.length), ...bytes]);
}

/** A `module-info.class`, which has constants and attributes but no members. */
class ModuleClass {
  readonly attributes = new Map<string, Buffer>();
  readonly #header: Buffer;
  readonly #constants: Buffer[] = [Buffer.alloc(0)];
  readonly #declaration: Buffer;

  constructor(bytes: Buffer) {
    if (bytes.readUInt32BE(0) !== 0xcafebabe) throw new RangeError("not a class file");
    this.#header = bytes.subarray(0, 8);
    let at = 10;
    while (this.#constants.length < bytes.readUInt16BE(8)) {
      const tag = bytes.readUInt8(at);
      const size = tag === UTF8 ? 2 + bytes.readUInt16BE(at + 1) : CONSTANT_SIZES[tag];
      if (!size) throw new RangeError("unknown constant");
      this.#constants.push(bytes.subarray(at, at + 1 + size));
      if (tag === LONG || tag === DOUBLE) this.#constants.push(Buffer.alloc(0));
      at += 1 + size;
    }
    this.#declaration = bytes.subarray(at, at + 12);
    const count = bytes.readUInt16BE(at + 12);
    at += 14;
    for (let index = 0; index < count; index++) {
      const end = at + 6 + bytes.readUInt32BE(at + 2);
      if (end > bytes.length) throw new RangeError("truncated attribute");
      this.attributes.set(this.text(bytes.readUInt16BE(at)), bytes.subarray(at + 6, end));
      at = end;
    }
  }

  /** A text constant, or the name that a module, package or class constant points at. */
  text(index: number): string {
    let constant = this.#constants[index];
    if (constant && constant[0] !== UTF8) constant = this.#constants[constant.readUInt16BE(1)];
    if (!constant) throw new RangeError("no such constant");
    return constant.toString("utf8", 3);
  }

  /** The index of a text, or with `tag` of a constant that points at it. It is added if it is new. */
  constant(text: string, tag?: number): number {
    const wanted = tag === undefined ? textConstant(text) : Buffer.from([tag, ...shorts(this.constant(text))]);
    const index = this.#constants.findIndex((constant) => constant.equals(wanted));
    return index > 0 ? index : this.#constants.push(wanted) - 1;
  }

  blank(index: number): void {
    this.#constants[index] = textConstant("");
  }

  get module(): Buffer {
    const module = this.attributes.get("Module");
    if (!module) throw new RangeError("no module");
    return module;
  }

  /** Where each `requires` starts in `module`: its name, flags and version. */
  get requires(): number[] {
    return Array.from({ length: this.module.readUInt16BE(6) }, (_, index) => 8 + index * 6);
  }

  toBytes(): Buffer {
    const attributes = [...this.attributes].flatMap(([name, content]) => [
      shorts(this.constant(name), content.length >>> 16, content.length & 0xffff),
      content,
    ]);
    const pool = [shorts(this.#constants.length), ...this.#constants];
    return Buffer.concat([this.#header, ...pool, this.#declaration, shorts(this.attributes.size), ...attributes]);
  }
}

function withModule<T>(bytes: Uint8Array, location: Location, use: (module: ModuleClass) => T): T {
  try {
    return use(new ModuleClass(Buffer.from(bytes)));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const fix = "Build or download it again.";
    throw new BuildError({ code: "module-invalid", message: "This module descriptor is corrupt", location, fix });
  }
}

export function readModuleClass(bytes: Uint8Array, location: Location): ModuleDescriptor {
  return withModule(bytes, location, (file) => {
    const nameAt = (at: number): string => file.text(file.module.readUInt16BE(at));
    return { name: nameAt(0), requires: file.requires.map(nameAt) };
  });
}

/** What can be read of a `module-info.java`. Its mistakes are for the compiler to report. */
export function readModuleSource(source: string): ModuleDescriptor {
  const code = source.replace(/"(?:\\.|[^"\\\n])*"|\/\/.*|\/\*[\s\S]*?\*\//g, " ").replace(/\s*\.\s*/g, ".");
  const requires = code.matchAll(/(?<=[{;]\s*)requires\s+(?:(?:static|transitive)\s+)*([^\s;]+)\s*;/g);
  return {
    name: /(?<![\w.])module\s+([^\s{;]+)\s*(?:\{|$)/.exec(code)?.[1] ?? "",
    requires: [...requires].map((match) => match[1] as string),
  };
}

/** Records a jar's packages and main class (dotted names) in its descriptor, as the JDK's `jar` tool does. */
export function completeModule(
  bytes: Uint8Array,
  location: Location,
  packages: readonly string[],
  mainClass?: string,
): Buffer {
  return withModule(bytes, location, (file) => {
    const indexes = packages.toSorted().map((name) => file.constant(name.replaceAll(".", "/"), PACKAGE));
    if (indexes.length > 0) file.attributes.set("ModulePackages", shorts(indexes.length, ...indexes));
    if (mainClass) file.attributes.set("ModuleMainClass", shorts(file.constant(mainClass.replaceAll(".", "/"), CLASS)));
    return file.toBytes();
  });
}

/** Replaces the JDK's exact version, which javac records for each platform module that is required. */
export function setPlatformVersion(bytes: Uint8Array, location: Location, version: string | undefined): Buffer {
  return withModule(bytes, location, (file) => {
    const { module } = file;
    const versionAt = (at: number): number => module.readUInt16BE(at + 4);
    const platform = file.requires.filter(
      (at) => versionAt(at) !== 0 && /^(java|jdk)\./.test(file.text(module.readUInt16BE(at))),
    );
    const replaced = platform.map(versionAt);
    for (const at of platform) module.writeUInt16BE(version === undefined ? 0 : file.constant(version), at + 4);
    // An unused constant would still make the bytes depend on the JDK's update release.
    const used = [0, ...file.requires].map(versionAt);
    for (const index of replaced) if (!used.includes(index)) file.blank(index);
    return file.toBytes();
  });
}

/** The class that stands for a `package-info.java` without annotations. `name` is like `a/b/package-info`. */
export function emptyPackageInfo(name: string, release: number): Buffer {
  const constants = [
    textConstant(name),
    Buffer.from([CLASS, 0, 1]),
    textConstant("java/lang/Object"),
    Buffer.from([CLASS, 0, 3]),
    textConstant("package-info.java"),
    textConstant("SourceFile"),
  ];
  const syntheticInterface = 0x1600;
  const body = shorts(syntheticInterface, 2, 4, 0, 0, 0, 1, 6, 0, 2, 5);
  return Buffer.concat([shorts(0xcafe, 0xbabe, 0, 44 + release, constants.length + 1), ...constants, body]);
}
