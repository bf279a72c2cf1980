import { readFileSync, statSync } from "node:fs";
import { BuildError, type Location, type Log } from "../diagnostics/diagnostic.ts";
import { decode, decodeText, detectCharset, encode, LATIN1, UTF8 } from "../formats/encodings.ts";
import { type Property, parseProperties } from "../formats/properties.ts";
import { checkDepth, checkValueLength } from "./limits.ts";

export interface FilterFile {
  /** Absolute. */
  readonly path: string;
  /** Where it was asked for. */
  readonly location?: Location;
}

export interface FilterFileOptions {
  /** The properties that a file's values may refer to, besides those of that file and earlier ones. */
  base(key: string): string | undefined;
  /** Reads every file as Latin-1. */
  readonly mavenExact: boolean;
  /** Up to 3.3.1, maven-filtering takes a second reference to a key for a cycle. */
  readonly repeatsAreCycles: boolean;
}

interface LoadedFile {
  readonly path: string;
  readonly properties: ReadonlyMap<string, Property>;
  /** Values with their references expanded as seen from this file. */
  readonly expanded: Map<string, string>;
}

function readFilterFile({ path, location }: FilterFile): { bytes: Buffer; time: number } {
  try {
    return { bytes: readFileSync(path), time: statSync(path).mtimeMs };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new BuildError({
      code: "filter-file-missing",
      message: `The filter file ${path} ${code === "ENOENT" ? "does not exist" : `cannot be read (${code})`}`,
      location,
      fix: path.includes("${")
        ? "Define the property in its name, with -D or by activating the profile that sets it."
        : "Create it, or correct the <filter>.",
    });
  }
}

/** Reads a file of values as what it is, or as Latin-1 like Maven: correction C5. */
export function parseFilterFile(bytes: Uint8Array, file: string, mavenExact: boolean, log: Log): Property[] {
  if (mavenExact) return parseProperties(decode(bytes, LATIN1), { file });
  const charset = detectCharset(bytes);
  const asMavenReads = decode(bytes, LATIN1);
  // One stray byte must not garble the UTF-8 on every other line.
  const byLine = (line: string): string => decodeText(encode(line, LATIN1));
  const text = charset === LATIN1 ? asMavenReads.replace(/[^\r\n]+/g, byLine) : decodeText(bytes);
  if (text !== asMavenReads) {
    const name = (charset === LATIN1 ? UTF8 : charset).toUpperCase();
    const message = `C5: this file is read as ${name}, where Maven reads ISO-8859-1`;
    log.notice({ code: "filter-file-encoding", message, location: { file } });
  }
  return parseProperties(text, { file });
}

/**
 * The values of a list of filter files, of which later ones win. Maven expands the `${...}` in each file as it loads
 * it, seeing only that file, the earlier ones and the properties; here that happens when a key is first used.
 */
export class FilterFiles {
  /** Epoch milliseconds of the newest file. */
  readonly time: number = 0;
  readonly #files: LoadedFile[] = [];
  readonly #options: FilterFileOptions;

  constructor(files: readonly FilterFile[], options: FilterFileOptions, log: Log) {
    this.#options = options;
    for (const file of files) {
      const { bytes, time } = readFilterFile(file);
      const properties = parseFilterFile(bytes, file.path, options.mavenExact, log);
      this.time = Math.max(this.time, time);
      this.#files.push({
        path: file.path,
        properties: new Map(properties.map((property) => [property.key, property])),
        expanded: new Map(),
      });
    }
  }

  keys(): Set<string> {
    return new Set(this.#files.flatMap(({ properties }) => [...properties.keys()]));
  }

  get(key: string): string | undefined {
    return this.#valueUpTo(this.#files.length - 1, key);
  }

  locate(key: string): Location | undefined {
    const file = this.#files.findLast(({ properties }) => properties.has(key));
    return file && { file: file.path, line: file.properties.get(key)?.line };
  }

  #valueUpTo(last: number, key: string): string | undefined {
    for (let index = last; index >= 0; index--) {
      const raw = this.#files[index]?.properties.get(key)?.value;
      // A value that leads into a cycle stays as written, and fails only when a resource uses it.
      if (raw !== undefined) return this.#expand(index, key, raw, new Set(), 0) ?? raw;
    }
    return undefined;
  }

  /** Undefined for a cycle. */
  #expand(index: number, key: string, raw: string, seen: Set<string>, depth: number): string | undefined {
    const { properties, expanded } = this.#files[index] as LoadedFile;
    const { base, repeatsAreCycles } = this.#options;
    if (expanded.has(key)) return expanded.get(key);
    seen.add(key);
    if (!raw.includes("${")) return raw;
    const location = this.locate(key);
    checkDepth(depth, key, location);
    let result = "";
    let at = 0;
    for (let open = raw.indexOf("${"); open >= 0; open = raw.indexOf("${", at)) {
      result += raw.slice(at, open);
      // Maven drops an opener that nothing closes.
      at = open + 2;
      const close = raw.indexOf("}", at);
      if (close < 0) break;
      const name = raw.slice(at, close);
      if (seen.has(name)) return undefined;
      const found = properties.get(name)?.value ?? this.#valueUpTo(index - 1, name) ?? base(name);
      const value = found === undefined ? `\${${name}}` : this.#expand(index, name, found, seen, depth + 1);
      if (value === undefined) return undefined;
      if (repeatsAreCycles) seen.add(name);
      else seen.delete(name);
      result += value;
      checkValueLength(result.length, key, location);
      at = close + 1;
    }
    result += raw.slice(at);
    if (!repeatsAreCycles) expanded.set(key, result);
    return result;
  }
}
