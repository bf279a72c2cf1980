import type { XmlElement } from "./xml-element.ts";

export const MAX_XML_DEPTH = 500;
export const MAX_XML_ELEMENTS = 2_000_000;
export const NO_ATTRIBUTES: XmlElement["attributes"] = Object.freeze({});

/** An element whose end tag has not been read yet. */
export interface OpenElement extends XmlElement {
  readonly children: XmlElement[];
  text: string;
}

/** Java's `trim`, which unlike JavaScript's keeps a no-break space. */
export function trimText(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

export function closeElement(element: OpenElement): void {
  if (element.text !== "" && element.attributes["xml:space"] !== "preserve") element.text = trimText(element.text);
}
