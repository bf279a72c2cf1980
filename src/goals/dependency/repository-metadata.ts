import { writeXml, xmlElement } from "../../formats/xml.ts";
import type { Artifact } from "../../maven/project.ts";
import { artifactFolder, isSnapshot } from "../../maven/repositories/layout.ts";
import { compareVersions } from "../../maven/resolution/version.ts";
import type { GoalContext } from "../goal.ts";

/** Files that share their group and artifact id. */
export type Versions = readonly [Artifact, ...Artifact[]];

export function groupByArtifact(files: Iterable<Artifact>): Iterable<Versions> {
  const groups = new Map<string, Versions>();
  for (const file of files) groups.set(artifactFolder(file), [file, ...(groups.get(artifactFolder(file)) ?? [])]);
  return groups.values();
}

/** A `maven-metadata.xml` that lists these versions. It is dated by the POM, so that a rebuild gives the same bytes. */
export function artifactMetadata({ outputTime, project }: GoalContext, files: Versions): Buffer {
  const versions = [...new Set(files.map(({ baseVersion }) => baseVersion))].sort(compareVersions);
  const release = versions.findLast((version) => !isSnapshot(version));
  const updated = new Date(outputTime ?? project.time).toISOString().replace(/\D/g, "").slice(0, 14);
  const versioning = xmlElement("versioning", [
    ...(release ? [xmlElement("release", release)] : []),
    xmlElement(
      "versions",
      versions.map((version) => xmlElement("version", version)),
    ),
    xmlElement("lastUpdated", updated),
  ]);
  const names = [xmlElement("groupId", files[0].groupId), xmlElement("artifactId", files[0].artifactId)];
  return Buffer.from(writeXml(xmlElement("metadata", [...names, versioning])));
}
