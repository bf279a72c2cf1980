import { basename, join } from "node:path";
import type { Project } from "../../maven/project.ts";
import { artifactType } from "../../maven/repositories/layout.ts";
import { artifactFile, attachArtifact } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { ownCompanion } from "./inputs.ts";
import { MAIN, type Variant } from "./variants.ts";

export interface Destination {
  readonly file: string;
  /** Whether a file of that name is kept as `original-*`. */
  readonly keepsOriginal: boolean;
  /** The classifier under which it is attached. */
  readonly attachAs?: string;
}

/** What earlier executions wrote. A file that an earlier build left behind is not an original. */
const written = new WeakMap<Project, Set<string>>();

export function outputDirectory({ settings, project }: GoalContext): string {
  return settings.path("outputDirectory") ?? project.build.directory;
}

export function destinationOf(context: GoalContext, variant: Variant): Destination {
  const { settings, project } = context;
  const directory = outputDirectory(context);
  const extension = project.artifact?.extension ?? artifactType(project.packaging).extension;
  const classifier = [settings.text("shadedClassifierName") ?? "shaded", variant.classifier].filter(Boolean).join("-");
  const stem = `${settings.text("shadedArtifactId") ?? project.artifactId}-${project.version}`;
  const classified = artifactFile(directory, stem, classifier, extension);
  const outputFile = settings.path("outputFile");
  if (outputFile) return { file: variant === MAIN ? outputFile : classified, keepsOriginal: false };

  const attachAs = settings.flag("shadedArtifactAttached", false) ? classifier : undefined;
  const finalName = settings.text("finalName");
  if (finalName !== undefined && finalName !== project.build.finalName) {
    const file = artifactFile(directory, finalName, variant.classifier, variant === MAIN ? extension : "jar");
    return { file, keepsOriginal: true, attachAs };
  }
  if (attachAs || !project.artifact || project.packaging === "pom") {
    return { file: classified, keepsOriginal: false, attachAs };
  }
  if (variant === MAIN) return { file: project.artifact.file, keepsOriginal: true };
  const file = ownCompanion(context, directory, variant.classifier);
  return { file, keepsOriginal: true, attachAs: variant.classifier };
}

/** Moves what this build has put at the destination to `original-*`, and returns that path. */
export async function setAside(context: GoalContext, destination: Destination): Promise<string | undefined> {
  const { project, outputs } = context;
  const { file, keepsOriginal } = destination;
  const isArtifact = [project.artifact, ...project.attached].some((artifact) => artifact?.file === file);
  if (!keepsOriginal || !(isArtifact || written.get(project)?.has(file))) return undefined;
  const original = join(outputDirectory(context), `original-${basename(file)}`);
  await outputs.move(file, original);
  return original;
}

export function register({ project }: GoalContext, { file, attachAs }: Destination, variant: Variant): void {
  written.set(project, (written.get(project) ?? new Set<string>()).add(file));
  if (attachAs) attachArtifact(project, file, variant.type ?? project.packaging, attachAs);
}
