import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { decodeText } from "./encodings.ts";

export interface Property {
  readonly key: string;
  readonly value: string;
  /** Where the key stands. */
  readonly line: number;
}

const LEADING_BLANKS = /^[ \t\f]+/;
const SEPARATOR = /^[ \t\f]*(?:[=:][ \t\f]*)?/;
const UNESCAPED: Readonly<Record<string, string>> = { t: "\t", n: "\n", r: "\r", f: "\f" };
const ESCAPED: Readonly<Record<string, string>> = { "\t": "t", "\n": "n", "\r": "r", "\f": "f" };

function continues(line: string): boolean {
  let end = line.length;
  while (line[end - 1] === "\\") end--;
  return (line.length - end) % 2 === 1;
}

function keyLength(line: string): number {
  let at = 0;
  while (at < line.length && !" \t\f=:".includes(line[at] as string)) at += line[at] === "\\" ? 2 : 1;
  return at;
}

function unescapeText(text: string, location: Location): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, escaped: string) => {
    if (escaped.length > 1) return String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    if (escaped !== "u") return UNESCAPED[escaped] ?? escaped;
    throw new BuildError({
      code: "properties-invalid",
      message: "A \\u in a properties file must be followed by four hexadecimal digits",
      location,
      fix: "Write a backslash as \\\\, as in C:\\\\users.",
    });
  });
}

/** The entries of a Java `.properties` text in their order, repeated keys too. */
export function parseProperties(text: string, source: Location): Property[] {
  const lines = text.split(/\r\n?|\n/);
  const properties: Property[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    let part = (lines[index] as string).replace(LEADING_BLANKS, "");
    if (part === "" || part === "\\" || part[0] === "#" || part[0] === "!") continue;
    let whole = "";
    while (continues(part)) {
      whole += part.slice(0, -1);
      part = (lines[++index] ?? "").replace(LEADING_BLANKS, "");
    }
    whole += part;
    const end = keyLength(whole);
    const location = { ...source, line };
    const value = unescapeText(whole.slice(end).replace(SEPARATOR, ""), location);
    properties.push({ key: unescapeText(whole.slice(0, end), location), value, line });
  }
  return properties;
}

/** A properties file as a map. Without `charset` it is read as what it is: UTF-8, UTF-16 or Latin-1. */
export function readProperties(bytes: Uint8Array, source: Location, charset?: string): Map<string, string> {
  return new Map(parseProperties(decodeText(bytes, charset), source).map(({ key, value }) => [key, value]));
}

/** Writes every character outside printable ASCII as `\uXXXX`. */
export function unicodeEscapes(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`);
}

function escapeText(text: string, special: RegExp, unicode: boolean): string {
  const escaped = text.replace(special, (character) => `\\${ESCAPED[character] ?? character}`);
  return unicode ? escaped : unicodeEscapes(escaped);
}

/**
 * One `key=value` line per entry, in the order given, escaped as `Properties.store` does. The text is pure ASCII
 * unless `unicode` is set.
 */
export function writeProperties(
  entries: Iterable<readonly [string, string]>,
  { unicode = false }: { readonly unicode?: boolean } = {},
): string {
  let text = "";
  for (const [key, value] of entries) {
    text += `${escapeText(key, /[ \\\t\n\r\f=:#!]/g, unicode)}=${escapeText(value, /^ |[\\\t\n\r\f=:#!]/g, unicode)}\n`;
  }
  return text;
}
