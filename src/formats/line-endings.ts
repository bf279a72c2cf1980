import { byteOrderMark, unmarkedUtf16 } from "./encodings.ts";
import { isBinary } from "./placeholder-scanner.ts";

/** Works on code units, so that no encoding has to be known and no invalid byte changes. */
export function replaceLineBreaks(
  content: Uint8Array,
  breaks: RegExp,
  ending: string,
  wideCharset?: string,
): Uint8Array {
  const bytes = Buffer.from(content);
  if (!wideCharset || bytes.length % 2 !== 0) {
    return Buffer.from(bytes.toString("latin1").replace(breaks, ending), "latin1");
  }
  const ordered = (units: Buffer): Buffer => (wideCharset.endsWith("be") ? units.swap16() : units);
  return ordered(Buffer.from(ordered(bytes).toString("utf16le").replace(breaks, ending), "utf16le"));
}

/** Undefined for a binary file. */
export function convertLineEndings(content: Uint8Array, ending: string): Uint8Array | undefined {
  if (isBinary(content)) return undefined;
  const charset = byteOrderMark(content)?.charset ?? unmarkedUtf16(content);
  return replaceLineBreaks(content, /\r\n?|\n/g, ending, charset?.startsWith("utf-16") ? charset : undefined);
}
