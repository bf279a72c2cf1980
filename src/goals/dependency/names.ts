import type { Artifact } from "../../maven/project.ts";
import { versionFolder } from "../../maven/repositories/layout.ts";
import type { Settings } from "../settings.ts";
import type { Selected } from "./selection.ts";

export const NAME_SETTINGS: readonly string[] = ["prependGroupId", "stripClassifier", "stripVersion", "useBaseVersion"];
export const FOLDER_SETTINGS: readonly string[] = [
  "stripType",
  "useRepositoryLayout",
  "useSubDirectoryPerArtifact",
  "useSubDirectoryPerScope",
  "useSubDirectoryPerType",
];

/** A switch whose `-D` name is `mdep.NAME`. */
export function isOn(settings: Settings, name: string, fallback = false): boolean {
  return settings.flag(name, fallback, `mdep.${name}`);
}

function hyphenated(...parts: readonly (string | false)[]): string {
  return parts.filter(Boolean).join("-");
}

export function fileName(settings: Settings, artifact: Artifact, baseVersionByDefault: boolean): string {
  const { groupId, artifactId, version, baseVersion, classifier, extension } = artifact;
  const stem = hyphenated(
    artifactId,
    !isOn(settings, "stripVersion") && (isOn(settings, "useBaseVersion", baseVersionByDefault) ? baseVersion : version),
    !isOn(settings, "stripClassifier") && classifier,
  );
  return `${isOn(settings, "prependGroupId") ? `${groupId}.` : ""}${stem}.${extension}`;
}

/** The folder of a dependency below the output directory. Empty by default. */
export function subdirectory(settings: Settings, artifact: Selected): string {
  if (isOn(settings, "useRepositoryLayout")) return versionFolder(artifact);
  const { artifactId, version, classifier, type, scope = "compile" } = artifact;
  const own = hyphenated(
    artifactId,
    !isOn(settings, "stripVersion") && version,
    classifier,
    !isOn(settings, "stripType") && type !== classifier && type,
  );
  const folders = [
    isOn(settings, "useSubDirectoryPerScope") && scope,
    isOn(settings, "useSubDirectoryPerType") && `${type}s`,
    isOn(settings, "useSubDirectoryPerArtifact") && own,
  ];
  return folders.filter(Boolean).join("/");
}
