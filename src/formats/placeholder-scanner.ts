// The portable version of native/placeholders/scanner.cc, which documents the contract.
import { isAscii, isUtf8 } from "node:buffer";
import { decode, detectCharset, LATIN1, unmarkedUtf16 } from "./encodings.ts";
import { ContentTrait, MOST_SPANS, type PlaceholderSyntax } from "./placeholder-syntax.ts";

type Units = Uint8Array | Uint16Array;

/** What is known of a delimiter's next closer. Openers that share it do not search again, which keeps time linear. */
interface Search {
  readonly open: string;
  readonly close: string;
  closer: number;
  /** The earliest start of a span that ends with that closer and is short enough; -1 until it is needed. */
  earliest: number;
}

const LINE_FEED = 0x0a;

/** The control characters that no text holds: all but bell to carriage return, end of file and escape. */
function isControl(code: number): boolean {
  return code < 0x20 && (code < 0x07 || code > 0x0d) && code !== 0x1a && code !== 0x1b;
}

function hasAt(units: Units, at: number, part: string): boolean {
  for (let index = 0; index < part.length; index++) {
    if (units[at + index] !== part.charCodeAt(index)) return false;
  }
  return part !== "";
}

/** The `ContentTrait` bits of a file. */
export function contentTraits(content: Uint8Array): number {
  if (hasAt(content, 0, "\xff\xfe") || hasAt(content, 0, "\xfe\xff") || unmarkedUtf16(content)) {
    return ContentTrait.utf16;
  }
  // A PDF may be all text, but its table of offsets breaks when a length changes.
  if (content.length >= 2 ** 32 || hasAt(content, 0, "%PDF-") || content.includes(0)) return ContentTrait.binary;
  if (isAscii(content)) return 0;
  if (isUtf8(content)) return ContentTrait.nonAscii;
  return content.some(isControl) ? ContentTrait.binary : ContentTrait.nonAscii | ContentTrait.invalidUtf8;
}

/** Whether a file is no text in any encoding. What only starts like UTF-16 is decoded to tell. */
export function isBinary(content: Uint8Array): boolean {
  const traits = contentTraits(content);
  if (traits !== ContentTrait.utf16) return traits === ContentTrait.binary;
  if (content.length % 2 !== 0) return true;
  const text = decode(content, detectCharset(content, LATIN1));
  return /\p{Surrogate}/u.test(text) || codeUnits(text).some(isControl);
}

function codeUnits(text: string): Uint16Array {
  const units = new Uint16Array(text.length);
  for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
  return units;
}

function find(units: Units, part: string, from: number): number {
  const first = part.charCodeAt(0);
  for (let at = from; at < units.length; at++) {
    if (units[at] === first && hasAt(units, at, part)) return at;
  }
  return units.length + 1;
}

function earliestStart(utf8: Units, end: number, maxLength: number): number {
  let at = end;
  for (let length = 0; at > 0; at--) {
    const byte = utf8[at - 1] as number;
    length += (byte & 0xc0) === 0x80 ? 0 : byte >= 0xf0 ? 2 : 1;
    if (length > maxLength) break;
  }
  return at;
}

function findSpans(units: Units, syntax: PlaceholderSyntax, multiByte: boolean): number[] {
  const searches: Search[] = syntax.delimiters
    .filter(({ open, close }) => open !== "" && close !== "")
    .map(({ open, close }) => ({ open, close, closer: 0, earliest: -1 }))
    .reverse();
  const isTrigger = new Uint8Array(256);
  for (const start of [syntax.escape, ...searches.map(({ open }) => open)]) {
    if (start !== "") isTrigger[start.charCodeAt(0) & 0xff] = 1;
  }
  const spans: number[] = [];
  let line = 0;
  let lineEnd = -1;

  function moveToLineOf(at: number): number {
    for (; lineEnd < at; line++) {
      lineEnd = units.indexOf(LINE_FEED, lineEnd + 1);
      if (lineEnd < 0) lineEnd = units.length;
    }
    return line;
  }

  function openerAt(at: number): Search | undefined {
    for (const search of searches) if (hasAt(units, at, search.open)) return search;
    return undefined;
  }

  function spanEnd(start: number, search: Search): number {
    const from = start + search.open.length;
    if (search.closer < from) {
      search.closer = find(units, search.close, from);
      search.earliest = -1;
    }
    const end = search.closer + search.close.length;
    if (end > units.length) return 0;
    moveToLineOf(start);
    if (!syntax.multiLine && lineEnd < end) return 0;
    if (end - start <= syntax.maxLength) return end;
    if (!multiByte) return 0;
    if (search.earliest < 0) search.earliest = earliestStart(units, end, syntax.maxLength);
    return start >= search.earliest ? end : 0;
  }

  for (let at = 0; at < units.length && spans.length <= MOST_SPANS * 3; at++) {
    if (isTrigger[(units[at] as number) & 0xff] === 0) continue;
    if (hasAt(units, at, syntax.escape)) {
      const after = at + syntax.escape.length;
      if (openerAt(after)) spans.push(at, after, moveToLineOf(at));
      at = after;
      continue;
    }
    const search = openerAt(at);
    const end = search ? spanEnd(at, search) : 0;
    if (!search || end === 0) continue;
    if (end - at > search.open.length + search.close.length) spans.push(at, end, line);
    at = end - 1;
  }
  return spans;
}

/** A file's traits, and its spans as flat triples of start, end and line. */
export function scanPlaceholders(content: Uint8Array, syntax: PlaceholderSyntax): { traits: number; spans: number[] } {
  const traits = contentTraits(content);
  const opaque = traits & (ContentTrait.binary | ContentTrait.utf16);
  return { traits, spans: opaque ? [] : findSpans(content, syntax, traits === ContentTrait.nonAscii) };
}

/** The same triples for decoded text. Here `syntax` holds characters, not bytes. */
export function scanText(text: string, syntax: PlaceholderSyntax): number[] {
  return findSpans(codeUnits(text), syntax, false);
}
