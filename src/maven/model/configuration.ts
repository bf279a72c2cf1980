import type { XmlElement } from "../../formats/xml-element.ts";

/** Merges plugin configuration: children pair up by name and position, unless `combine.*` says otherwise. */
export function mergeConfiguration(dominant: XmlElement, recessive: XmlElement): XmlElement {
  if (dominant.attributes["combine.self"] === "override") return dominant;
  const given = Object.entries(dominant.attributes).filter(([, value]) => value !== "");
  const attributes = { ...dominant.attributes, ...recessive.attributes, ...Object.fromEntries(given) };
  const children =
    attributes["combine.children"] === "append"
      ? [...recessive.children, ...dominant.children]
      : pairChildren(dominant.children, recessive.children);
  const { name, file, line } = dominant.text === "" && dominant.children.length === 0 ? recessive : dominant;
  return { name, attributes, children, text: dominant.text || recessive.text, file, line };
}

function pairChildren(dominant: readonly XmlElement[], recessive: readonly XmlElement[]): XmlElement[] {
  const merged: (XmlElement | undefined)[] = [...dominant];
  const unpaired = new Map<string, number[]>();
  for (let index = dominant.length - 1; index >= 0; index--) {
    const { name } = dominant[index] as XmlElement;
    if (!unpaired.get(name)?.push(index)) unpaired.set(name, [index]);
  }
  for (const element of recessive) {
    const positions = unpaired.get(element.name);
    if (!positions) merged.push(element);
    const index = positions?.pop();
    if (index === undefined) continue;
    const partner = dominant[index] as XmlElement;
    merged[index] = partner.attributes["combine.self"] === "remove" ? undefined : mergeConfiguration(partner, element);
  }
  return merged.filter((element) => element !== undefined);
}
