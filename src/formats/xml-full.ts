import { BuildError } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "./xml-element.ts";
import { closeElement, MAX_XML_DEPTH, MAX_XML_ELEMENTS, type OpenElement } from "./xml-open-element.ts";

/** Breaches of the XML specification that leave the meaning clear, and that published POMs contain. */
const TOLERATED = [
  "disallowed character.",
  "malformed comment.",
  'the string "]]>" is disallowed in char data.',
  "an XML declaration must be at the start of the document.",
  "no whitespace between attributes.",
];

/** Reads any XML document. A document type is passed over, so no entity is ever loaded or expanded from it. */
export function parseFullXml(source: string, file: string): XmlElement {
  const { SaxesParser } = require("saxes") as typeof import("saxes");
  const parser = new SaxesParser();
  parser.ENTITIES = new Proxy(parser.ENTITIES, { get: (known, name: string) => known[name] ?? htmlEntity(name) });
  const parents: OpenElement[] = [];
  let root: XmlElement | undefined;
  let closed: XmlElement | undefined;
  let count = 0;
  let line = 1;

  const tooLarge = (message: string): BuildError =>
    new BuildError({ code: "limit-exceeded", message, location: { file, line } });
  const addText = (text: string): void => {
    const open = parents.at(-1);
    if (open) open.text += text;
  };

  parser.on("opentagstart", () => {
    // The character after the name has been read, and may have ended the line.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (parents.length >= MAX_XML_DEPTH) throw tooLarge(`XML is nested deeper than the limit of ${MAX_XML_DEPTH}`);
    if (++count > MAX_XML_ELEMENTS) throw tooLarge(`XML has more elements than the limit of ${MAX_XML_ELEMENTS}`);
    const element: OpenElement = { name, attributes: { ...attributes }, children: [], text: "", file, line };
    parents.at(-1)?.children.push(element);
    parents.push(element);
    root ??= element;
  });
  parser.on("closetag", () => {
    const element = parents.pop() as OpenElement;
    closeElement(element);
    closed = element;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", (error) => {
    const problem = error.message.replace(/^\d+:\d+: /, "");
    if (TOLERATED.includes(problem)) return;
    const { text, at, fix } = explain(problem, source.slice(0, parser.position), closed);
    const location = { file, line: at ?? parser.line };
    throw new BuildError({ code: "xml-malformed", message: `Malformed XML: ${text}`, location, fix });
  });
  parser.write(source).close();
  return root as XmlElement;

  function explain(problem: string, read: string, last?: XmlElement): { text: string; at?: number; fix?: string } {
    if (problem === "unexpected close tag." && last) {
      const text = `<${last.name}> from line ${last.line} is ended by ${read.slice(read.lastIndexOf("<"))}`;
      return { text, fix: `End it with </${last.name}>.` };
    }
    const reference = /&[^\s;<&]{0,40};$/.exec(read.slice(-50))?.[0];
    if (problem === "undefined entity." && reference) {
      const fix = "Write the text itself, or &amp; for an ampersand. Entities declared in a DOCTYPE are not read.";
      return { text: `the entity ${reference} is not known`, fix };
    }
    // After a bare ampersand the parser reads on to the next semicolon, or to the end of the file.
    const bare = firstBareAmpersand(read);
    if (bare < 0) return { text: problem.replace(/\.$/, "") };
    return { text: "an & starts no entity", at: read.slice(0, bare).split("\n").length, fix: "Write it as &amp;." };
  }
}

function firstBareAmpersand(source: string): number {
  const next = /<!--|<!\[CDATA\[|&(?!#?\w{1,40};)/g;
  for (let match = next.exec(source); match !== null; match = next.exec(source)) {
    if (match[0] === "&") return match.index;
    next.lastIndex = source.indexOf(match[0] === "<!--" ? "-->" : "]]>", next.lastIndex) + 1 || source.length;
  }
  return -1;
}

function htmlEntity(name: string): string | undefined {
  const table = (require("character-entities-html4") as typeof import("character-entities-html4"))
    .characterEntitiesHtml4;
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
