import { isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { formatJavaDate } from "../../formats/java-date.ts";
import { child, type XmlElement } from "../../formats/xml-element.ts";
import type { Coordinates } from "../project.ts";
import { mapChildren, withText } from "./elements.ts";
import { type Definition, Interpolator } from "./interpolation.ts";
import type { Lineage } from "./lineage.ts";
import { elementAt, withoutModelPrefix } from "./model-path.ts";

/** What a POM's expressions can see beside the POM. */
export interface PropertySources {
  /** Win over the POM's own properties. */
  readonly userProperties: ReadonlyMap<string, string>;
  readonly startTime: number;
  /** Loses to the POM's own properties. */
  systemProperty(name: string): string | undefined;
}

const FOLDER = /^(?:build\.(?:\w+D|d)irectory|reporting\.outputDirectory)$/;
const URL_PATH = /^(?:url|scm\.(?:url|connection|developerConnection)|distributionManagement\.site\.url)$/;
const VERSION_PARTS = ["revision", "sha1", "changelist"];

/** A lineage seen from one module or library, whose values are interpolated on demand. */
export class Model {
  readonly lineage: Lineage;
  /** Undefined for a POM in a repository. */
  readonly basedir: string | undefined;
  readonly interpolator = new Interpolator((name) => this.#define(name));
  readonly #propertySources: PropertySources;
  readonly #values = new Map<string, string | undefined>();

  constructor(lineage: Lineage, propertySources: PropertySources, basedir?: string) {
    this.lineage = lineage;
    this.#propertySources = propertySources;
    this.basedir = basedir;
  }

  get file(): string {
    return this.lineage.source.file;
  }

  get coordinates(): Coordinates {
    const field = (name: string): string => this.value(name) ?? "";
    return { groupId: field("groupId"), artifactId: field("artifactId"), version: field("version") };
  }

  /** The text at a path such as `build.finalName`. */
  value(path: string): string | undefined {
    if (this.#values.has(path)) return this.#values.get(path);
    const definition = this.#fromModel(path);
    const text = definition && this.interpolator.text(definition.text, definition);
    const value = text !== undefined && definition?.finish ? definition.finish(text) : text;
    this.#values.set(path, value);
    return value;
  }

  section(name: string): XmlElement | undefined {
    const section = this.lineage.section(name);
    return section && this.interpolator.tree(section);
  }

  /** The inherited and interpolated POM, with absolute folders. */
  assemble(): XmlElement {
    const finish = (element: XmlElement, path: string): XmlElement => {
      if (/^(?:build|reporting|scm|distributionManagement(?:\.site)?)$/.test(path)) {
        return mapChildren(element, (field) => finish(field, `${path}.${field.name}`));
      }
      const finisher = this.#finisher(path);
      return finisher ? withText(element, finisher(element.text)) : element;
    };
    return mapChildren(this.lineage.assemble(), (section) => finish(this.interpolator.tree(section), section.name));
  }

  absolute(path: string): string {
    if (this.basedir === undefined) return path;
    const portable = path.replaceAll("\\", "/");
    // As in Maven, an absolute path keeps its `..` steps.
    return isAbsolute(portable) && process.platform !== "win32"
      ? portable.replace(/\/{2,}/g, "/").replace(/(?<=.)\/$/, "")
      : resolve(this.basedir, portable);
  }

  #define(expression: string): Definition | undefined {
    const path = withoutModelPrefix(expression);
    const found = this.#ofThisBuild(expression, path) ?? (path === undefined ? undefined : this.#fromModel(path));
    return found ?? this.#property(expression) ?? this.#fromModel(expression);
  }

  #ofThisBuild(expression: string, path: string | undefined): Definition | undefined {
    if (this.basedir === undefined) return undefined;
    if ((path ?? expression) === "basedir") return { text: this.basedir };
    if (path === "baseUri") return { text: `${pathToFileURL(this.basedir).href}/` };
    if (expression !== "maven.build.timestamp" && expression !== "build.timestamp") return undefined;
    const pattern = this.lineage.property("maven.build.timestamp.format")?.text ?? "yyyy-MM-dd'T'HH:mm:ss'Z'";
    return { text: formatJavaDate(pattern, this.#propertySources.startTime, { timeZone: "UTC" }) };
  }

  #property(name: string): Definition | undefined {
    const { userProperties, systemProperty } = this.#propertySources;
    const given = userProperties.get(name) ?? (VERSION_PARTS.includes(name) ? systemProperty(name) : undefined);
    if (given !== undefined) return { text: given };
    const declared = this.lineage.property(name);
    // <x>${x}</x> takes its value from further down, where there is one.
    if (declared && declared.text !== `\${${name}}`) return declared;
    const system = systemProperty(name) ?? systemProperty(`env.${name}`);
    if (system !== undefined) return { text: system };
    return declared && (this.#fromModel(name) ?? declared);
  }

  #fromModel(path: string): Definition | undefined {
    const element = elementAt(path, (name) => this.lineage.section(name));
    if (element) return { text: element.text, file: element.file, line: element.line, finish: this.#finisher(path) };
    if (path === "packaging") return { text: "jar" };
    if (path === "id")
      return { text: "${project.groupId}:${project.artifactId}:${project.packaging}:${project.version}" };
    if (path === "parent.relativePath" && child(this.lineage.own, "parent")) return { text: "../pom.xml" };
    if (this.basedir === undefined) return undefined;
    if (path === "pomFile") return { text: this.lineage.source.file };
    return path === "projectDirectory" ? { text: this.basedir } : undefined;
  }

  #finisher(path: string): ((text: string) => string) | undefined {
    if (FOLDER.test(path)) return (text) => this.absolute(text);
    return URL_PATH.test(path) ? withoutParentSteps : undefined;
  }
}

function withoutParentSteps(url: string): string {
  const steps: string[] = [];
  const parts = url.split("/");
  for (const [index, part] of parts.entries()) {
    if (part === ".." && steps.length > 1 && index < parts.length - 1) steps.pop();
    else steps.push(part);
  }
  return steps.join("/");
}
