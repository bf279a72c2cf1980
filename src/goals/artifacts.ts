import { join } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import type { Artifact, Project } from "../maven/project.ts";
import { artifactType } from "../maven/repositories/layout.ts";

/** `directory/finalName-classifier.extension`. A classifier may be empty, or bring its own hyphen. */
export function artifactFile(
  directory: string,
  finalName: string,
  classifier: string | undefined,
  extension: string,
): string {
  const suffix = !classifier || classifier.startsWith("-") ? (classifier ?? "") : `-${classifier}`;
  return join(directory, `${finalName}${suffix}.${extension}`);
}

/** `file` as an artifact with the project's coordinates. */
export function projectArtifact(project: Project, file: string, type: string, classifier = ""): Artifact {
  const { groupId, artifactId, version } = project;
  const { extension } = artifactType(type);
  return { groupId, artifactId, version, baseVersion: version, type, classifier, extension, file };
}

export function setMainArtifact(project: Project, file: string): void {
  project.artifact = projectArtifact(project, file, project.packaging);
}

/** Replaces an attached artifact that would be installed under the same name. */
export function attachArtifact(project: Project, file: string, type: string, classifier = ""): void {
  const artifact = projectArtifact(project, file, type, classifier);
  const equal = project.attached.findIndex(
    (other) => other.extension === artifact.extension && other.classifier === classifier,
  );
  project.attached[equal < 0 ? project.attached.length : equal] = artifact;
}

/** `groupId:artifactId:type`, and `:classifier` if there is one. */
export function artifactLabel(artifact: Pick<Artifact, "groupId" | "artifactId" | "type" | "classifier">): string {
  const { groupId, artifactId, type, classifier } = artifact;
  return `${groupId}:${artifactId}:${type}${classifier ? `:${classifier}` : ""}`;
}

/** What `request` gives, or nothing if no repository has it. */
export async function ifPresent(request: Promise<Artifact>): Promise<Artifact | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof BuildError && error.diagnostic.code === "dependency-missing") return undefined;
    throw error;
  }
}
