import { resolve } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { child, childText, listItems } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import type { Plugin, Project } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import { isRange } from "../resolution/version.ts";
import type { MavenRequest } from "../session.ts";
import type { Module } from "./module.ts";
import { markedNames } from "./profiles.ts";

/** Each project's direct prerequisites, with the POM line that makes each one so. */
export type Prerequisites = ReadonlyMap<Project, ReadonlyMap<Project, Location | undefined>>;

interface Reference {
  readonly groupId?: string;
  readonly artifactId?: string;
  readonly version?: string;
}

export function findPrerequisites(modules: readonly Module[]): Prerequisites {
  const byName = new Map<string, Project[]>();
  const needs = new Map<Project, Map<Project, Location | undefined>>();
  for (const { project } of modules) {
    const name = `${project.groupId}:${project.artifactId}`;
    const namesakes = byName.get(name) ?? [];
    const twin = namesakes.find(({ version }) => version === project.version);
    if (twin) {
      const message = `Two modules are both ${describeCoordinates(project)}`;
      const notes = [`The other is ${twin.pomFile}`];
      throw new BuildError({ code: "module-duplicate", message, location: { file: project.pomFile }, notes });
    }
    byName.set(name, [...namesakes, project]);
    needs.set(project, new Map());
  }
  const named = ({ groupId, artifactId, version }: Reference): Project[] => {
    const loose = version === undefined || isRange(version) || version === "LATEST" || version === "RELEASE";
    return byName.get(`${groupId}:${artifactId}`)?.filter((project) => loose || project.version === version) ?? [];
  };
  for (const [project, own] of needs) {
    for (const dependency of project.dependencies) {
      for (const other of named(dependency)) if (other !== project) own.set(other, dependency.location);
    }
    for (const parent of project.parent ? named(project.parent) : []) own.set(parent, { file: project.pomFile });
  }
  for (const { project } of modules) {
    for (const parent of project.parent ? named(project.parent) : []) needs.get(parent)?.delete(project);
  }
  const neededByPlugins = perKey((plugins: readonly Plugin[]) =>
    plugins.flatMap((plugin) => [plugin, ...plugin.dependencies].flatMap(named)),
  );
  // A module that a plugin needs goes first, unless that would close a cycle, as it does for an inherited plugin.
  for (const { project, model } of modules) {
    const extensions = listItems(model.lineage.section("build"), "extensions").map((item) => {
      const field = (name: string): string | undefined =>
        child(item, name) && model.interpolator.text(childText(item, name) ?? "");
      return { groupId: field("groupId"), artifactId: field("artifactId"), version: field("version") };
    });
    for (const other of [...neededByPlugins(project.build.plugins), ...extensions.flatMap(named)]) {
      if (!reachable([other], (item) => needs.get(item)?.keys() ?? []).has(project))
        needs.get(project)?.set(other, undefined);
    }
  }
  return needs;
}

/** `start`, and all that `next` leads to from there. */
export function reachable(start: Iterable<Project>, next: (project: Project) => Iterable<Project>): Set<Project> {
  const found = new Set(start);
  for (const project of found) for (const other of next(project)) found.add(other);
  return found;
}

/** The order of declaration, with each project's prerequisites pulled in front of it. */
export function buildOrder(needs: Prerequisites): Project[] {
  const done = new Set<Project>();
  for (const start of needs.keys()) {
    const path = new Map([[start, needs.get(start)?.entries()]]);
    for (const stack = [start]; stack.length > 0; ) {
      const project = stack.at(-1) as Project;
      const [next, location] = path.get(project)?.next().value ?? [];
      if (!next) {
        done.add(project);
        path.delete(stack.pop() as Project);
      } else if (path.has(next)) {
        const names = [...stack.slice(stack.indexOf(next)), next].map(({ artifactId }) => artifactId).join(" -> ");
        const fix = "Move what they share into a module of its own.";
        throw new BuildError({
          code: "module-cycle",
          message: `Modules depend on each other in a cycle: ${names}`,
          location,
          fix,
        });
      } else if (!done.has(next)) {
        path.set(next, needs.get(next)?.entries());
        stack.push(next);
      }
    }
  }
  return [...done];
}

/** Applies `-pl`, `-am` and `-amd`. Paths start at `folder`. */
export function selectProjects(
  order: readonly Project[],
  needs: Prerequisites,
  request: MavenRequest,
  folder: string,
): Project[] {
  const [included, excluded] = [new Set<Project>(), new Set<Project>()];
  for (const selector of markedNames(request.projects)) {
    const project = order.find((candidate) => matches(candidate, selector.name, folder));
    if (project) (selector.excluded ? excluded : included).add(project);
    else if (!selector.optional) throw unknownModule(selector.name, order);
  }
  const chosen = included.size > 0 ? included : new Set(order);
  const upstream = request.alsoMake ? reachable(chosen, (project) => needs.get(project)?.keys() ?? []) : chosen;
  const downstream = new Set(chosen);
  for (const project of request.alsoMakeDependents ? order : []) {
    if ([...(needs.get(project)?.keys() ?? [])].some((other) => downstream.has(other))) downstream.add(project);
  }
  const selected = order.filter(
    (project) => (upstream.has(project) || downstream.has(project)) && !excluded.has(project),
  );
  if (selected.length > 0) return selected;
  throw new BuildError({ code: "module-unknown", message: "-pl leaves no module to build" });
}

function matches({ groupId, artifactId, basedir, pomFile }: Project, selector: string, folder: string): boolean {
  if (selector === `:${artifactId}` || selector === `${groupId}:${artifactId}`) return true;
  const path = resolve(folder, selector.replaceAll("\\", "/"));
  return path === basedir || path === pomFile;
}

function unknownModule(selector: string, projects: readonly Project[]): BuildError {
  const suggestion = nearest(
    selector.replace(/^.*[:/\\](?=.)/, ""),
    projects.map(({ artifactId }) => artifactId),
  );
  const fix = suggestion ? `Did you mean :${suggestion}?` : "Name a module by its folder, or as :artifactId.";
  return new BuildError({
    code: "module-unknown",
    message: `-pl names ${selector}, which is no module of this build`,
    fix,
  });
}
