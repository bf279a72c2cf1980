import { join } from "node:path";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { parseXml } from "../formats/xml.ts";
import { childText, type XmlElement } from "../formats/xml-element.ts";
import { readIfPresent } from "../maven/files.ts";
import type { Project } from "../maven/project.ts";

/** Code that Maven loads into itself, where it can change any part of a build. */
export interface Extension {
  readonly groupId: string;
  readonly artifactId: string;
  readonly location?: Location;
}

function readExtension(element: XmlElement): Extension {
  return {
    groupId: childText(element, "groupId") ?? "",
    artifactId: childText(element, "artifactId") ?? "",
    location: { file: element.file, line: element.line },
  };
}

/** Those of `.mvn/extensions.xml`. */
export function coreExtensions(root: string): Extension[] {
  const file = join(root, ".mvn", "extensions.xml");
  const bytes = readIfPresent(file);
  return bytes?.length ? parseXml(bytes, file).children.map(readExtension) : [];
}

export function buildExtensions(project: Project): Extension[] {
  const declared = project.build.extensions.map(readExtension);
  return [...declared, ...project.build.plugins.filter((plugin) => plugin.extensions)];
}

export function unknownExtension({ artifactId, location }: Extension): BuildError {
  return new BuildError({
    code: "extension-unsupported",
    message: `jarsmith cannot load the extension ${artifactId}, which could change any part of the build`,
    location,
    fix: `If the archives do not depend on it, add --skip-plugin ${artifactId}. Otherwise build with Maven.`,
  });
}
