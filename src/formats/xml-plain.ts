import type { XmlElement } from "./xml-element.ts";
import { closeElement, MAX_XML_DEPTH, MAX_XML_ELEMENTS, NO_ATTRIBUTES, type OpenElement } from "./xml-open-element.ts";

const NAME = "[A-Za-z_][\\w.:-]*";
const SPACE = "[ \\t\\n]";
const ATTRIBUTES = `(?:${SPACE}+${NAME}${SPACE}*=${SPACE}*(?:"[^"<&]*"|'[^'<&]*')){1,100}`;
// One match reads a whole `<name>text</name>`, or a start tag, or an end tag, with the indentation before it.
const TAG = new RegExp(
  `${SPACE}*<(?:(${NAME})(?:>([!-%'-;=-~](?:[^<&]*[!-%'-;=-~])?)</\\1>|(${ATTRIBUTES})?${SPACE}*(/?)>)|/(${NAME})${SPACE}*>)`,
  "y",
);
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const NOT_SPACE = /[^ \t\n]/;
const OTHER_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos);)/;
const REFERENCES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" };
const NO_CHILDREN: readonly XmlElement[] = Object.freeze([]);

/**
 * Reads the plain XML that nearly every POM is, several times faster than a full parser in a process that has just
 * started. Gives up on anything else, mistakes included, so that the full parser decides. Lines must end in LF.
 */
export function scanPlainXml(source: string, file: string, skipped?: ReadonlySet<string>): XmlElement | undefined {
  const document: OpenElement = { name: "", attributes: NO_ATTRIBUTES, children: [], text: "", file, line: 1 };
  const parents: OpenElement[] = [];
  let open = document;
  let position = 0;
  let line = 1;
  let lineEnd = source.indexOf("\n");

  for (let count = 0; position >= 0 && position < source.length; count++) {
    TAG.lastIndex = position;
    const tag = TAG.exec(source);
    if (tag === null) {
      position = scanContent(source, position, open);
      continue;
    }
    const start = source.indexOf("<", position);
    const name = tag[1];
    if (name === undefined) {
      if (tag[5] !== open.name) return undefined;
      if (open.attributes !== NO_ATTRIBUTES && open.children.length === 0) open.text += source.slice(position, start);
      position = TAG.lastIndex;
      closeElement(open);
      open = parents.pop() as OpenElement;
      continue;
    }
    position = TAG.lastIndex;
    while (lineEnd >= 0 && lineEnd < start) {
      line++;
      lineEnd = source.indexOf("\n", lineEnd + 1);
    }
    if (count > MAX_XML_ELEMENTS || parents.length >= MAX_XML_DEPTH) return undefined;
    const text = tag[2];
    if (text !== undefined) {
      open.children.push({ name, attributes: NO_ATTRIBUTES, children: NO_CHILDREN, text, file, line });
      continue;
    }
    const attributes = tag[3] === undefined ? NO_ATTRIBUTES : scanAttributes(tag[3]);
    if (attributes === undefined) return undefined;
    const element: OpenElement = { name, attributes, children: [], text: "", file, line };
    open.children.push(element);
    if (tag[4] === "/") continue;
    parents.push(open);
    open = element;
    if (skipped?.has(name)) position = skipContent(source, position, name);
  }
  const complete = position >= 0 && open === document && document.children.length === 1;
  return complete && !NOT_SPACE.test(document.text) ? document.children[0] : undefined;
}

/** Reads text, a comment, CDATA or a processing instruction. Returns where it ends, or -1 to give up. */
function scanContent(source: string, position: number, open: OpenElement): number {
  let start = source.indexOf("<", position);
  if (start < 0) start = source.length;
  if (start > position) {
    const text = source.slice(position, start);
    if (!text.includes("&")) open.text += text;
    else if (OTHER_REFERENCE.test(text)) return -1;
    else open.text += text.replace(/&\w+;/g, (reference) => REFERENCES[reference] as string);
    return start;
  }
  if (source.startsWith("<!--", start)) return after(source, "-->", start + 4);
  if (source.startsWith("<?", start)) return after(source, "?>", start + 2);
  if (!source.startsWith("<![CDATA[", start)) return -1;
  const end = after(source, "]]>", start + 9);
  if (end >= 0) open.text += source.slice(start + 9, end - 3);
  return end;
}

function after(source: string, end: string, from: number): number {
  const index = source.indexOf(end, from);
  return index < 0 ? -1 : index + end.length;
}

/** The position of the element's end tag where that is certain without reading the content, else `position`. */
function skipContent(source: string, position: number, name: string): number {
  const end = source.indexOf(`</${name}`, position);
  if (end < 0) return position;
  const content = source.slice(position, end);
  const unclosed = (opener: string, closer: string): boolean => {
    const last = content.includes(opener) ? content.lastIndexOf(opener) : -1;
    return last >= 0 && !content.includes(closer, last + opener.length);
  };
  const doubtful = content.includes(`<${name}`) || unclosed("<!--", "-->") || unclosed("<![", "]]>");
  return doubtful || unclosed("<?", "?>") ? position : end;
}

function scanAttributes(text: string): XmlElement["attributes"] | undefined {
  const attributes: Record<string, string> = {};
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(text); match !== null; match = ATTRIBUTE.exec(text)) {
    const name = match[1] as string;
    if (name in attributes) return undefined;
    attributes[name] = (match[2] ?? match[3] ?? "").replace(/[\t\n]/g, " ");
  }
  return attributes;
}
