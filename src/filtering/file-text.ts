import { isAscii, isUtf8 } from "node:buffer";
import { byteOrderMark, decode, encode, LATIN1, UTF8, unmarkedUtf16 } from "../formats/encodings.ts";

/** A byte that is invalid in a file's charset is carried through as this plus its value: a lone surrogate. */
const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTES = /([\udc80-\udcff]+)/u;

/** Whether ASCII bytes mean the same in this charset. */
export function extendsAscii(charset: string): boolean {
  return !/^(?:utf-?(?:16|32|7)|ucs)/.test(charset);
}

/** Text in one of these that is also valid UTF-8, and not just ASCII, is UTF-8 in all but theory. */
export function isSingleByte(charset: string): boolean {
  return /^(?:us-ascii|iso[-_]?8859|(?:windows-?|cp)125\d)/.test(charset);
}

function holdsUtf8(content: Uint8Array): boolean {
  return /[\u0080-\ufffc]/.test(decode(content, UTF8));
}

/** The charset that a file is in, whatever was declared: correction C5. */
export function actualCharset(content: Uint8Array, declared: string): string {
  const marked = byteOrderMark(content)?.charset ?? unmarkedUtf16(content);
  if (marked) return marked;
  if (!extendsAscii(declared)) return declared === "utf-16" ? "utf-16be" : declared;
  if (isAscii(content)) return declared;
  if (isUtf8(content)) return isSingleByte(declared) ? UTF8 : declared;
  return declared === UTF8 && !holdsUtf8(content) ? LATIN1 : declared;
}

function decodeExactly(bytes: Uint8Array, charset: string): string | undefined {
  const text = decode(bytes, charset);
  return encode(text, charset).equals(bytes) ? text : undefined;
}

function rawBytes(bytes: Uint8Array): string {
  return decode(bytes, LATIN1).replace(/[\x80-\xff]/g, (byte) =>
    String.fromCharCode(RAW_BYTE_BASE + byte.charCodeAt(0)),
  );
}

/** Decodes so that `encodeKeepingBytes` gives back the same bytes, the invalid ones too. */
export function decodeKeepingBytes(content: Uint8Array, charset: string): { text: string; valid: boolean } {
  const whole = extendsAscii(charset) ? decodeExactly(content, charset) : decode(content, charset);
  if (whole !== undefined) return { text: whole, valid: true };
  let text = "";
  for (let start = 0; start < content.length; ) {
    const line = content.subarray(start, content.indexOf(0x0a, start) + 1 || content.length);
    text += decodeExactly(line, charset) ?? rawBytes(line);
    start += line.length;
  }
  return { text, valid: false };
}

export function encodeKeepingBytes(text: string, charset: string): Uint8Array {
  // Latin-1 keeps the low byte of each character, which is the raw byte.
  const parts = text.split(RAW_BYTES).map((part, at) => (at % 2 ? Buffer.from(part, "latin1") : encode(part, charset)));
  return Buffer.concat(parts);
}

/** Applies `replace` to each character of `text` that the charset lacks. */
export function replaceUnmappable(text: string, charset: string, replace: (character: string) => string): string {
  if (charset.startsWith("utf")) return text;
  return text.replace(/[\x80-\ud7ff\ue000-\u{10ffff}]/gu, (character) =>
    decode(encode(character, charset), charset) === character ? character : replace(character),
  );
}
