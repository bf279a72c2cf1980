import { BuildError } from "../../diagnostics/diagnostic.ts";
import { parseXml } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { readIfPresent } from "../../fs/files.ts";
import type { FileCoordinates } from "./layout.ts";

/** The `<versioning>` of a `maven-metadata` file. One that is missing or damaged says nothing, as in Maven. */
export function readVersioning(file: string): XmlElement | undefined {
  const bytes = readIfPresent(file);
  try {
    return bytes && child(parseXml(bytes, file), "versioning");
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

export function listedVersions(versioning: XmlElement | undefined): string[] {
  return listItems(versioning, "versions").map((item) => item.text);
}

export function describesFile(snapshotVersion: XmlElement, file: Omit<FileCoordinates, "version">): boolean {
  const classifier = childText(snapshotVersion, "classifier") ?? "";
  return childText(snapshotVersion, "extension") === file.extension && classifier === (file.classifier ?? "");
}

/** Which build of a snapshot a repository has for this file, and since when as `yyyyMMddHHmmss`. */
export function snapshotBuild(
  versioning: XmlElement | undefined,
  file: FileCoordinates,
): { readonly version: string; readonly updated: string } | undefined {
  const builds = listItems(versioning, "snapshotVersions");
  const listed = builds.find((item) => describesFile(item, file));
  if (listed)
    return { version: childText(listed, "value") || file.version, updated: childText(listed, "updated") ?? "" };
  const snapshot = child(versioning, "snapshot");
  if (!snapshot || builds.length > 0) return undefined;
  const [timestamp, number] = [childText(snapshot, "timestamp"), childText(snapshot, "buildNumber")];
  const version = timestamp && number ? file.version.replace(/SNAPSHOT$/, `${timestamp}-${number}`) : file.version;
  return { version, updated: childText(versioning, "lastUpdated") ?? "" };
}
