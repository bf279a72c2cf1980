import { xmlElement } from "../../formats/xml.ts";
import type { XmlElement } from "../../formats/xml-element.ts";

interface Outline {
  readonly [name: string]: string | Outline | readonly (string | Outline)[];
}

const DISTRIBUTION_FORMATS = ["tar.gz", "tar.bz2", "zip"];
const NOTICES = ["README*", "LICENSE*", "NOTICE*"];

const BUILT_IN: Readonly<Record<string, Outline>> = {
  "jar-with-dependencies": {
    formats: ["jar"],
    includeBaseDirectory: "false",
    dependencySets: [{ unpack: "true" }],
  },
  bin: {
    formats: DISTRIBUTION_FORMATS,
    fileSets: [
      { includes: NOTICES },
      { directory: "${project.build.directory}", outputDirectory: "", includes: ["*.jar"] },
      { directory: "${project.build.directory}/site", outputDirectory: "docs" },
    ],
  },
  src: {
    formats: DISTRIBUTION_FORMATS,
    fileSets: [{ includes: [...NOTICES, "pom.xml"] }, { directory: "src" }],
  },
  project: {
    formats: DISTRIBUTION_FORMATS,
    fileSets: [{ excludes: ["**/*.log", "**/${project.build.directory}/**"] }],
  },
};

export const BUILT_IN_NAMES: readonly string[] = Object.keys(BUILT_IN);

function toElement(name: string, content: Outline[string], at: Pick<XmlElement, "file" | "line">): XmlElement {
  if (typeof content === "string") return { ...xmlElement(name, content), ...at };
  const children = Array.isArray(content)
    ? content.map((item) => toElement(name.slice(0, -1), item, at))
    : Object.entries(content).map(([key, value]) => toElement(key, value, at));
  return { ...xmlElement(name, children), ...at };
}

/** One of the plugin's own descriptors. Messages about it point to `at`, the place that asks for it. */
export function builtInDescriptor(id: string, at: Pick<XmlElement, "file" | "line">): XmlElement | undefined {
  return Object.hasOwn(BUILT_IN, id) ? toElement("assembly", { id, ...BUILT_IN[id] }, at) : undefined;
}
