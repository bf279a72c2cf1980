import { BuildError } from "../../diagnostics/diagnostic.ts";
import { byteOrderMark, decodeText, detectCharset, LATIN1 } from "../../formats/encodings.ts";
import { type Attributes, parseManifest } from "../../formats/manifest.ts";
import { readProperties } from "../../formats/properties.ts";

const TOOL_HEADERS = /^(Created-By|Built-By|Build-Jdk|Build-Jdk-Spec|Build-Tool|Archiver-Version)$/i;
const MANIFEST = /(^|[/!])META-INF\/MANIFEST\.MF$/;
const POM_PROPERTIES = /(^|[/!])META-INF\/maven\/.*\/pom\.properties$/;

/** The search takes time by the square of the changed lines. */
const MOST_CHANGES = 2000;
const PATIENCE_MS = 3000;
const MOST_LINES = 400;
const LONGEST_LINE = 500;

export interface TextChange {
  readonly summary: string;
  readonly lines?: readonly string[];
}

function headerLines(attributes: Attributes): string[] {
  return [...attributes].flatMap(([name, value]) => (TOOL_HEADERS.test(name) ? [] : `${name}: ${value}\n`)).sort();
}

function manifestText(bytes: Buffer, file: string): string | undefined {
  // Java drops a last line that has no line break and refuses a byte order mark, so neither is smoothed over.
  if (!/^\w.*[\r\n]$/s.test(bytes.toString("latin1")) || bytes.includes(0)) return undefined;
  const { main, sections } = parseManifest(bytes, { file });
  const others = [...sections].map(([name, attributes]) => `\nName: ${name}\n${headerLines(attributes).join("")}`);
  return [...headerLines(main), ...others.sort()].join("");
}

/** A manifest or pom.properties sorted, unwrapped and without what names the build tool. Undefined for other files. */
export function withoutToolMarks(file: string, bytes: Buffer): string | undefined {
  try {
    if (MANIFEST.test(file)) return manifestText(bytes, file);
    if (!POM_PROPERTIES.test(file)) return undefined;
    const lines = [...readProperties(bytes, { file }, LATIN1)].map(([key, value]) => `${key}=${value}`);
    return lines
      .map((line) => `${line.replaceAll("\\", "\\\\").replaceAll("\n", "\\n")}\n`)
      .sort()
      .join("");
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

export function isText(bytes: Buffer): boolean {
  return byteOrderMark(bytes) !== undefined || !bytes.includes(0);
}

function commonLength(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/** Cuts a minified line down to the stretch where it first departs from its counterpart. */
function shorten(line: string, counterpart = ""): string {
  if (line.length <= LONGEST_LINE) return line;
  const start = Math.max(0, commonLength(line.slice(1), counterpart.slice(1)) - LONGEST_LINE / 5) + 1;
  const end = start + LONGEST_LINE;
  return `${line[0]}${start > 1 ? "…" : ""}${line.slice(start, end)}${end < line.length ? "…" : ""}`;
}

function hunkLines(lines: readonly string[]): string[] {
  const [removed, added] = ["-", "+"].map((sign) => lines.filter((line) => line.startsWith(sign)));
  const seen = { removed: 0, added: 0 };
  return lines.map((line) => {
    if (line.startsWith("-")) return shorten(line, added?.[seen.removed++]);
    return shorten(line, line.startsWith("+") ? removed?.[seen.added++] : undefined);
  });
}

/** The hunks of a unified diff, bounded in time and length. */
export async function changedLines(left: string, right: string): Promise<TextChange> {
  const unix = [left, right].map((text) => text.replaceAll("\r\n", "\n"));
  if (unix[0] === unix[1]) return { summary: "line endings differ" };
  // Carriage returns are shown only where they may be part of the change.
  const [a = "", b = ""] = /(?<!\r)\n/.test(left) || /(?<!\r)\n/.test(right) ? [left, right] : unix;
  const { structuredPatch } = await import("diff");
  const options = { context: 3, maxEditLength: MOST_CHANGES, timeout: PATIENCE_MS };
  const patch = structuredPatch("", "", a, b, undefined, undefined, options);
  if (!patch) {
    const line = a.slice(0, commonLength(a, b)).split("\n").length;
    return { summary: `too many lines differ to show; the first is line ${line}` };
  }
  const lines = patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines: body }) => [
    `@@ -${oldLines ? oldStart : oldStart - 1},${oldLines} +${newLines ? newStart : newStart - 1},${newLines} @@`,
    ...hunkLines(body),
  ]);
  const more = lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more lines`] : [];
  return { summary: "text differs", lines: [...lines.slice(0, MOST_LINES), ...more] };
}

function describeEncoding(bytes: Buffer): string {
  return `${detectCharset(bytes)}${byteOrderMark(bytes) ? " with a byte order mark" : ""}`;
}

/** For two texts whose bytes differ. */
export async function textChange(left: Buffer, right: Buffer): Promise<TextChange> {
  const [a, b] = [decodeText(left), decodeText(right)];
  const encodings = `encoding ${describeEncoding(left)} -> ${describeEncoding(right)}`;
  if (a === b) return { summary: encodings };
  const change = await changedLines(a, b);
  return describeEncoding(left) === describeEncoding(right)
    ? change
    : { ...change, summary: `${change.summary}, ${encodings}` };
}
