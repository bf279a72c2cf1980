import { basename, dirname } from "node:path";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { modifiedAt } from "../../fs/files.ts";
import { perKey } from "../../memo/per-key.ts";
import { isTrue, listTexts, mapChildren, withChild, withChildren, withText } from "./elements.ts";
import { mergeModel } from "./merge.ts";

const NOT_INHERITED = new Set([
  "modelVersion",
  "parent",
  "artifactId",
  "packaging",
  "name",
  "prerequisites",
  "modules",
  "profiles",
]);

/** What may take a module's path at its end when inherited, and the attribute that turns this off. */
const APPENDED: Readonly<Record<string, readonly string[]>> = {
  scm: ["connection", "developerConnection", "url"],
  site: ["url"],
};

/**
 * A POM with its active profiles and its ancestors, not yet interpolated. Sections are merged when first asked for,
 * and children share their parent's.
 */
export class Lineage {
  /** The POM as written. */
  readonly source: XmlElement;
  readonly parent: Lineage | undefined;
  readonly profiles: readonly XmlElement[];
  /** The POM with its profiles applied. */
  readonly own: XmlElement;
  readonly #sections = new Map<string, XmlElement | undefined>();
  #properties: Map<string, XmlElement> | undefined;
  #time: number | undefined;

  constructor(source: XmlElement, profiles: readonly XmlElement[], parent: Lineage | undefined) {
    this.source = source;
    this.profiles = profiles;
    this.parent = parent;
    this.own = withProfiles(source, profiles);
  }

  /** When the newest POM in the chain was changed. */
  get time(): number {
    this.#time ??= this.parent ? Math.max(modifiedAt(this.source.file), this.parent.time) : 0;
    return this.#time;
  }

  property(name: string): XmlElement | undefined {
    this.#properties ??= new Map(listItems(this.own, "properties").map((item) => [item.name, item]));
    return this.#properties.get(name) ?? (name === "project.directory" ? undefined : this.parent?.property(name));
  }

  section(name: string): XmlElement | undefined {
    if (this.#sections.has(name)) return this.#sections.get(name);
    const own = child(this.own, name);
    const inherited = this.#inherited(name);
    const merged = own && inherited ? mergeModel(own, inherited, "own") : (own ?? inherited);
    this.#sections.set(name, merged);
    return merged;
  }

  /** Every section, in one element. */
  assemble(): XmlElement {
    const names = new Set<string>();
    for (let level: Lineage | undefined = this; level; level = level.parent) {
      for (const { name } of level.own.children) names.add(name);
    }
    return withChildren(
      this.own,
      [...names].flatMap((name) => this.section(name) ?? []),
    );
  }

  #inherited(name: string): XmlElement | undefined {
    const parent = this.parent;
    if (!parent || NOT_INHERITED.has(name)) return undefined;
    // The <parent> element decides, since it may name a version where the parent says ${revision}.
    const named = name === "groupId" || name === "version" ? child(child(this.own, "parent"), name) : undefined;
    if (named && !/^[[(]/.test(named.text)) return named;
    const section = parent.section(name);
    switch (section?.name) {
      case "build":
      case "reporting":
      case "properties":
        return inheritable(section);
      case "url":
        return this.#extendUrl(
          section,
          parent.#appends("child.project.url.inherit.append.path", (own) => own),
        );
      case "scm":
        return this.#extendUrls(section, (own) => child(own, "scm"));
      case "distributionManagement":
        return mapChildren(section, (field) => {
          if (field.name === "site") return this.#extendUrls(field, (own) => child(child(own, name), "site"));
          return field.name === "relocation" ? undefined : field;
        });
      default:
        return section;
    }
  }

  #appends(attribute: string, holder: (own: XmlElement) => XmlElement | undefined): boolean {
    const value = holder(this.own)?.attributes[attribute];
    if (value !== undefined) return isTrue(value);
    return this.parent ? this.parent.#appends(attribute, holder) : true;
  }

  #extendUrls(section: XmlElement, holder: (own: XmlElement) => XmlElement | undefined): XmlElement {
    const parent = this.parent as Lineage;
    return mapChildren(section, (field) => {
      if (!APPENDED[section.name]?.includes(field.name)) return field;
      return this.#extendUrl(field, parent.#appends(`child.${section.name}.${field.name}.inherit.append.path`, holder));
    });
  }

  #extendUrl(url: XmlElement, appends: boolean): XmlElement {
    if (!appends || url.text === "") return url;
    const name = this.property("project.directory")?.text ?? childText(this.own, "artifactId") ?? "";
    const folder = basename(dirname(this.source.file));
    const listed = listTexts(this.parent?.own, "modules")
      .filter((module) => /[/\\]./.test(module))
      .map((module) => module.replaceAll("\\", "/").replace(/\/([^/]*\.xml)?$/i, ""))
      .find((module) => module.endsWith(`/${name}`) || module.endsWith(`/${folder}`));
    const path = listed ? `${listed.slice(0, listed.lastIndexOf("/"))}/${name}` : name;
    return withText(url, url.text.endsWith("/") ? `${url.text}${path}/` : `${url.text}/${path}`);
  }
}

export function withProfiles(pom: XmlElement, profiles: readonly XmlElement[]): XmlElement {
  return profiles.reduce((merged, profile) => {
    const sections = profile.children.filter(({ name }) => name !== "id" && name !== "activation");
    return mergeModel(merged, withChildren(profile, sections), "added");
  }, pom);
}

/** A section without what `<inherited>false</inherited>` keeps from children. */
const inheritable: (section: XmlElement) => XmlElement = perKey((section: XmlElement) =>
  mapChildren(section, (field) => {
    if (section.name === "properties") return field.name === "project.directory" ? undefined : field;
    if (field.name === "pluginManagement") return inheritable(field);
    return field.name === "plugins" ? mapChildren(field, inheritablePlugin) : field;
  }),
);

function inheritablePlugin(plugin: XmlElement): XmlElement | undefined {
  const inherited = childText(plugin, "inherited") ?? "true";
  const executions = child(plugin, "executions");
  if (!executions?.children.length) return isTrue(inherited) ? plugin : undefined;
  const kept = mapChildren(executions, (item) =>
    isTrue(childText(item, "inherited") ?? inherited) ? item : undefined,
  );
  if (isTrue(inherited)) return kept === executions ? plugin : withChild(plugin, kept);
  return mapChildren(withChild(plugin, kept), (field) =>
    field.name === "inherited" || field.name === "configuration" ? undefined : field,
  );
}
