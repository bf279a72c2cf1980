import { isUtf8 } from "node:buffer";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";

export const UTF8 = "utf-8";
export const LATIN1 = "iso-8859-1";

/** The character sets that need no tables, by their names without punctuation. */
const BUILT_IN = new Map([
  ["utf8", UTF8],
  ["iso88591", LATIN1],
  ["88591", LATIN1],
  ["latin1", LATIN1],
  ["l1", LATIN1],
  ["usascii", "us-ascii"],
  ["ascii", "us-ascii"],
  ["utf16", "utf-16"],
  ["unicode", "utf-16"],
  ["utf16le", "utf-16le"],
  ["unicodelittleunmarked", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["unicodebigunmarked", "utf-16be"],
]);

/** Names that iconv-lite takes, but that are no character sets. */
const NOT_CHARSETS = /^(?:base64|hex|binary|_.*)$/;

function iconv(): typeof import("iconv-lite") {
  return require("iconv-lite");
}

function view(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Turns a Java charset name such as `UTF8`, `Cp1252` or `x-MacRoman` into the one that the functions here take. */
export function charsetNamed(name: string, location?: Location): string {
  const lower = name.trim().toLowerCase();
  const builtIn = BUILT_IN.get(lower.replace(/[-_]/g, ""));
  if (builtIn) return builtIn;
  const legacy = lower.replace(/^x-/, "").replace(/^ms(?=\d)/, "cp");
  if (legacy === "macroman") return "macintosh";
  if (!NOT_CHARSETS.test(legacy) && iconv().encodingExists(legacy)) return legacy;
  throw new BuildError({
    code: "encoding-unknown",
    message: `jarsmith does not know the encoding "${name}"`,
    location,
    fix: "Use a name such as UTF-8, ISO-8859-1, windows-1252 or Shift_JIS.",
    lacks: `encoding ${name}`,
  });
}

/** The charset that a byte order mark announces, and the mark's length in bytes. */
export function byteOrderMark(bytes: Uint8Array): { readonly charset: string; readonly length: number } | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return { charset: UTF8, length: 3 };
  if (first === 0xfe && second === 0xff) return { charset: "utf-16be", length: 2 };
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return { charset: "utf-32be", length: 4 };
  if (first !== 0xff || second !== 0xfe) return undefined;
  return third === 0 && fourth === 0 ? { charset: "utf-32le", length: 4 } : { charset: "utf-16le", length: 2 };
}

/** Recognises UTF-16 without a mark by its first two characters, which in a text file are nearly always ASCII. */
export function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  if (bytes.length < 4 || bytes.length % 2 !== 0) return undefined;
  const [first, second, third, fourth] = bytes;
  if (first && third && !second && !fourth) return "utf-16le";
  return second && fourth && !first && !third ? "utf-16be" : undefined;
}

/** What a text file is in: what its first bytes show, else `declared`, else UTF-8 if it is valid, else Latin-1. */
export function detectCharset(bytes: Uint8Array, declared?: string): string {
  return byteOrderMark(bytes)?.charset ?? unmarkedUtf16(bytes) ?? declared ?? (isUtf8(bytes) ? UTF8 : LATIN1);
}

/** The text of a file in the charset that `detectCharset` finds, without its byte order mark. */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return decode(bytes.subarray(byteOrderMark(bytes)?.length ?? 0), detectCharset(bytes, declared));
}

/** A byte order mark stays, as U+FEFF, except in `utf-16`. Invalid bytes become U+FFFD. */
export function decode(bytes: Uint8Array, charset: string): string {
  switch (charset) {
    case UTF8:
      return view(bytes).toString("utf8");
    case LATIN1:
      return view(bytes).toString("latin1");
    case "us-ascii":
      return decode(bytes, LATIN1).replace(/[\x80-\xff]/g, "\ufffd");
    case "utf-16le":
      return view(bytes).toString("utf16le");
    case "utf-16be":
      return decode(Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2))).swap16(), "utf-16le");
    case "utf-16":
      return decode(bytes, bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-16be").replace(/^\ufeff/, "");
    default:
      return iconv().decode(view(bytes), charset, { stripBOM: false });
  }
}

/** As in Java, a character that the charset lacks becomes `?`, and `utf-16` is big-endian with a mark. */
export function encode(text: string, charset: string): Buffer {
  switch (charset) {
    case UTF8:
      return Buffer.from(text, "utf8");
    case LATIN1:
      return Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, "?"), "latin1");
    case "us-ascii":
      return Buffer.from(text.replace(/[\x80-\u{10ffff}]/gu, "?"), "latin1");
    case "utf-16le":
      return Buffer.from(text, "utf16le");
    case "utf-16be":
      return Buffer.from(text, "utf16le").swap16();
    case "utf-16":
      return encode(text === "" ? "" : `\ufeff${text}`, "utf-16be");
    default:
      return iconv().encode(text, charset, { addBOM: false });
  }
}

/** The encoding that an XML declaration names, as written. */
export function xmlEncoding(bytes: Uint8Array): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/.exec(decodeText(bytes.subarray(0, 512), LATIN1))?.[1];
}
