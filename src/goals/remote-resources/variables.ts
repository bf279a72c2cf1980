import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Value } from "../../formats/velocity/values.ts";
import { parseXml } from "../../formats/xml.ts";
import { child, childText, type XmlElement } from "../../formats/xml-element.ts";
import type { ResolvedDependency } from "../../maven/project.ts";
import { describeCoordinates } from "../../maven/repositories/layout.ts";
import type { ResolutionScope } from "../../maven/session.ts";
import { outputTime } from "../archive/output-time.ts";
import { artifactLabel } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { readFile, readFromBundles, resolveBundles } from "./bundles.ts";
import { byOrganization, projectBean, sortProjects, supplemented, type TemplateProject } from "./model-beans.ts";

/** The scopes that each value of `includeScope` stands for. */
const SCOPES = new Map([
  ["compile", ["compile", "provided", "system"]],
  ["runtime", ["compile", "runtime"]],
  ["test", ["compile", "runtime", "provided", "system", "test"]],
  ["provided", ["provided"]],
  ["system", ["system"]],
]);

export function appendedFolder({ settings }: GoalContext): string {
  return settings.path("appendedResourcesDirectory") ?? settings.resolvePath("src/main/appended-resources");
}

function isListed({ settings }: GoalContext): (dependency: ResolvedDependency) => boolean {
  // includeScope has a default, and where it is set Maven does not look at excludeScope.
  const included = SCOPES.get(settings.text("includeScope", "includeScope") ?? "runtime");
  if (!included) throw settings.error("includeScope", `<includeScope> must be one of ${[...SCOPES.keys()].join(", ")}`);
  const passes = (kind: string, matches: (listed: string) => boolean): boolean => {
    const includes = settings.list(`include${kind}`, `include${kind}`);
    const excludes = settings.list(`exclude${kind}`, `exclude${kind}`);
    return (includes.length === 0 || includes.some(matches)) && !excludes.some(matches);
  };
  const directOnly = settings.flag("excludeTransitive", false, "excludeTransitive");
  return ({ groupId, artifactId, scope, trail }) =>
    included.includes(scope) &&
    !(directOnly && trail.length > 0) &&
    passes("GroupIds", (listed) => groupId.startsWith(listed)) &&
    passes("ArtifactIds", (listed) => artifactId === listed);
}

/** No wider than needed, so that the list does not wait for test libraries to download. */
function resolutionScope({ settings }: GoalContext): ResolutionScope {
  const scope = settings.text("includeScope", "includeScope") ?? "runtime";
  return scope === "runtime" || scope === "test" ? scope : "compile";
}

/** By `groupId:artifactId`. */
async function readSupplements(context: GoalContext): Promise<Map<string, XmlElement>> {
  const { settings } = context;
  const named = settings.list("supplementalModels");
  const bundles = await resolveBundles(context, "supplementalModelArtifacts");
  const supplements = new Map<string, XmlElement>();
  for (const name of named.length > 0 ? named : [join(appendedFolder(context), "supplemental-models.xml")]) {
    const source = readFile(settings.resolvePath(name)) ?? (await readFromBundles(context, bundles, name));
    if (!source && named.length === 0) continue;
    if (!source) throw settings.error("supplementalModels", `The supplemental model ${name} does not exist`);
    for (const supplement of parseXml(source.content, source.location.file).children) {
      const model = child(supplement, "project");
      if (model) supplements.set(`${childText(model, "groupId")}:${childText(model, "artifactId")}`, model);
    }
  }
  return supplements;
}

async function dependencyProjects(context: GoalContext): Promise<TemplateProject[]> {
  const { session, project, settings, log } = context;
  const modules = settings.flag("runOnlyAtExecutionRoot", false) ? session.projects : [project];
  const resolved = await Promise.all(modules.map((module) => session.dependencies(module, resolutionScope(context))));
  const listed = resolved.flat().filter(isListed(context));
  const dependencies = [...new Map(listed.map((item) => [`${artifactLabel(item)}:${item.version}`, item])).values()];
  const supplements = await readSupplements(context);
  const projects = dependencies.map(async (dependency): Promise<TemplateProject[]> => {
    const coordinates = {
      groupId: dependency.groupId,
      artifactId: dependency.artifactId,
      version: dependency.baseVersion,
    };
    try {
      const model = await session.effectivePom(project, coordinates);
      const supplement = supplements.get(`${dependency.groupId}:${dependency.artifactId}`);
      if (supplement) return [{ model: supplemented(model, supplement), artifact: { ...dependency, ...coordinates } }];
      return [{ model, artifact: { ...coordinates, type: childText(model, "packaging") ?? "jar" } }];
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      const message = `${describeCoordinates(coordinates)} is left out of the templates' list of dependencies`;
      log.warn({ code: "template-dependency", message, location: context.location, notes: [error.message] });
      return [];
    }
  });
  return sortProjects((await Promise.all(projects)).flat());
}

/** What the templates see. Dependencies take long to describe, so they are there only if `withDependencies`. */
export async function templateVariables(context: GoalContext, withDependencies: boolean): Promise<Map<string, Value>> {
  const { settings, session, project } = context;
  const variables = new Map<string, Value>(settings.map("properties"));
  if (settings.flag("includeProjectProperties", false)) {
    for (const [key, value] of project.properties) variables.set(key, value);
  }
  const year = String(new Date(outputTime(context) ?? session.startTime).getUTCFullYear());
  const inception = childText(project.model, "inceptionYear") || year;
  variables.set("presentYear", year).set("projectTimespan", inception === year ? year : `${inception}-${year}`);

  const { model, packaging, basedir, properties } = project;
  const parentModel = project.parent && (await session.effectivePom(project, project.parent));
  const parent = project.parent && parentModel && { model: parentModel, artifact: { ...project.parent, type: "pom" } };
  const more = { basedir, properties: new Map<Value, Value>(properties), parent: parent && projectBean(parent) };
  variables.set("project", projectBean({ model, artifact: { ...project, type: packaging } }, more));
  if (!withDependencies) return variables;
  const projects = await dependencyProjects(context);
  const beans = projects.map((dependency) => projectBean(dependency));
  return variables.set("projects", beans).set("projectsSortedByOrganization", byOrganization(projects));
}
