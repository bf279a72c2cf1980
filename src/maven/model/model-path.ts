import { child, type XmlElement } from "../../formats/xml-element.ts";

const STEP = /([^.[(]+)(?:\[(\d+)\]|\(([^)]*)\))?(?:\.|$)/y;

/** Follows a path such as `build.finalName`, `licenses[0].name` or `properties(key)` to an element with text. */
export function elementAt(path: string, section: (name: string) => XmlElement | undefined): XmlElement | undefined {
  const simple = /^\w+$/.test(path) && path !== "properties";
  let element = simple ? section(path) : undefined;
  for (let position = 0; !simple && position < path.length; ) {
    STEP.lastIndex = position;
    const step = STEP.exec(path);
    if (!step) return undefined;
    const [whole, name = "", index, key] = step;
    // Properties are a map, which only the bracket form looks into.
    if (name === "properties" && key === undefined) return undefined;
    element = position === 0 ? section(name) : child(element, name);
    if (index !== undefined) element = element?.children[Number(index)];
    if (key !== undefined) element = child(element, key);
    if (!element) return undefined;
    position += whole.length;
  }
  return element?.children.length === 0 ? element : undefined;
}

/** The rest of an expression that starts with `project.` or `pom.`. */
export function withoutModelPrefix(expression: string): string | undefined {
  if (expression.startsWith("project.")) return expression.slice(8);
  return expression.startsWith("pom.") ? expression.slice(4) : undefined;
}
