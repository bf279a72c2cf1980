import { readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import { parseXml } from "../formats/xml.ts";
import { listItems } from "../formats/xml-element.ts";
import { isFolder } from "../fs/files.ts";
import { perKey } from "../memo/per-key.ts";
import { Expressions } from "./expressions.ts";
import { toDependency } from "./model/declarations.ts";
import { Model } from "./model/model.ts";
import { ModelBuilder, type ModelContext } from "./model/model-builder.ts";
import type { Module } from "./model/module.ts";
import { PomFiles } from "./model/pom-files.ts";
import { reportProfiles } from "./model/profile-warnings.ts";
import { activeProfiles, profileChoice } from "./model/profiles.ts";
import { type ReactorSources, readReactor, reportDamagedText } from "./model/reactor.ts";
import { buildOrder, findPrerequisites, reachable, selectProjects } from "./model/reactor-order.ts";
import { superPom } from "./model/super-pom.ts";
import type { Project } from "./project.ts";
import { describeCoordinates } from "./repositories/layout.ts";
import { Remotes } from "./repositories/remotes.ts";
import { Repositories } from "./repositories/repositories.ts";
import { PomCatalog } from "./resolution/catalog.ts";
import { LibraryCache } from "./resolution/library-cache.ts";
import { settle } from "./resolution/pending.ts";
import { Resolver } from "./resolution/resolver.ts";
import type { LoadedSession, MavenRequest } from "./session.ts";
import { systemProperties } from "./settings/system-properties.ts";
import { loadUserSettings } from "./settings/user-settings.ts";

export function requestedPom({ cwd, file = "" }: Pick<MavenRequest, "cwd" | "file">): string {
  const named = resolve(cwd, file);
  return isFolder(named) ? join(named, "pom.xml") : named;
}

/** Reads settings.xml and the reactor. Sessions of one run that are given the same `poms` parse each file once. */
export async function loadSession(request: MavenRequest, log: Log, poms = new PomFiles()): Promise<LoadedSession> {
  const startTime = Date.now();
  const file = requestedPom(request);
  const systemProperty = systemProperties(request, dirname(file));
  const settings = loadUserSettings(request, systemProperty, log);
  const repositories = new Repositories(settings, request, log);
  const builder = new ModelBuilder(poms, repositories);

  const choice = profileChoice([...settings.activeProfiles, ...request.profiles]);
  const modelContext = (
    detail: ModelContext["detail"],
    userProperties: MavenRequest["properties"],
    chosen = profileChoice([]),
  ): ModelContext => ({
    propertySources: { userProperties, systemProperty, startTime },
    activation: { choice: chosen, property: systemProperty },
    detail,
    boms: new Map(),
  });
  const view = modelContext("whole", request.properties, choice);
  const remotes = new Remotes(() => {
    const profiles = activeProfiles(settings.profiles, view.activation).reverse();
    return [...profiles, superPom()].flatMap((holder) => listItems(holder, "repositories"));
  }, settings.mirrors);
  const sources: ReactorSources = {
    poms,
    builder,
    view,
    importView: modelContext("resolution", request.properties),
    settingsProfiles: settings.profiles,
    remotes,
    recursive: !request.nonRecursive,
  };

  const modules = await settle(() => readReactor(file, sources));
  reportDamagedText(modules, poms, log);
  const declaredProfiles = reportProfiles(modules, settings.profiles, request.profiles, log);
  const needs = findPrerequisites(modules);
  const projects = selectProjects(buildOrder(needs), needs, request, dirname(file));
  const byProject = new Map(modules.map((module) => [module.project, module]));
  const moduleOf = (project: Project): Module => byProject.get(project) as Module;
  const siblings = new Map(projects.map((project) => [describeCoordinates(project), moduleOf(project)]));
  const selected = new Set(projects);
  for (const { project } of modules) repositories.addModule(project, selected.has(project));

  // A library's own properties win over -D, which its author never foresaw.
  const libraryView = modelContext("resolution", new Map());
  const libraries =
    request.cache &&
    new LibraryCache({
      cache: request.cache,
      key: JSON.stringify([file, settings.localRepository]),
      view: libraryView,
      isModule: (id) => builder.modules.has(id),
    });
  const catalog = new PomCatalog(siblings, builder, repositories, libraryView, libraries);
  const resolver = new Resolver(siblings, catalog, repositories, log);
  const parentModel = perKey(({ lineage: { parent } }: Model): Model | undefined => {
    if (!parent?.parent) return undefined;
    const installed = parent.source.file.startsWith(settings.localRepository + sep);
    return new Model(parent, view.propertySources, installed ? undefined : dirname(parent.source.file));
  });
  const top = modules[0] as Module;
  const executionRoot = dirname(file);
  const expressions = new Expressions({ settings, executionRoot, startTime, top, systemProperty, parentModel });
  for (const module of modules) {
    // A property in the name, such as a build number, may be one that a goal sets later.
    const { build } = module.project;
    const name = build.finalName;
    if (name.includes("${"))
      Object.defineProperty(build, "finalName", { get: () => expressions.evaluate(module, name) });
  }
  const managed = perKey(({ management }: Module) => management.all().map((entry) => toDependency(entry)));
  const direct = (project: Project): Iterable<Project> => needs.get(project)?.keys() ?? [];

  return {
    request,
    localRepository: settings.localRepository,
    startTime,
    projects,
    declaredProfiles,
    // The order of two modules also holds when -pl leaves out those between them.
    upstream: (project) =>
      [...reachable(direct(project), (other) => (selected.has(other) ? [] : direct(other)))].filter((other) =>
        selected.has(other),
      ),
    systemProperty,
    modelValue: (project, expression) => expressions.modelValue(moduleOf(project), expression),
    evaluate: (project, text) => expressions.evaluate(moduleOf(project), text),
    dependencies: (project, scope) => settle(() => resolver.dependencies(moduleOf(project), scope)),
    resolve: (project, roots, managed) => settle(() => resolver.resolve(moduleOf(project), roots, managed)),
    artifact: (project, wanted) => settle(() => resolver.artifact(moduleOf(project), wanted)),
    effectivePom: (project, coordinates) => settle(() => catalog.effectivePom(coordinates, moduleOf(project).remotes)),
    managedDependencies: async (project) => managed(moduleOf(project)),
    originalPom: async ({ pomFile }) => parseXml(readFileSync(pomFile), pomFile),
    remember: () => libraries?.save(),
  };
}
