import { BuildError, type Log } from "../diagnostics/diagnostic.ts";
import { charsetNamed, decodeText, detectCharset, encode, LATIN1, xmlEncoding } from "./encodings.ts";
import type { XmlElement } from "./xml-element.ts";
import { parseFullXml } from "./xml-full.ts";
import { scanPlainXml } from "./xml-plain.ts";

export const MAX_XML_BYTES = 64 << 20;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/**
 * Reads a document as Maven does: in its own encoding, with HTML's named entities, without comments.
 * The content of elements named in `unneeded` may be left out, which is faster.
 */
export function parseXml(bytes: Uint8Array, file: string, unneeded?: ReadonlySet<string>): XmlElement {
  return parseXmlText(decodeXml(bytes, file), file, unneeded);
}

/** The text of a document, read in its own encoding. */
export function decodeXml(bytes: Uint8Array, file: string): string {
  if (bytes.length > MAX_XML_BYTES) {
    const message = `The XML file is larger than the limit of ${MAX_XML_BYTES >> 20} MiB`;
    throw new BuildError({ code: "limit-exceeded", message, location: { file } });
  }
  const declared = declaredCharset(bytes, file);
  const charset = detectCharset(bytes, declared);
  const text = decodeText(bytes, charset);
  if (declared !== undefined || charset !== LATIN1) return text;
  // One stray byte must not garble the UTF-8 around it, which Maven reads well.
  return text.replace(UTF8_SEQUENCE, (sequence) => decodeText(encode(sequence, LATIN1)));
}

/** As `parseXml`, for a document that is already decoded. */
export function parseXmlText(text: string, file: string, unneeded?: ReadonlySet<string>): XmlElement {
  const source = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  return scanPlainXml(source, file, unneeded) ?? parseFullXml(source, file);
}

/** Points at each value in which a byte was not valid in the file's encoding. The value may be secret. */
export function noteDamagedValues({ text, children, file, line }: XmlElement, log: Log): void {
  if (text.includes("\ufffd")) {
    log.notice({
      code: "xml-encoding",
      message: "Bytes that are not valid in the file's encoding are read as U+FFFD",
      location: { file, line },
      fix: "Save the file in the encoding that its first line declares.",
    });
  }
  for (const element of children) noteDamagedValues(element, log);
}

function declaredCharset(bytes: Uint8Array, file: string): string | undefined {
  const name = xmlEncoding(bytes);
  // Wide encodings show in the first bytes. A file that only claims one was saved again as something else.
  return name === undefined || /^(utf-?(16|32)|unicode)/i.test(name)
    ? undefined
    : charsetNamed(name, { file, line: 1 });
}

/** A whole document, indented by two spaces and declared as UTF-8. */
export function writeXml(root: XmlElement): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  writeElement(root, "", lines);
  return `${lines.join("\n")}\n`;
}

function writeElement({ name, attributes, children, text }: XmlElement, indent: string, lines: string[]): void {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(value, /[&<>"\t\n\r]/g)}"`);
  const start = `${indent}<${name}${pairs.join("")}`;
  const content = escapeXml(text, /[&<>\r]/g);
  if (children.length === 0) {
    lines.push(text === "" ? `${start}/>` : `${start}>${content}</${name}>`);
    return;
  }
  lines.push(`${start}>${content}`);
  for (const element of children) writeElement(element, `${indent}  `, lines);
  lines.push(`${indent}</${name}>`);
}

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeXml(text: string, special: RegExp): string {
  return text.replace(special, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** An element that was not read from a file. */
export function xmlElement(name: string, content: string | readonly XmlElement[] = ""): XmlElement {
  const [text, children] = typeof content === "string" ? [content, []] : ["", content];
  return { name, attributes: {}, children, text, file: "", line: 0 };
}
