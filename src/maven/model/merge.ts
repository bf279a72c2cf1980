import { childText, type XmlElement } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import { mergeConfiguration } from "./configuration.ts";
import { withChildren } from "./elements.ts";

/** Who wins where both say something: a POM over what it inherits, or an active profile over its POM. */
export type Winner = "own" | "added";

type Items = readonly XmlElement[];
type KeyOf = (item: XmlElement) => string;

export const DEFAULT_PLUGIN_GROUP = "org.apache.maven.plugins";

export function pluginKey(plugin: XmlElement): string {
  return `${childText(plugin, "groupId") ?? DEFAULT_PLUGIN_GROUP}:${childText(plugin, "artifactId")}`;
}

const dependencyKey = perKey((dependency: XmlElement): string => {
  const field = (name: string): string | undefined => childText(dependency, name);
  return `${field("groupId")}:${field("artifactId")}:${field("type") ?? "jar"}:${field("classifier")}`;
});

const idKey: KeyOf = (item) => childText(item, "id") ?? "default";

/** Merges two model elements of one name, by the rule that Maven has for that name. */
export function mergeModel(own: XmlElement, added: XmlElement, winner: Winner): XmlElement {
  const [dominant, recessive] = winner === "own" ? [own, added] : [added, own];
  switch (own.name) {
    case "configuration":
      return mergeConfiguration(dominant, recessive);
    case "project":
    case "build":
    case "pluginManagement":
    case "dependencyManagement":
    case "distributionManagement":
    case "reporting":
    case "plugin":
    case "execution":
    case "scm":
      return mergeFields(own, added, winner);
    case "site":
      return dominant.children.length > 0 ? dominant : recessive;
    case "properties":
      return withChildren(
        own,
        byKey(own.children, added.children, winner, (item) => item.name),
      );
    case "dependencies":
      return withChildren(own, byKey(own.children, added.children, winner, dependencyKey));
    case "repositories":
    case "pluginRepositories":
      return withChildren(own, byKey(dominant.children, recessive.children, "own", idKey));
    case "extensions":
      // A list in <build>, a flag in <plugin>.
      if (dominant.text !== "") return dominant;
      return withChildren(own, byKey(own.children, added.children, winner, pluginKey));
    case "modules":
    case "filters":
    case "goals":
      return withChildren(
        own,
        byKey(own.children, added.children, "own", (item) => item.text),
      );
    case "resources":
    case "testResources":
      if (winner === "added") return withChildren(own, [...own.children, ...added.children]);
      return own.children.length > 0 ? own : added;
    case "licenses":
    case "developers":
    case "contributors":
    case "mailingLists":
      return dominant.children.length > 0 ? dominant : recessive;
    case "plugins":
      return withChildren(own, mergePlugins(recessive.children, dominant.children, winner));
    case "executions":
    case "reportSets":
      return withChildren(own, mergeExecutions(recessive.children, dominant.children, winner));
    default:
      return dominant;
  }
}

function mergeFields(own: XmlElement, added: XmlElement, winner: Winner): XmlElement {
  const fields = [...own.children];
  for (const field of added.children) {
    const index = fields.findIndex(({ name }) => name === field.name);
    if (index < 0) fields.push(field);
    else fields[index] = mergeModel(fields[index] as XmlElement, field, winner);
  }
  return withChildren(own, fields);
}

/** Items keep the place where their key first appears. */
function byKey(own: Items, added: Items, winner: Winner, keyOf: KeyOf): Items {
  if (added.length === 0) return own;
  const items = new Map(own.map((item) => [keyOf(item), item]));
  for (const item of added) {
    const key = keyOf(item);
    if (winner === "added" || !items.has(key)) items.set(key, item);
  }
  return [...items.values()];
}

function mergePair(recessive: XmlElement, dominant: XmlElement, winner: Winner): XmlElement {
  return winner === "own" ? mergeModel(dominant, recessive, winner) : mergeModel(recessive, dominant, winner);
}

function mergeExecutions(recessive: Items, dominant: Items, winner: Winner): Items {
  const executions = new Map(recessive.map((item) => [idKey(item), item]));
  for (const item of dominant) {
    const earlier = executions.get(idKey(item));
    executions.set(idKey(item), earlier ? mergePair(earlier, item, winner) : item);
  }
  return [...executions.values()];
}

/** The recessive order stands. A new plugin goes before the next shared one that follows it, or else last. */
function mergePlugins(recessive: Items, dominant: Items, winner: Winner): Items {
  const slots = new Map(recessive.map((plugin) => [pluginKey(plugin), { before: [] as XmlElement[], plugin }]));
  let fresh: XmlElement[] = [];
  for (const plugin of dominant) {
    const slot = slots.get(pluginKey(plugin));
    if (!slot) {
      fresh.push(plugin);
      continue;
    }
    slot.plugin = mergePair(slot.plugin, plugin, winner);
    slot.before.push(...fresh);
    fresh = [];
  }
  return [...[...slots.values()].flatMap(({ before, plugin }) => [...before, plugin]), ...fresh];
}

/** Of a dependency that one POM declares twice, the later counts, in the place of the earlier. */
export function withoutRepeatedDependencies(dependencies: XmlElement): XmlElement {
  if (dependencies.children.length < 2) return dependencies;
  const items = byKey([], dependencies.children, "added", dependencyKey);
  return items.length === dependencies.children.length ? dependencies : withChildren(dependencies, items);
}

/** A plugin that one POM declares twice is merged, the later declaration winning. */
export function withoutRepeatedPlugins(plugins: XmlElement): XmlElement {
  const items = new Map<string, XmlElement>();
  for (const plugin of plugins.children) {
    const earlier = items.get(pluginKey(plugin));
    items.set(pluginKey(plugin), earlier ? mergeModel(plugin, earlier, "own") : plugin);
  }
  return items.size === plugins.children.length ? plugins : withChildren(plugins, [...items.values()]);
}
