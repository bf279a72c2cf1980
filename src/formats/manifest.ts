// JAR File Specification, "JAR Manifest" and "Notes on Manifest and Signature Files".
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { decodeText } from "./encodings.ts";

export const MANIFEST_PATH = "META-INF/MANIFEST.MF";

const LINE_BYTES = 72;
const VALID_NAME = /^[A-Za-z0-9_-]{1,70}$/;

/** The headers of one section, in order. Names are case-blind and keep their first spelling. */
export class Attributes implements Iterable<readonly [string, string]> {
  readonly #headers = new Map<string, readonly [string, string]>();

  get(name: string): string | undefined {
    return this.#headers.get(name.toLowerCase())?.[1];
  }

  /** Refuses a name that Java would not read, and a value that would start another header. */
  set(name: string, value: string, location?: Location): void {
    if (!VALID_NAME.test(name)) {
      const fix = "Use up to 70 letters, digits, hyphens and underscores.";
      throw invalid(`${JSON.stringify(name)} is not a valid name in a manifest`, location, fix);
    }
    const key = name.toLowerCase();
    this.#headers.set(key, [this.#headers.get(key)?.[0] ?? name, oneLine(name, value, location)]);
  }

  delete(name: string): void {
    this.#headers.delete(name.toLowerCase());
  }

  [Symbol.iterator](): Iterator<readonly [string, string]> {
    return this.#headers.values();
  }
}

export class Manifest {
  readonly main = new Attributes();
  readonly #sections = new Map<string, Attributes>();

  get sections(): ReadonlyMap<string, Attributes> {
    return this.#sections;
  }

  /** The section of that name, which is added if it is new. */
  section(name: string, location?: Location): Attributes {
    const key = oneLine("Name", name, location);
    const attributes = this.#sections.get(key) ?? new Attributes();
    this.#sections.set(key, attributes);
    return attributes;
  }

  /** Copies every header of `other` over this manifest's. */
  merge(other: Manifest): this {
    for (const [name, value] of other.main) this.main.set(name, value);
    for (const [sectionName, attributes] of other.sections) {
      const section = this.section(sectionName);
      for (const [name, value] of attributes) section.set(name, value);
    }
    return this;
  }
}

function invalid(message: string, location: Location | undefined, fix: string): BuildError {
  return new BuildError({ code: "manifest-invalid", message, location, fix });
}

/** Maven writes line breaks as they are, so Java reads one that a space follows as a continuation. */
function oneLine(name: string, value: string, location?: Location): string {
  const joined = value.replace(/(?:\r\n?|\n) /g, "");
  if (!/[\r\n\0]/.test(joined)) return joined;
  const fix = "Put the value on one line, or start each further line with a space.";
  throw invalid(`The value of ${name} holds a line break or NUL, which would corrupt the manifest`, location, fix);
}

/** Java wraps lines inside a character, so continuations are joined as bytes before the text is decoded. */
function logicalLines(bytes: Uint8Array): { readonly text: string; readonly line: number }[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const raw = (buffer.subarray(0, 4).includes(0) ? Buffer.from(decodeText(buffer)) : buffer).toString("latin1");
  const lines: { text: string; line: number }[] = [];
  for (const [index, text] of raw.split(/\r\n?|\n/).entries()) {
    const last = lines.at(-1);
    if (text.startsWith(" ") && last?.text) last.text += text.slice(1);
    else lines.push({ text: /^[ \t]*$/.test(text) ? "" : text, line: index + 1 });
  }
  return lines.map(({ text, line }) => ({
    text: /[\x80-\xff]/.test(text) ? decodeText(Buffer.from(text, "latin1")) : text,
    line,
  }));
}

/** Reads what Java reads, and also a byte order mark, UTF-16, Latin-1 and a last line without a line break. */
export function parseManifest(bytes: Uint8Array, source: Location): Manifest {
  const manifest = new Manifest();
  let section: Attributes | undefined = manifest.main;
  let started = false;
  for (const { text, line } of logicalLines(bytes)) {
    if (text === "") {
      if (started) section = undefined;
      continue;
    }
    const location = { ...source, line };
    const colon = text.indexOf(":");
    if (colon < 0) {
      const fix = 'Write "Name: value", and start a continued line with a space.';
      throw invalid("This line of the manifest is not a header", location, fix);
    }
    const name = text.slice(0, colon);
    const value = text.slice(text[colon + 1] === " " ? colon + 2 : colon + 1);
    const isName = name.toLowerCase() === "name";
    if (!started && isName && line > 1) section = undefined;
    started = true;
    if (section) section.set(name, value, location);
    else if (isName) section = manifest.section(value, location);
    else {
      const fix = 'Remove the blank line above it, or start the section with "Name: ".';
      throw invalid(`${name} follows a blank line, which ends a section of a manifest`, location, fix);
    }
  }
  return manifest;
}

function wrap(name: string, value: string): string {
  let text = "";
  let used = 0;
  for (const character of `${name}: ${value}`) {
    const size = character < "\x80" ? 1 : Buffer.byteLength(character);
    if (used + size > LINE_BYTES) {
      text += "\r\n ";
      used = 1;
    }
    text += character;
    used += size;
  }
  return `${text}\r\n`;
}

/** `Manifest-Version` comes first, and is added if it is missing. */
export function writeManifest(manifest: Manifest): Buffer {
  let text = wrap("Manifest-Version", manifest.main.get("Manifest-Version") ?? "1.0");
  for (const [name, value] of manifest.main) {
    if (name.toLowerCase() !== "manifest-version") text += wrap(name, value);
  }
  for (const [sectionName, attributes] of manifest.sections) {
    text += `\r\n${wrap("Name", sectionName)}`;
    for (const [name, value] of attributes) text += wrap(name, value);
  }
  return Buffer.from(`${text}\r\n`);
}

/** A header of the main section, read leniently: a manifest that nothing edits is copied whatever it holds. */
export function peekHeader(manifest: Uint8Array, name: string): string | undefined {
  const bytes = Buffer.from(manifest.buffer, manifest.byteOffset, manifest.length);
  const [mainSection = ""] = bytes.toString().split(/\n\r?\n/, 1);
  return new RegExp(`^${name}:(.*)`, "im").exec(mainSection.replace(/\r?\n /g, ""))?.[1]?.trim();
}
