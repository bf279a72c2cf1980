import { decodeXml, parseXmlText } from "../../formats/xml.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import { readIfPresent } from "../../fs/files.ts";
import { invalidPom, locationOf, mapChildren } from "./elements.ts";
import { withoutRepeatedDependencies, withoutRepeatedPlugins } from "./merge.ts";

/** `resolution` leaves out the sections that cannot change a class path. */
export type Detail = "whole" | "resolution";

const BESIDE_RESOLUTION = new Set([
  "build",
  "reporting",
  "developers",
  "contributors",
  "mailingLists",
  "licenses",
  "description",
  "scm",
  "issueManagement",
  "ciManagement",
  "pluginRepositories",
]);

/** Parses each POM once. Sessions of one run may share it. */
export class PomFiles {
  /** By file, the first line with bytes that are not valid in its encoding. */
  readonly damagedLines = new Map<string, number>();
  readonly #parsed = { whole: new Map<string, XmlElement>(), resolution: new Map<string, XmlElement>() };

  /** The `<project>` in a file, or undefined if there is no such file. */
  read(file: string, detail: Detail): XmlElement | undefined {
    const known = this.#parsed.whole.get(file) ?? this.#parsed[detail].get(file);
    if (known) return known;
    const bytes = readIfPresent(file);
    if (!bytes) return undefined;
    const text = decodeXml(bytes, file);
    const damage = text.indexOf("\ufffd");
    if (damage >= 0) this.damagedLines.set(file, text.slice(0, damage).split("\n").length);
    const root = parseXmlText(text, file, detail === "whole" ? undefined : BESIDE_RESOLUTION);
    if (detail === "whole" && root.name !== "project") {
      throw invalidPom(`A POM starts with <project>, not <${root.name}>`, locationOf(root));
    }
    const project = mapChildren(root, withoutRepeats);
    this.#parsed[detail].set(file, project);
    return project;
  }
}

function withoutRepeats(section: XmlElement): XmlElement {
  if (section.name === "dependencies") return withoutRepeatedDependencies(section);
  if (section.name !== "build") return section;
  return mapChildren(section, (field) => (field.name === "plugins" ? withoutRepeatedPlugins(field) : field));
}
