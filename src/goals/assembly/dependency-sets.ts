import { statSync } from "node:fs";
import type { Artifact, Project, ResolvedDependency } from "../../maven/project.ts";
import { artifactLabel, projectArtifact } from "../artifacts.ts";
import { dependenciesInScope, isScope } from "../dependency/scopes.ts";
import { unpackSource } from "../dependency/unpack-source.ts";
import type { GoalContext } from "../goal.ts";
import { ArtifactFilter, type Identity } from "./artifact-patterns.ts";
import type { Contents } from "./contents.ts";
import { artifactScope, entryPath, joinPaths, type Lookup } from "./expressions.ts";
import { selectorsOf } from "./file-sets.ts";
import type { Section } from "./section.ts";

export const DEPENDENCY_MAPPING = "${artifact.artifactId}-${artifact.version}${dashClassifier?}.${artifact.extension}";

/** Where and how the artifacts of one set are added. */
export interface ArtifactPlacement {
  /** The `<dependencySet>` or `<binaries>`, which holds the modes. */
  readonly section: Section;
  readonly outputDirectory: string;
  readonly mapping: string;
  readonly unpack: boolean;
  readonly unpackOptions?: Section;
  readonly scope: readonly Lookup[];
}

export function identityOf(project: Project): Identity {
  return projectArtifact(project, "", project.packaging);
}

export function placementOf(set: Section): ArtifactPlacement {
  return {
    section: set,
    outputDirectory: set.text("outputDirectory") ?? "",
    mapping: set.text("outputFileNameMapping") || DEPENDENCY_MAPPING,
    unpack: set.flag("unpack", false),
    unpackOptions: set.section("unpackOptions"),
    scope: [],
  };
}

export async function addArtifact(contents: Contents, artifact: Artifact, placement: ArtifactPlacement): Promise<void> {
  const { context } = contents;
  const { section, outputDirectory, mapping, unpackOptions } = placement;
  const scope = [...placement.scope, ...(await artifactScope(context, artifact, [outputDirectory, mapping]))];
  const into = contents.folder(outputDirectory, scope);
  const label = `${artifactLabel(artifact)}:${artifact.version}`;
  const fileMode = section.mode("fileMode") ?? contents.config.fileMode;
  const directoryMode = section.mode("directoryMode");
  if (placement.unpack && artifact.type !== "pom") {
    const source = await unpackSource(context, artifact, section.locate("unpack"));
    const options = { into, label, fileMode, directoryMode, select: selectorsOf(unpackOptions) };
    contents.unpackedInto.add(into);
    await contents.addTree({ ...source, ...options, ...contents.conversion(unpackOptions) });
    return;
  }
  if (statSync(artifact.file, { throwIfNoEntry: false })?.isDirectory()) {
    const fix = "Run the package phase before the assembly, or set <unpack>true</unpack>.";
    throw section.error("", `${label} is compiled but not packaged`, fix);
  }
  const name = joinPaths(into, entryPath(contents.expand(mapping, scope)));
  contents.layers.push({ kind: "file", path: artifact.file, name, label, fileMode, directoryMode });
}

/** The dependencies of `projects` in a set's scope and depth, each once. */
export async function candidatesOf(
  context: GoalContext,
  set: Section,
  projects: readonly Project[],
): Promise<ResolvedDependency[]> {
  const scope = set.text("scope")?.toLowerCase() || "runtime";
  if (!isScope(scope)) {
    throw set.error("scope", `Unknown scope "${scope}"`, "Use compile, provided, runtime, system or test.");
  }
  const transitive = set.flag("useTransitiveDependencies", true);
  const found = new Map<string, ResolvedDependency>();
  for (const project of projects) {
    for (const dependency of await dependenciesInScope(context.session, project, scope)) {
      const key = `${artifactLabel(dependency)}:${dependency.version}`;
      if ((transitive || dependency.trail.length === 0) && !found.has(key)) found.set(key, dependency);
    }
  }
  return [...found.values()];
}

/** Applies a set's patterns, and reports those that match nothing. */
export function filterArtifacts<T extends Identity & { readonly trail?: readonly Identity[] }>(
  { project, log }: GoalContext,
  set: Section,
  artifacts: readonly T[],
  transitive = set.flag("useTransitiveFiltering", false),
): T[] {
  const filter = new ArtifactFilter(set);
  const root = identityOf(project);
  const accepted = artifacts.filter((artifact) =>
    filter.accepts(transitive && artifact.trail ? [artifact, root, ...artifact.trail] : [artifact]),
  );
  const unused = filter.unused();
  if (unused.length === 0) return accepted;
  const message = `No artifact matches ${unused.join(", ")}`;
  if (set.flag("useStrictFiltering", false)) {
    throw set.error("useStrictFiltering", message, "Correct or remove the pattern, or turn off <useStrictFiltering>.");
  }
  log.notice({ code: "pattern-unused", message, location: set.locate() });
  return accepted;
}

export async function addDependencySet(contents: Contents, set: Section): Promise<void> {
  const { context } = contents;
  const { project, log } = context;
  // As in Maven the project comes last, so a dependency's copy of a file wins.
  const artifacts: Artifact[] = await candidatesOf(context, set, [project]);
  if (set.flag("useProjectArtifact", true)) {
    if (project.artifact) {
      artifacts.push(project.artifact);
    } else if (project.packaging !== "pom") {
      const message = `The assembly lacks ${project.artifactId} itself, which has not been built yet`;
      log.notice({ code: "artifact-not-built", message, location: set.locate(), fix: "Run the package phase first." });
    }
  }
  if (set.flag("useProjectAttachments", false)) artifacts.push(...project.attached);
  const placement = placementOf(set);
  for (const artifact of filterArtifacts(context, set, artifacts)) await addArtifact(contents, artifact, placement);
}
