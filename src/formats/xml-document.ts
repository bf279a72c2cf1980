// XML that is rewritten for another program to read, so that namespaces, comments and the DOCTYPE must survive.
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { decodeXml, escapeXml } from "./xml.ts";
import type { XmlElement } from "./xml-element.ts";
import { MAX_XML_DEPTH } from "./xml-open-element.ts";

interface Name {
  readonly name: string;
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
}

interface Element extends Name {
  readonly kind: "element";
  /** The namespaces that it declares, by prefix. */
  readonly declared: Readonly<Record<string, string>>;
  readonly attributes: (Name & { readonly value: string })[];
  readonly content: Node[];
}

/** `markup` is a comment, a processing instruction or the DOCTYPE, as it is written. */
interface Text {
  readonly kind: "text" | "cdata" | "markup";
  readonly text: string;
}

type Node = Element | Text;

export interface XmlDocument {
  readonly content: readonly Node[];
  readonly root: Element;
}

const LINE_END = "\r\n";

const INTERNAL_ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"&<]*)"|'([^'&<]*)')\s*>/g;

/** A byte that the declared encoding lacks would be rewritten as U+FFFD. */
function decodeStrictly(bytes: Uint8Array, location: Location): string {
  const text = decodeXml(bytes, location.file);
  const at = text.indexOf("\ufffd");
  if (at < 0 || Buffer.from(bytes).includes("\ufffd")) return text;
  throw new BuildError({
    code: "xml-malformed",
    message: "Malformed XML: a byte is not valid in the declared encoding",
    location: { ...location, line: text.slice(0, at).split("\n").length },
    fix: "Save the file in the encoding that its first line names.",
  });
}

export function parseXmlDocument(bytes: Uint8Array, location: Location): XmlDocument {
  const { SaxesParser } = require("saxes") as typeof import("saxes");
  const parser = new SaxesParser({ xmlns: true });
  const top: Node[] = [];
  const open: Node[][] = [];
  const add = (node: Node): number => (open.at(-1) ?? top).push(node);
  parser.on("error", (error) => {
    const message = `Malformed XML: ${error.message.replace(/^\d+:\d+: |\.$/g, "")}`;
    throw new BuildError({ code: "xml-malformed", message, location: { ...location, line: parser.line } });
  });
  parser.on("doctype", (text) => {
    for (const [, name, double, single] of text.matchAll(INTERNAL_ENTITY)) {
      parser.ENTITIES[name as string] = double ?? single ?? "";
    }
    add({ kind: "markup", text: `<!DOCTYPE ${text.trim().replace(/^[^[]*/, (id) => id.replace(/\s+/g, " "))}>` });
  });
  parser.on("comment", (text) => add({ kind: "markup", text: `<!--${text}-->` }));
  parser.on("processinginstruction", ({ target, body }) =>
    add({ kind: "markup", text: `<?${target}${body && ` ${body}`}?>` }),
  );
  parser.on("text", (text) => add({ kind: "text", text }));
  parser.on("cdata", (text) => add({ kind: "cdata", text }));
  parser.on("opentag", ({ name, prefix, local, uri, ns, attributes: all }) => {
    const attributes = Object.values(all).filter((item) => item.name !== "xmlns" && item.prefix !== "xmlns");
    const content: Node[] = [];
    add({ kind: "element", name, prefix, local, uri, declared: { ...ns }, attributes, content });
    if (open.push(content) > MAX_XML_DEPTH) parser.fail(`elements are nested more than ${MAX_XML_DEPTH} deep`);
  });
  parser.on("closetag", () => open.pop());
  parser.write(decodeStrictly(bytes, location).trimStart()).close();
  return { content: top, root: top.find((node) => node.kind === "element") as Element };
}

/** A document from a tree without namespaces, in which `xmlns` is an attribute like any other. */
export function documentOf(tree: XmlElement): XmlDocument {
  const plain = (name: string): Name => ({ name, local: name, prefix: "", uri: "" });
  const convert = ({ name, attributes, text, children }: XmlElement): Element => ({
    ...plain(name),
    kind: "element",
    declared: {},
    attributes: Object.entries(attributes).map(([key, value]) => ({ ...plain(key), value })),
    content: [{ kind: "text", text }, ...children.map(convert)],
  });
  const root = convert(tree);
  return { content: [root], root };
}

/** A moved element declares the namespaces that its new ancestors lack. */
function startTag(element: Element, scope: Map<string, string>): string {
  const pair = (name: string, value: string): string => ` ${name}="${escapeXml(value, /[&<>"\t\n\r]/g)}"`;
  const declare = (prefix: string, uri: string): string => {
    if (prefix === "xml" || (scope.get(prefix) ?? "") === uri) return "";
    scope.set(prefix, uri);
    return pair(prefix === "" ? "xmlns" : `xmlns:${prefix}`, uri);
  };
  const used = element.attributes
    .filter(({ prefix }) => prefix !== "")
    .map(({ prefix, uri }) => [prefix, uri] as const);
  const namespaces = [...used, ...Object.entries(element.declared)].sort(([a], [b]) => (a < b ? -1 : 1));
  return [
    `<${element.name}${declare(element.prefix, element.uri)}`,
    ...namespaces.map(([prefix, uri]) => declare(prefix, uri)),
    ...element.attributes.map(({ name, value }) => pair(name, value)),
  ].join("");
}

function isText(node: Node): boolean {
  return node.kind === "text" || node.kind === "cdata";
}

/** Neighbouring texts and CDATA sections, with white space cut from both ends of the run if `trims` is set. */
function writeTextRun(run: readonly Text[], trims: boolean): string {
  const isFilled = ({ text }: Text): boolean => !trims || /[^ \t\r\n]/.test(text);
  const filled = run.slice(Math.max(0, run.findIndex(isFilled)), run.findLastIndex(isFilled) + 1);
  const pieces = filled.map(({ kind, text: whole }, index) => {
    let text = trims && index === 0 ? whole.replace(/^[ \t\r\n]+/, "") : whole;
    if (trims && index === filled.length - 1) text = text.replace(/(?<![ \t\r\n])[ \t\r\n]+$/, "");
    return kind === "cdata" ? `<![CDATA[${text}]]>` : escapeXml(text, /[&<>\r]/g).replaceAll("\n", LINE_END);
  });
  return pieces.join("");
}

/** One string for each element, each piece of markup and each run of text that is not blank. */
function writeContent(content: readonly Node[], scope: Map<string, string>, indent: string | undefined): string[] {
  const pieces: string[] = [];
  const run: Text[] = [];
  const endRun = (): string => writeTextRun(run.splice(0), indent !== undefined);
  for (const node of content) {
    if (node.kind === "element") pieces.push(endRun(), writeElement(node, new Map(scope), indent));
    else if (node.kind === "markup") pieces.push(endRun(), node.text);
    else run.push(node);
  }
  return [...pieces, endRun()].filter((piece) => piece !== "");
}

/** Without `indent`, white space stays as it is. */
function writeElement(element: Element, scope: Map<string, string>, indent: string | undefined): string {
  const tag = startTag(element, scope);
  const preserves = element.attributes.some(({ name, value }) => name === "xml:space" && value === "preserve");
  const inner = indent === undefined || preserves ? undefined : `${indent}  `;
  const pieces = writeContent(element.content, scope, inner);
  if (pieces.length === 0) return `${tag} />`;
  if (inner === undefined || element.content.every(isText)) return `${tag}>${pieces.join("")}</${element.name}>`;
  return `${tag}>${pieces.map((piece) => LINE_END + inner + piece).join("")}${LINE_END}${indent}</${element.name}>`;
}

/** Lays the document out as JDOM's pretty format does, which is what Maven Shade writes. */
export function writeXmlDocument({ content }: XmlDocument): string {
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...writeContent(content, new Map(), ""), ""].join(LINE_END);
}
