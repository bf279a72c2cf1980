// The descriptors of Plexus components and of Maven plugins.
import { BuildError } from "../diagnostics/diagnostic.ts";
import type { Relocator } from "../formats/relocator.ts";
import { parseXml, writeXml, xmlElement } from "../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../formats/xml-element.ts";
import type { MergedFile, MergeInput, Merger } from "../plan/plan.ts";
import { locationOf } from "./inputs.ts";

const COMPONENTS_PATH = "META-INF/plexus/components.xml";
const PLUGIN_PATH = "META-INF/maven/plugin.xml";

function itemsOf(input: MergeInput, list: string, item: string): XmlElement[] {
  try {
    return listItems(parseXml(input.content, input.source), list).filter((element) => element.name === item);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    throw new BuildError({ ...error.diagnostic, location: { ...error.diagnostic.location, ...locationOf(input) } });
  }
}

/** Relocates the texts at these paths below `element`. A step may be `*`, and the last one an `@attribute`. */
function relocateAt(element: XmlElement, paths: readonly string[], relocator: Relocator): XmlElement {
  const attributes = { ...element.attributes };
  for (const name of paths.filter((path) => path.startsWith("@")).map((path) => path.slice(1))) {
    if (attributes[name]) attributes[name] = relocator.className(attributes[name]);
  }
  const children = element.children.map((item) => {
    const below = paths.filter((path) => [item.name, "*"].includes(path.split("/")[0] as string));
    const rests = below.map((path) => path.replace(/^[^/]*\/?/, ""));
    return rests.length === 0 ? item : relocateAt(item, rests, relocator);
  });
  const text = paths.includes("") && element.text !== "" ? relocator.className(element.text) : element.text;
  return { ...element, attributes, children, text };
}

function document(path: string, root: string, list: string, items: readonly XmlElement[]): MergedFile[] {
  if (items.length === 0) return [];
  // Shade writes neither a declaration nor a final line break.
  const text = writeXml(xmlElement(root, [xmlElement(list, items)])).replace(/^.*\n|\n$/g, "");
  // Plexus escapes quotes in text too.
  const escaped = text.replace(/>[^<]+/g, (run) => run.replaceAll('"', "&quot;").replaceAll("'", "&apos;"));
  return [{ path, content: Buffer.from(escaped) }];
}

/**
 * Merges components by role and hint. In Shade the last one wins, and also gets the configuration of the one before.
 * In an assembly the first one wins.
 */
export function plexusComponentsMerger({ firstWins = false } = {}): Merger {
  return {
    name: "plexus-components",
    paths: [COMPONENTS_PATH],
    merge(inputs, { relocator }) {
      const components = new Map<string, XmlElement>();
      for (const original of inputs.flatMap((input) => itemsOf(input, "components", "component"))) {
        const component = relocateAt(original, ["role", "implementation", "requirements/*/role"], relocator);
        const key = `${childText(component, "role") ?? ""}:${childText(component, "role-hint") ?? ""}`;
        if (firstWins && components.has(key)) continue;
        const inherited = child(components.get(key), "configuration");
        components.set(key, inherited ? { ...component, children: [...component.children, inherited] } : component);
      }
      return document(COMPONENTS_PATH, "component-set", "components", [...components.values()]);
    },
  };
}

/** Collects the mojos of Maven plugin descriptors. As in Shade, nothing else of the descriptors is kept. */
export function mavenPluginMerger(): Merger {
  const classNames = ["implementation", "parameters/*/type", "configuration/*/@implementation", "requirements/*/role"];
  return {
    name: "maven-plugin",
    paths: [PLUGIN_PATH],
    merge(inputs, { relocator }) {
      const mojos = inputs.flatMap((input) => itemsOf(input, "mojos", "mojo"));
      const moved = mojos.map((mojo) => relocateAt(mojo, classNames, relocator));
      return document(PLUGIN_PATH, "plugin", "mojos", moved);
    },
  };
}
