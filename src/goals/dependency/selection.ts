import type { Artifact, Scope } from "../../maven/project.ts";
import { artifactLabel, ifPresent } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { pomWithParents } from "./poms.ts";
import { dependenciesInScope, isScope, SCOPES } from "./scopes.ts";

export type Selected = Artifact & { readonly scope?: Scope };

export const SELECTION_SETTINGS: readonly string[] = `classifier type excludeTransitive includeScope excludeScope
  includeTypes excludeTypes includeClassifiers excludeClassifiers includeGroupIds excludeGroupIds includeArtifactIds
  excludeArtifactIds`.split(/\s+/);

function scopeSetting(settings: Settings, name: string): Scope | undefined {
  const scope = settings.text(name, name);
  if (scope === undefined || isScope(scope)) return scope;
  throw settings.error(name, `Unknown scope "${scope}"`, "Use compile, provided, runtime, system or test.");
}

/** As in Maven, `includeScope` makes `excludeScope` void. */
async function inScope({ settings, session, project }: GoalContext): ReturnType<typeof dependenciesInScope> {
  const included = scopeSetting(settings, "includeScope");
  const excluded = included ? undefined : scopeSetting(settings, "excludeScope");
  if (excluded === "test") {
    const fix = "To leave out test libraries, use <includeScope>runtime</includeScope>.";
    throw settings.error("excludeScope", "Excluding the scope test would exclude every dependency", fix);
  }
  const dependencies = await dependenciesInScope(session, project, included ?? "test");
  return dependencies.filter(({ scope }) => !excluded || !SCOPES[excluded].includes(scope));
}

function passesLists(settings: Settings): (artifact: Artifact) => boolean {
  const list = (name: string, fits: (artifact: Artifact, item: string) => boolean) => {
    const [includes = [], excludes = []] = [`include${name}`, `exclude${name}`].map((key) => settings.list(key, key));
    return (artifact: Artifact): boolean =>
      (includes.length === 0 || includes.some((item) => fits(artifact, item))) &&
      !excludes.some((item) => fits(artifact, item));
  };
  const tests = [
    list("Types", ({ type }, item) => type === item),
    list("Classifiers", ({ classifier }, item) => classifier === item),
    list("GroupIds", ({ groupId }, item) => groupId.startsWith(item)),
    list("ArtifactIds", ({ artifactId }, item) => artifactId === item),
  ];
  return (artifact) => tests.every((passes) => passes(artifact));
}

/** Each artifact's sibling with that classifier, such as its sources. */
async function withClassifier(
  context: GoalContext,
  artifacts: readonly Selected[],
  classifier: string,
): Promise<Selected[]> {
  const { settings, session, project, location, log } = context;
  const required = settings.flag("failOnMissingClassifierArtifact", false, "mdep.failOnMissingClassifierArtifact");
  const siblings = await Promise.all(
    artifacts.map(async (artifact) => {
      const request = { ...artifact, classifier, type: settings.text("type", "type") ?? artifact.type, location };
      const found = await (required
        ? session.artifact(project, request)
        : ifPresent(session.artifact(project, request)));
      if (!found) log.debug(`There is no ${artifactLabel(request)}:${artifact.version}`);
      return found ? [{ ...found, scope: artifact.scope }] : [];
    }),
  );
  return siblings.flat();
}

/** The project's dependencies that a goal's filters let through, in class path order. */
export async function selectDependencies(context: GoalContext, addParentPoms = false): Promise<Selected[]> {
  const { settings, project } = context;
  const directOnly = settings.flag("excludeTransitive", false, "excludeTransitive");
  const dependencies = await inScope(context);
  const artifacts: Selected[] = dependencies.filter(({ trail }) => !directOnly || trail.length === 0);
  if (addParentPoms && !directOnly) {
    for (const dependency of dependencies.filter(({ scope }) => scope !== "system")) {
      artifacts.push(...(await pomWithParents(context, dependency)).slice(1));
    }
    if (project.parent) artifacts.push(...(await pomWithParents(context, project.parent)));
  }
  const selected = artifacts.filter(passesLists(settings));
  const classifier = settings.text("classifier", "classifier");
  return classifier === undefined ? selected : withClassifier(context, selected, classifier);
}
