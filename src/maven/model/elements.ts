import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { listItems, type XmlElement } from "../../formats/xml-element.ts";

export function locationOf(element: XmlElement | undefined): Location | undefined {
  return element?.file ? { file: element.file, line: element.line } : undefined;
}

export function withChildren(element: XmlElement, children: readonly XmlElement[]): XmlElement {
  const { name, attributes, text, file, line } = element;
  return { name, attributes, children, text, file, line };
}

export function withText(element: XmlElement, text: string): XmlElement {
  const { name, attributes, children, file, line } = element;
  return { name, attributes, children, text, file, line };
}

/** Replaces the child of that name, or adds it. */
export function withChild(parent: XmlElement, element: XmlElement): XmlElement {
  const index = parent.children.findIndex(({ name }) => name === element.name);
  return withChildren(parent, index < 0 ? [...parent.children, element] : parent.children.with(index, element));
}

/** Changes or drops children. An element that stays the same keeps its identity, which caches rely on. */
export function mapChildren(parent: XmlElement, change: (element: XmlElement) => XmlElement | undefined): XmlElement {
  const children: XmlElement[] = [];
  let same = true;
  for (const element of parent.children) {
    const changed = change(element);
    if (changed !== element) same = false;
    if (changed) children.push(changed);
  }
  return same ? parent : withChildren(parent, children);
}

export function listTexts(parent: XmlElement | undefined, name: string): string[] {
  return listItems(parent, name).map((item) => item.text);
}

export function isTrue(text: string | undefined): boolean {
  return text !== undefined && text.toLowerCase() === "true";
}

export const POM_INVALID = "pom-invalid";

export function invalidPom(message: string, location: Location | undefined, fix?: string): BuildError {
  return new BuildError({ code: POM_INVALID, message, location, fix });
}
