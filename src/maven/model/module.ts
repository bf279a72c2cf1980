import { resolve } from "node:path";
import { xmlElement } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import type { BuildSection, Coordinates, Dependency, Project, Resource } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import { checkId, type Management, managedDependencies } from "./declarations.ts";
import { invalidPom, isTrue, listTexts, locationOf, withChild, withChildren } from "./elements.ts";
import type { Lineage } from "./lineage.ts";
import type { Model } from "./model.ts";
import { type EffectivePlugins, effectivePlugins } from "./plugins.ts";
import { profileId } from "./profiles.ts";

/** A project of the reactor, with what resolution needs to know about it. */
export interface Module {
  readonly project: Project;
  readonly model: Model;
  readonly management: Management;
  readonly remotes: Remotes;
}

export function createProject(model: Model, management: Management, modules: readonly Project[]): Project {
  const { lineage, coordinates } = model;
  const dependencies = managedDependencies(model, management);
  checkProject(model, coordinates, dependencies);
  const packaging = model.value("packaging") ?? "jar";
  const build = model.section("build");
  const plugins = effectivePlugins(build, packaging);
  const parent = lineage.parent?.parent && parentCoordinates(model, lineage.parent);
  let whole: XmlElement | undefined;
  return {
    groupId: coordinates.groupId,
    artifactId: coordinates.artifactId,
    version: coordinates.version,
    packaging,
    basedir: model.basedir as string,
    pomFile: lineage.source.file,
    time: lineage.time,
    get model() {
      whole ??= effectiveModel(model, plugins, dependencies);
      return whole;
    },
    parent,
    activeProfiles: profilesOf(lineage),
    properties: new Map(model.section("properties")?.children.map(({ name, text }) => [name, text])),
    dependencies,
    build: buildSection(model, build, plugins),
    modules,
    attached: [],
  };
}

function parentCoordinates(model: Model, parent: Lineage): Coordinates {
  const field = (name: string): string => model.value(`parent.${name}`) ?? "";
  const version = /^[[(]/.test(field("version")) ? (parent.section("version")?.text ?? "") : field("version");
  return { groupId: field("groupId"), artifactId: field("artifactId"), version };
}

function profilesOf(lineage: Lineage | undefined): string[] {
  return lineage ? [...new Set([...lineage.profiles.map(profileId), ...profilesOf(lineage.parent)])] : [];
}

function checkProject(model: Model, coordinates: Coordinates, dependencies: readonly Dependency[]): void {
  const { lineage } = model;
  const at = (name: string): XmlElement => lineage.section(name) ?? lineage.source;
  checkId("groupId", coordinates.groupId, locationOf(at("groupId")));
  checkId("artifactId", coordinates.artifactId, locationOf(at("artifactId")));
  if (coordinates.version === "") throw invalidPom("<version> is missing", locationOf(at("version")));
  if (/[\\/:"<>|?*]/.test(coordinates.version)) {
    throw invalidPom('<version> may not hold any of \\ / : " < > | ? *', locationOf(at("version")));
  }
  for (const dependency of dependencies) {
    const { groupId, artifactId, version, classifier, location } = dependency;
    if (version.includes("${")) {
      const message = `The version of ${groupId}:${artifactId} uses ${/\$\{[^}]*\}?/.exec(version)}, which is not defined`;
      throw invalidPom(message, location, "Define the property in <properties> or with -D.");
    }
    if (
      classifier === "" &&
      dependency.type !== "test-jar" &&
      describeCoordinates(dependency) === describeCoordinates(coordinates)
    ) {
      throw invalidPom(`${describeCoordinates(coordinates)} depends on itself`, location);
    }
  }
}

function buildSection(model: Model, build: XmlElement | undefined, effective: EffectivePlugins): BuildSection {
  const absolute = (path: string | undefined): string => {
    const full = model.absolute(path ?? "");
    return full.includes("/.") ? resolve(full) : full;
  };
  const folder = (name: string): string => absolute(childText(build, name));
  const resources = (name: string): Resource[] =>
    listItems(build, name).map((resource) => {
      const location = locationOf(resource);
      const directory = childText(resource, "directory");
      if (!directory) throw invalidPom(`<${resource.name}> has no <directory>`, location);
      return {
        directory: absolute(directory),
        targetPath: childText(resource, "targetPath") || undefined,
        filtering: isTrue(childText(resource, "filtering")),
        includes: listTexts(resource, "includes"),
        excludes: listTexts(resource, "excludes"),
        location,
      };
    });
  return {
    directory: folder("directory"),
    outputDirectory: folder("outputDirectory"),
    testOutputDirectory: folder("testOutputDirectory"),
    finalName: childText(build, "finalName") ?? "",
    sourceRoots: [folder("sourceDirectory")],
    testSourceRoots: [folder("testSourceDirectory")],
    resources: resources("resources"),
    testResources: resources("testResources"),
    filters: listTexts(build, "filters").map(absolute),
    plugins: effective.plugins,
    managedPlugins: effective.managedPlugins,
    extensions: listItems(build, "extensions"),
  };
}

function effectiveModel(model: Model, plugins: EffectivePlugins, dependencies: readonly Dependency[]): XmlElement {
  const assembled = model.assemble();
  const whole = withChild(assembled, withChild(child(assembled, "build") as XmlElement, plugins.element));
  const declared = child(whole, "dependencies");
  if (!declared) return whole;
  const completed = declared.children.map((element, index) => {
    const { version, scope } = dependencies[index] as Dependency;
    return withChild(withChild(element, xmlElement("version", version)), xmlElement("scope", scope));
  });
  return withChild(whole, withChildren(declared, completed));
}
