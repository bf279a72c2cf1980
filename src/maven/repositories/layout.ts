import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Coordinates } from "../project.ts";

/** What names one file in a repository. */
export interface FileCoordinates extends Coordinates {
  readonly extension: string;
  readonly classifier?: string;
}

export interface ArtifactType {
  readonly extension: string;
  /** Applies when a dependency names none. */
  readonly classifier: string;
  readonly onClassPath: boolean;
  /** It holds its own dependencies, so they are not followed. */
  readonly selfContained: boolean;
}

const LIBRARY: ArtifactType = { extension: "jar", classifier: "", onClassPath: true, selfContained: false };

const TYPES = new Map<string, ArtifactType>([
  ["jar", LIBRARY],
  ["ejb", LIBRARY],
  ["maven-plugin", LIBRARY],
  ["bundle", LIBRARY],
  ["ejb-client", { ...LIBRARY, classifier: "client" }],
  ["test-jar", { ...LIBRARY, classifier: "tests" }],
  ["javadoc", { ...LIBRARY, classifier: "javadoc" }],
  ["java-source", { ...LIBRARY, classifier: "sources", onClassPath: false }],
]);

export function artifactType(type: string): ArtifactType {
  const known = TYPES.get(type);
  if (known) return known;
  const selfContained = type === "war" || type === "ear" || type === "rar" || type === "par";
  return { extension: type, classifier: "", onClassPath: false, selfContained };
}

const TIMESTAMP = /-\d{8}\.\d{6}-\d+$/;

/** `1.0-SNAPSHOT` for a deployed snapshot such as `1.0-20240102.030405-6`, else the version itself. */
export function baseVersion(version: string): string {
  return version.length > 17 ? version.replace(TIMESTAMP, "-SNAPSHOT") : version;
}

export function isSnapshot(version: string): boolean {
  return baseVersion(version).endsWith("SNAPSHOT");
}

export function describeCoordinates({ groupId, artifactId, version }: Coordinates): string {
  return `${groupId}:${artifactId}:${version}`;
}

/** The folder of all versions of an artifact, relative to a repository's root. */
export function artifactFolder({ groupId, artifactId }: Omit<Coordinates, "version">): string {
  return `${pathSegment(groupId).replaceAll(".", "/")}/${pathSegment(artifactId)}`;
}

export function versionFolder(coordinates: Coordinates): string {
  return `${artifactFolder(coordinates)}/${pathSegment(baseVersion(coordinates.version))}`;
}

/** A file's path relative to a repository's root, with forward slashes. */
export function repositoryPath(file: FileCoordinates): string {
  const name = `${file.artifactId}-${file.version}${file.classifier ? `-${file.classifier}` : ""}.${file.extension}`;
  return `${versionFolder(file)}/${pathSegment(name)}`;
}

const NOT_A_SEGMENT = /^\.{0,2}$|[/\\\0]/;

/** Coordinates come from downloaded POMs, and must not lead out of the repository. */
function pathSegment(text: string): string {
  if (!NOT_A_SEGMENT.test(text)) return text;
  throw new BuildError({
    code: "coordinates-invalid",
    message: `"${text}" cannot be part of an artifact's coordinates`,
  });
}
