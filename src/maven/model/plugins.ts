import { xmlElement } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import type { Execution, Plugin } from "../project.ts";
import { mergeConfiguration } from "./configuration.ts";
import { checkId, readDeclaration, toDependency } from "./declarations.ts";
import { isTrue, listTexts, locationOf } from "./elements.ts";
import { DEFAULT_PLUGIN_GROUP, mergeModel, pluginKey } from "./merge.ts";
import { outlined } from "./super-pom.ts";

/** `phase plugin goal`, in the order in which they run. */
const COMPILING = [
  "process-resources resources resources",
  "compile compiler compile",
  "process-test-resources resources testResources",
  "test-compile compiler testCompile",
  "test surefire test",
];
const PUBLISHING = ["install install install", "deploy deploy deploy"];

function bindings(packaging: string): string[] {
  switch (packaging) {
    case "pom":
      return [];
    case "jar":
    case "war":
    case "ejb":
    case "rar":
      return [...COMPILING, `package ${packaging} ${packaging}`];
    case "ear":
      return ["generate-resources ear generate-application-xml", ...COMPILING.slice(0, 1), "package ear ear"];
    case "maven-plugin":
      return [...COMPILING, "process-classes plugin descriptor", "package jar jar"];
    default:
      // An extension defines how it is packaged. Nearly all of them compile as a jar does.
      return COMPILING;
  }
}

const lifecycles = new Map<string, XmlElement[]>();

function lifecyclePlugins(packaging: string): XmlElement[] {
  const known = lifecycles.get(packaging);
  if (known) return known;
  const executions = new Map<string, XmlElement[]>();
  for (const binding of ["clean clean clean", ...bindings(packaging), ...PUBLISHING]) {
    const [phase = "", plugin = "", goal = ""] = binding.split(" ");
    const execution = outlined("execution", { id: `default-${goal}`, phase, goals: { goal } });
    executions.set(plugin, [...(executions.get(plugin) ?? []), execution]);
  }
  const plugins = [...executions].map(([name, items]) =>
    xmlElement("plugin", [xmlElement("artifactId", `maven-${name}-plugin`), xmlElement("executions", items)]),
  );
  lifecycles.set(packaging, plugins);
  return plugins;
}

export interface EffectivePlugins {
  readonly element: XmlElement;
  readonly plugins: readonly Plugin[];
  readonly managedPlugins: readonly Plugin[];
}

const NONE = xmlElement("plugins");

/** Modules that only inherit their plugins share one result. */
const results = perKey((_declared: XmlElement) =>
  perKey((_managed: XmlElement) => new Map<string, EffectivePlugins>()),
);

const withDefaults = perKey((own: XmlElement) => perKey((defaults: XmlElement) => mergeModel(own, defaults, "own")));

/** The plugins of an interpolated `<build>`, merged with their management and the packaging's executions. */
export function effectivePlugins(build: XmlElement | undefined, packaging: string): EffectivePlugins {
  const declared = child(build, "plugins") ?? NONE;
  const management = child(child(build, "pluginManagement"), "plugins") ?? NONE;
  const byPackaging = results(declared)(management);
  const known = byPackaging.get(packaging);
  if (known) return known;

  const managed = new Map(management.children.map((plugin) => [pluginKey(plugin), plugin]));
  const over = (own: XmlElement | undefined, added: XmlElement | undefined): XmlElement =>
    own && added ? mergeModel(own, added, "own") : ((own ?? added) as XmlElement);
  const plugins = new Map<string, XmlElement>();
  for (const plugin of declared.children) {
    const key = pluginKey(plugin);
    plugins.set(key, over(over(plugin, plugins.get(key)), managed.get(key)));
  }
  for (const plugin of lifecyclePlugins(packaging)) {
    const key = pluginKey(plugin);
    const own = plugins.get(key) ?? managed.get(key);
    plugins.set(key, own ? withDefaults(own)(plugin) : plugin);
  }
  const element = xmlElement("plugins", [...plugins.values()]);
  const result = {
    element,
    plugins: element.children.map(readPlugin),
    managedPlugins: management.children.map(readPlugin),
  };
  for (const { artifactId, location } of result.plugins) checkId("artifactId", artifactId, location);
  byPackaging.set(packaging, result);
  return result;
}

const readPlugin = perKey((plugin: XmlElement) => toPlugin(plugin, child(plugin, "configuration")));

/** For a POM in which Maven has merged each plugin's configuration into its executions already. */
export function readEffectivePlugin(plugin: XmlElement): Plugin {
  return toPlugin(plugin, undefined);
}

function toPlugin(plugin: XmlElement, shared: XmlElement | undefined): Plugin {
  return {
    groupId: childText(plugin, "groupId") ?? DEFAULT_PLUGIN_GROUP,
    artifactId: childText(plugin, "artifactId") ?? "",
    version: childText(plugin, "version") || undefined,
    extensions: isTrue(childText(plugin, "extensions")),
    configuration: child(plugin, "configuration"),
    executions: listItems(plugin, "executions").map((execution) => readExecution(execution, shared)),
    dependencies: listItems(plugin, "dependencies").map((item) => toDependency(readDeclaration(item))),
    location: locationOf(plugin),
  };
}

function readExecution(execution: XmlElement, shared: XmlElement | undefined): Execution {
  const own = child(execution, "configuration");
  return {
    id: childText(execution, "id") ?? "default",
    phase: childText(execution, "phase"),
    goals: listTexts(execution, "goals"),
    configuration: own && shared ? mergeConfiguration(own, shared) : (own ?? shared),
    location: locationOf(execution),
  };
}
