import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { matchWildcards } from "../../formats/glob.ts";
import { parseXml } from "../../formats/xml.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import { isInside } from "../../fs/paths.ts";
import type { Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { currentIteration } from "../environments/iteration.ts";
import type { GoalContext } from "../goal.ts";

/** Settings that say where a goal writes, or what it calls its result. */
const NOT_READ = new Set(["webappDirectory", "outputDirectory", "workDirectory", "targetPath", "finalName", "warName"]);
const DESCRIPTORS = new Set(["descriptor", "descriptors", "componentDescriptor", "descriptorSourceDirectory"]);
const UNKNOWN_VALUE = /\$\{[^}]*\}|@[\w.-]+@/g;

const pathsByConfiguration = new WeakMap<XmlElement, readonly string[]>();

/** The XML files that `path` stands for: itself, those in it, or those that a placeholder in its name could be. */
function descriptorFiles(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) return [path];
  const [folder, pattern] = stats ? [path, "*.xml"] : [resolve(path, ".."), path.slice(path.lastIndexOf(sep) + 1)];
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.filter((e) => e.isFile() && matchWildcards(pattern, e.name)).map(({ name }) => join(folder, name));
}

/** Every text of a configuration, and of the assembly descriptors that it names, read as an absolute path. */
function namedPaths(session: MavenSession, project: Project, configuration: XmlElement): readonly string[] {
  const known = pathsByConfiguration.get(configuration);
  if (known) return known;
  const paths: string[] = [];
  const seen = new Set<string>();
  const visit = (element: XmlElement, base: string): void => {
    if (NOT_READ.has(element.name)) return;
    const pathOf = ({ text }: XmlElement, from: string): string =>
      resolve(from, session.evaluate(project, text).replace(UNKNOWN_VALUE, "*").replaceAll("\\", "/"));
    const directory = element.children.find(({ name }) => name === "directory");
    for (const child of element.children) {
      visit(child, directory && child.name === "includes" ? pathOf(directory, base) : base);
    }
    if (element.text === "" || element.name === "exclude") return;
    const path = pathOf(element, base);
    paths.push(path);
    if (!DESCRIPTORS.has(element.name)) return;
    for (const file of descriptorFiles(path).filter((name) => name.endsWith(".xml") && !seen.has(name))) {
      seen.add(file);
      visit(parseXml(readFileSync(file), file), project.basedir);
    }
  };
  visit(configuration, project.basedir);
  pathsByConfiguration.set(configuration, paths);
  return paths;
}

/** A wildcard may stand for the folder's own name, but not for its parent's: nearly any pattern would match. */
function leadsInto(folder: string, path: string): boolean {
  if (!path.includes("*")) return path.startsWith(folder) && isInside(folder, path);
  const patterns = path.split(sep);
  const names = folder.split(sep);
  if (patterns.length < names.length || patterns[names.length - 2]?.includes("*")) return false;
  return names.every((name, depth) => matchWildcards(patterns[depth] as string, name));
}

/** Whether a step that is still to run, in this module or a later one, names a path inside `folder`. */
export function isReadLater({ session, project, laterSteps }: GoalContext, folder: string): boolean {
  const reads = (reader: Project, { configuration }: { readonly configuration?: XmlElement }): boolean =>
    configuration !== undefined && namedPaths(session, reader, configuration).some((path) => leadsInto(folder, path));
  const steps = [...(currentIteration(project)?.laterSteps ?? []), ...laterSteps];
  if (steps.some((step) => reads(project, step))) return true;
  return session.projects
    .slice(session.projects.indexOf(project) + 1)
    .some(
      (later) =>
        later.build.resources.some(({ directory }) => leadsInto(folder, directory)) ||
        later.build.plugins.some((plugin) => plugin.executions.some((execution) => reads(later, execution))),
    );
}
