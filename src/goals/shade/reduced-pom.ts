import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { xmlElement } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { readIfPresent } from "../../fs/files.ts";
import { withChild } from "../../maven/model/elements.ts";
import type { Artifact, Dependency, Project, ResolvedDependency } from "../../maven/project.ts";
import { artifactLabel } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { writePom } from "./pom-layout.ts";

const DEFAULT_NAME = "dependency-reduced-pom";

function fields(name: string, values: Readonly<Record<string, unknown>>): XmlElement {
  const texts = Object.entries(values).filter(([, value]) => typeof value === "string" || typeof value === "boolean");
  return xmlElement(
    name,
    texts.map(([key, value]) => xmlElement(key, String(value))),
  );
}

function dependencyElement(dependency: Dependency): XmlElement {
  const exclusions = dependency.exclusions.map((exclusion) => fields("exclusion", exclusion));
  return withChild(fields("dependency", { ...dependency }), xmlElement("exclusions", exclusions));
}

function declaredLabel(dependency: XmlElement): string {
  const [groupId, artifactId, type, classifier] = ["groupId", "artifactId", "type", "classifier"].map(
    (name) => childText(dependency, name) ?? "",
  ) as [string, string, string, string];
  return artifactLabel({ groupId, artifactId, type: type || "jar", classifier });
}

function promoted(artifact: ResolvedDependency, useBaseVersion: boolean): Dependency {
  const { groupId, artifactId, type, classifier, scope, optional } = artifact;
  const version = useBaseVersion ? artifact.baseVersion : artifact.version;
  return { groupId, artifactId, version, type, classifier, scope, optional, exclusions: [] };
}

/**
 * Excludes from each remaining dependency what it would bring in directly and the project did not have at run time.
 * An exclusion can uncover the same artifact under another dependency, so this repeats until nothing is new.
 */
async function excludeNewcomers(
  context: GoalContext,
  dependencies: readonly Dependency[],
  known: ReadonlySet<string>,
): Promise<readonly Dependency[]> {
  const roots = dependencies.filter((dependency) => dependency.systemPath === undefined);
  const graph = roots.length === 0 ? [] : await context.session.resolve(context.project, roots);
  const newcomers = graph.filter(
    (node) => node.trail.length === 1 && node.scope !== "provided" && !known.has(artifactLabel(node)),
  );
  const next = dependencies.map((dependency) => {
    const added = newcomers
      .filter(({ trail: [parent] }) => parent && artifactLabel(parent) === artifactLabel(dependency))
      .map(({ groupId, artifactId }) => ({ groupId, artifactId }))
      .filter(
        (one) => !dependency.exclusions.some((old) => old.groupId === one.groupId && old.artifactId === one.artifactId),
      );
    return added.length === 0 ? dependency : { ...dependency, exclusions: [...dependency.exclusions, ...added] };
  });
  return next.every((dependency, index) => dependency === dependencies[index])
    ? next
    : excludeNewcomers(context, next, known);
}

/** Keeps `<relativePath>` pointing at the same file from the folder that the reduced POM goes to. */
function withParentPath(pom: XmlElement, basedir: string, folder: string): XmlElement {
  const parent = child(pom, "parent");
  if (!parent) return pom;
  const named = resolve(basedir, childText(parent, "relativePath") ?? "../pom.xml");
  const file = statSync(named, { throwIfNoEntry: false })?.isFile() ? named : join(named, "pom.xml");
  return withChild(pom, withChild(parent, xmlElement("relativePath", relative(folder, file).replaceAll(sep, "/"))));
}

/** Maven shares an active profile's dependencies with the effective POM, so they come out resolved. */
function withResolvedProfiles(pom: XmlElement, project: Project): XmlElement {
  const effective = new Map(project.dependencies.map((dependency) => [artifactLabel(dependency), dependency]));
  const profiles = listItems(pom, "profiles").map((profile) => {
    if (!project.activeProfiles.includes(childText(profile, "id") ?? "default")) return profile;
    const dependencies = listItems(profile, "dependencies").map((declared) => {
      const dependency = effective.get(declaredLabel(declared));
      return dependency ? dependencyElement(dependency) : declared;
    });
    return withChild(profile, xmlElement("dependencies", dependencies));
  });
  return withChild(pom, xmlElement("profiles", profiles));
}

/** Writes the POM without the `bundled` dependencies, and returns its path. If it would lose none, there is none. */
export async function writeReducedPom(context: GoalContext, bundled: readonly Artifact[]): Promise<string | undefined> {
  const { project, settings, session } = context;
  const pom = await session.originalPom(project);
  const runtime = (await session.dependencies(project, "runtime")).filter((artifact) => artifact.type !== "pom");
  const candidates = settings.flag("promoteTransitiveDependencies", false)
    ? runtime.map((artifact) => promoted(artifact, settings.flag("useBaseVersion", false)))
    : project.dependencies;
  // System dependencies are written as they were declared, so that their paths keep their properties.
  const system = listItems(pom, "dependencies").filter((element) => childText(element, "scope") === "system");
  const removed = new Set([...bundled.map(artifactLabel), ...system.map(declaredLabel)]);
  const isRemoved = (dependency: Dependency): boolean => removed.has(artifactLabel(dependency));
  if (!candidates.some(isRemoved)) return undefined;
  const remaining = settings.flag("keepDependenciesWithProvidedScope", false)
    ? candidates.map(
        (dependency): Dependency => (isRemoved(dependency) ? { ...dependency, scope: "provided" } : dependency),
      )
    : candidates.filter((dependency) => !isRemoved(dependency));
  const dependencies = await excludeNewcomers(context, remaining, new Set(runtime.map(artifactLabel)));

  const unique = settings.flag("generateUniqueDependencyReducedPom", false);
  let file = (!unique && settings.path("dependencyReducedPomLocation")) || join(project.basedir, `${DEFAULT_NAME}.xml`);
  if (file === project.pomFile) {
    throw settings.error(
      "dependencyReducedPomLocation",
      "The dependency-reduced POM would overwrite the project's POM",
    );
  }
  const changes = [
    xmlElement("artifactId", settings.text("shadedArtifactId") ?? project.artifactId),
    xmlElement("dependencies", [...dependencies.map(dependencyElement), ...system]),
  ];
  const text = writePom(
    changes.reduce(withChild, withParentPath(withResolvedProfiles(pom, project), project.basedir, dirname(file))),
  );
  if (unique) {
    // Named by content rather than by chance, so that rebuilds do not pile up files.
    file = join(project.basedir, `${DEFAULT_NAME}-${createHash("sha256").update(text).digest().readBigUInt64BE()}.xml`);
    project.properties.set(`maven.shade.${DEFAULT_NAME}`, file);
  }
  if (readIfPresent(file)?.toString() !== text) writeAtomically(file, text);
  project.publishedPom = file;
  return file;
}
