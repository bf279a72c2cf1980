import { statSync } from "node:fs";
import { basename } from "node:path";
import { counted } from "../../diagnostics/counted.ts";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Artifact } from "../../maven/project.ts";
import { artifactFile, artifactLabel, ifPresent, projectArtifact } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { artifactSelector, type Identity } from "./artifact-pattern.ts";
import type { Variant } from "./variants.ts";

/** A jar, or a folder of classes, that goes into the result. */
export interface Input {
  readonly file: string;
  readonly label: string;
  readonly origin: "project" | "extra" | "dependency";
  /** What filters match. */
  readonly identity?: Identity;
}

export interface Selection {
  /** The project's main artifact, unless it is excluded or a POM. */
  readonly own?: Artifact;
  readonly extraArtifacts: readonly Artifact[];
  readonly dependencies: readonly Artifact[];
}

async function resolveExtraArtifacts({ settings, session, project }: GoalContext): Promise<Artifact[]> {
  const requests = settings.list("extraArtifacts").map((text) => {
    const [, groupId, artifactId, type, classifier, version] =
      /^([^:\s]+):([^:\s]+)(?::([^:\s]*)(?::([^:\s]+))?)?:([^:\s]+)$/.exec(text) ?? [];
    if (groupId && artifactId && version) {
      const { location } = settings.block("extraArtifacts");
      return { groupId, artifactId, version, type: type || "jar", classifier, location };
    }
    const fix = "Write groupId:artifactId[:extension[:classifier]]:version.";
    throw settings.error("extraArtifacts", `"${text}" in <extraArtifacts> does not name an artifact`, fix);
  });
  return Promise.all(requests.map((request) => session.artifact(project, request)));
}

export async function selectArtifacts(context: GoalContext): Promise<Selection> {
  const { project, settings, session } = context;
  const own = project.artifact ?? projectArtifact(project, "", project.packaging);
  const isSelected = artifactSelector(settings, own);
  const isBundled = (artifact: Artifact): boolean => artifact.type !== "pom" && isSelected(artifact);
  if (isBundled(own) && !project.artifact) {
    throw new BuildError({
      code: "artifact-missing",
      message: `There is no main artifact of ${project.artifactId} to shade`,
      location: context.location,
      fix: "Run shade in the package phase, after a jar goal that has no classifier.",
    });
  }
  return {
    own: isBundled(own) ? own : undefined,
    extraArtifacts: (await resolveExtraArtifacts(context)).filter(isBundled),
    dependencies: (await session.dependencies(project, "runtime")).filter(isBundled),
  };
}

function inputOf(artifact: Artifact, origin: Input["origin"], file = artifact.file): Input {
  return { file, label: basename(file) === "classes" ? file : basename(file), origin, identity: artifact };
}

function extraJars({ settings, outputs }: GoalContext): Input[] {
  return settings.list("extraJars").map((name) => {
    const file = settings.resolvePath(name);
    if (!outputs.exists(file)) throw settings.error("extraJars", `The extra jar ${file} does not exist`);
    return { file, label: basename(file), origin: "extra" };
  });
}

export function mainInputs(context: GoalContext, { own, extraArtifacts, dependencies }: Selection): Input[] {
  return [
    ...(own ? [inputOf(own, "project"), ...extraJars(context)] : []),
    ...extraArtifacts.map((artifact) => inputOf(artifact, "extra")),
    ...dependencies.map((artifact) => inputOf(artifact, "dependency")),
  ];
}

async function companionOf(context: GoalContext, artifact: Artifact, classifier: string): Promise<string | undefined> {
  const { groupId, artifactId, baseVersion: version } = artifact;
  const request = { groupId, artifactId, version, type: "jar", classifier };
  const file = (await ifPresent(context.session.artifact(context.project, request)))?.file;
  return file && statSync(file, { throwIfNoEntry: false })?.size === 0 ? undefined : file;
}

/** The project's own sources or tests jar is looked for by name, beside the results. */
export function ownCompanion({ project }: GoalContext, directory: string, classifier: string): string {
  return artifactFile(directory, project.build.finalName, classifier, project.artifact?.extension ?? "jar");
}

/** The sources or tests jars of the selected artifacts, as far as they exist. */
export async function companionInputs(
  context: GoalContext,
  { own, extraArtifacts, dependencies }: Selection,
  { classifier }: Variant,
  directory: string,
): Promise<Input[]> {
  const artifacts = [...extraArtifacts, ...dependencies];
  const files = await Promise.all(artifacts.map((artifact) => companionOf(context, artifact, classifier)));
  const missing = artifacts.filter((_, index) => !files[index]).map(artifactLabel);
  if (missing.length > 0) {
    const message = `No ${classifier} jar was found for ${counted(missing.length, "dependency")}`;
    context.log.notice({ code: "shade-companion-missing", message, details: missing });
  }
  const inputs = artifacts.flatMap((artifact, index) => (files[index] ? inputOf(artifact, "extra", files[index]) : []));
  const file = ownCompanion(context, directory, classifier);
  if (!own || !context.outputs.exists(file)) return inputs;
  // Shade's filters do not reach the project's own test sources.
  return [{ ...inputOf(own, "project", file), identity: classifier === "test-sources" ? undefined : own }, ...inputs];
}
