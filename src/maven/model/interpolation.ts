import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import { mapChildren } from "./elements.ts";

const MAX_EXPANSION = 16 << 20;
const MAX_NESTING = 200;

export interface Definition {
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  /** Applied to the expanded text. */
  readonly finish?: (text: string) => string;
}

const hasExpression: (element: XmlElement) => boolean = perKey(
  (element: XmlElement) => element.children.some((item) => mayChange(item)) || holdsExpression(element),
);

function holdsExpression({ text, attributes }: XmlElement): boolean {
  for (const name in attributes) if (attributes[name]?.includes("${")) return true;
  return text.includes("${");
}

function mayChange(element: XmlElement): boolean {
  return element.children.length === 0 ? holdsExpression(element) : hasExpression(element);
}

/** Expands `${name}`, and the expressions in its value. What is undefined stays. */
export class Interpolator {
  readonly #define: (name: string) => Definition | undefined;
  readonly #values = new Map<string, string | undefined>();
  readonly #open: string[] = [];
  #produced = 0;

  constructor(define: (name: string) => Definition | undefined) {
    this.#define = define;
  }

  text(text: string, location?: Partial<Location>): string {
    let result = "";
    let position = 0;
    for (let start = text.indexOf("${"); start >= 0; start = text.indexOf("${", position)) {
      const end = text.indexOf("}", start);
      if (end < 0) break;
      const value = this.value(text.slice(start + 2, end));
      this.#produced += value?.length ?? 0;
      if (this.#produced > MAX_EXPANSION) {
        throw failure("limit-exceeded", `Properties expand beyond the limit of ${MAX_EXPANSION} characters`, location);
      }
      result += value === undefined ? text.slice(position, end + 1) : text.slice(position, start) + value;
      position = end + 1;
    }
    return position === 0 ? text : result + text.slice(position);
  }

  value(name: string): string | undefined {
    if (this.#values.has(name)) return this.#values.get(name);
    const definition = this.#define(name);
    const value = definition && this.#expand(name, definition);
    this.#values.set(name, value);
    return value;
  }

  /** Parts without an expression are shared with the original. */
  tree(element: XmlElement): XmlElement {
    if (!mayChange(element)) return element;
    const expanded = mapChildren(element, (item) => this.tree(item));
    if (!holdsExpression(element)) return expanded;
    const pairs = Object.entries(element.attributes).map(([name, value]) => [name, this.text(value, element)]);
    const attributes = pairs.length === 0 ? element.attributes : Object.fromEntries(pairs);
    return { ...expanded, attributes, text: this.text(element.text, element) };
  }

  #expand(name: string, definition: Definition): string {
    const open = this.#open;
    if (open.includes(name)) {
      const cycle = [...open.slice(open.indexOf(name)), name].join(" -> ");
      throw failure("property-cycle", `Properties refer to each other in a cycle: ${cycle}`, definition);
    }
    if (open.length >= MAX_NESTING) {
      throw failure("limit-exceeded", `\${${open[0]}} nests deeper than the limit of ${MAX_NESTING}`, definition);
    }
    open.push(name);
    try {
      const text = this.text(definition.text, definition);
      return definition.finish ? definition.finish(text) : text;
    } finally {
      open.pop();
    }
  }
}

function failure(code: string, message: string, { file, line }: Partial<Location> = {}): BuildError {
  return new BuildError({ code, message, location: file ? { file, line } : undefined });
}
