import { basename, dirname, join } from "node:path";
import { writeXml, xmlElement } from "../../formats/xml.ts";
import { childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { readIfPresent } from "../../fs/files.ts";
import { artifactFolder, type FileCoordinates, isSnapshot, repositoryPath, versionFolder } from "./layout.ts";
import { describesFile, listedVersions, readVersioning } from "./metadata.ts";

export const LOCAL_METADATA = "maven-metadata-local.xml";

/** Where a file belongs in the local repository. A POM has the extension `pom`. */
export function localPath(localRepository: string, file: FileCoordinates): string {
  return join(localRepository, repositoryPath(file));
}

/** Updates Maven's bookkeeping after these files of one module were copied to their `localPath`. */
export function recordInstall(localRepository: string, files: readonly FileCoordinates[], time: number): void {
  const [module] = files;
  if (!module) return;
  const updated = new Date(time).toISOString().replace(/\D/g, "").slice(0, 14);
  const names = [xmlElement("groupId", module.groupId), xmlElement("artifactId", module.artifactId)];
  const version = xmlElement("version", module.version);
  const lastUpdated = xmlElement("lastUpdated", updated);
  for (const file of files) recordOrigin(localPath(localRepository, file), "");

  if (isSnapshot(module.version)) {
    const path = join(localRepository, versionFolder(module), LOCAL_METADATA);
    const earlier = listItems(readVersioning(path), "snapshotVersions");
    const kept = earlier.filter((item) => !files.some((file) => describesFile(item, file)));
    const versioning = xmlElement("versioning", [
      xmlElement("snapshot", [xmlElement("localCopy", "true")]),
      lastUpdated,
      xmlElement("snapshotVersions", [...files.map((file) => snapshotVersion(file, updated)), ...kept]),
    ]);
    const metadata = xmlElement("metadata", [...names, version, versioning]);
    writeAtomically(path, writeXml({ ...metadata, attributes: { modelVersion: "1.1.0" } }));
  }

  const path = join(localRepository, artifactFolder(module), LOCAL_METADATA);
  const earlier = readVersioning(path);
  const release = isSnapshot(module.version) ? childText(earlier, "release") : module.version;
  const versions = [...new Set([...listedVersions(earlier), module.version])].map((text) =>
    xmlElement("version", text),
  );
  const versioning = [
    ...(release ? [xmlElement("release", release)] : []),
    xmlElement("versions", versions),
    lastUpdated,
  ];
  writeAtomically(path, writeXml(xmlElement("metadata", [...names, xmlElement("versioning", versioning)])));
}

function snapshotVersion(file: FileCoordinates, updated: string): XmlElement {
  return xmlElement("snapshotVersion", [
    ...(file.classifier ? [xmlElement("classifier", file.classifier)] : []),
    xmlElement("extension", file.extension),
    xmlElement("value", file.version),
    xmlElement("updated", updated),
  ]);
}

/** Notes which repository a file came from, or with an empty id that it was installed. Maven checks this. */
export function recordOrigin(file: string, repositoryId: string): void {
  const path = join(dirname(file), "_remote.repositories");
  const key = `${basename(file)}>${repositoryId}`.replace(/[^\w.>-]/g, propertyEscape);
  const lines = (readIfPresent(path)?.toString("latin1") ?? "").split(/\r?\n/).filter((line) => line !== "");
  if (!lines.includes(`${key}=`)) writeAtomically(path, Buffer.from(`${[...lines, `${key}=`].join("\n")}\n`, "latin1"));
}

function propertyEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
