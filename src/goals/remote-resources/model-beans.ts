import { Bean, beanOf, type Value } from "../../formats/velocity/values.ts";
import { xmlElement } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import type { Coordinates } from "../../maven/project.ts";

/** The lists of a POM, which are empty rather than null when they are absent. */
const LISTS = [
  "contributors",
  "dependencies",
  "developers",
  "exclusions",
  "licenses",
  "mailingLists",
  "modules",
  "plugins",
  "repositories",
  "resources",
  "roles",
];

/** What a supplemental model does not take from the POM that it amends. */
const NOT_INHERITED = ["name", "packaging", "parent", "url"];

export interface ArtifactFacts extends Coordinates {
  readonly type: string;
  readonly classifier?: string;
  readonly scope?: string;
}

/** A POM as a template sees it. */
export interface TemplateProject {
  readonly model: XmlElement;
  readonly artifact: ArtifactFacts;
}

function modelProperty(owner: XmlElement, name: string): Value {
  if (name === "properties") return new Map(listItems(owner, name).map((item) => [item.name, item.text]));
  if (LISTS.includes(name)) return listItems(owner, name).map(modelValue);
  const element = child(owner, name);
  return element && modelValue(element);
}

function modelValue(element: XmlElement): Value {
  return element.children.length === 0 ? element.text : new Bean(element.name, (name) => modelProperty(element, name));
}

function artifactBean({ groupId, artifactId, version, type, classifier, scope }: ArtifactFacts): Bean {
  const id = [groupId, artifactId, type, classifier, version].filter(Boolean).join(":");
  const fields = { groupId, artifactId, version, baseVersion: version, type, scope, id };
  return beanOf(scope ? `${id}:${scope}` : id, { ...fields, classifier: classifier || undefined });
}

/** Maven's `MavenProject`. `more` has the fields that only a module of this build has. */
export function projectBean({ model, artifact }: TemplateProject, more: Readonly<Record<string, Value>> = {}): Bean {
  const { groupId, artifactId, version } = artifact;
  const packaging = childText(model, "packaging") ?? "jar";
  const fields = beanOf("", {
    groupId,
    artifactId,
    version,
    packaging,
    id: `${groupId}:${artifactId}:${packaging}:${version}`,
    name: childText(model, "name") ?? artifactId,
    artifact: artifactBean(artifact),
    model: modelValue(model),
    ...more,
  });
  const text = `MavenProject: ${groupId}:${artifactId}:${version}`;
  return new Bean(text, (name) => fields.get(name) ?? modelProperty(model, name));
}

/** A supplemental model inherits from the POM that it amends, as a child does from its parent. */
export function supplemented(model: XmlElement, supplement: XmlElement): XmlElement {
  const isEmptyList = ({ name, children }: XmlElement): boolean => LISTS.includes(name) && children.length === 0;
  const own = supplement.children.filter((element) => !isEmptyList(element));
  const inherited = model.children.filter(({ name }) => !NOT_INHERITED.includes(name));
  const url = childText(model, "url")?.replace(/\/+$/, "");
  const inheritedUrl = url ? [xmlElement("url", `${url}/${childText(supplement, "artifactId")}`)] : [];
  return { ...supplement, children: [...own, ...inherited, ...inheritedUrl] };
}

function compareTexts(left: string | undefined, right: string | undefined): number {
  if (left === right) return 0;
  return left === undefined || (right !== undefined && left > right) ? 1 : -1;
}

function compareIgnoringCase(left: string | undefined, right: string | undefined): number {
  return compareTexts(left?.toLowerCase(), right?.toLowerCase());
}

export function sortProjects(projects: readonly TemplateProject[]): TemplateProject[] {
  const key = ({ artifact }: TemplateProject): string =>
    [artifact.groupId, artifact.artifactId, artifact.type, artifact.classifier, artifact.version].join("\0");
  return projects.toSorted((left, right) => compareTexts(key(left), key(right)));
}

/** Organizations by name and then address, in any letter case, each with its projects in the order given. */
export function byOrganization(projects: readonly TemplateProject[]): Map<Value, Value> {
  const groups = new Map<string, { name: string; url: string | undefined; members: Bean[] }>();
  for (const project of projects) {
    const organization = child(project.model, "organization");
    const declared = childText(organization, "name");
    const [name, url] = declared ? [declared, childText(organization, "url")] : ["an unknown organization", undefined];
    const key = `${name}\0${url}`.toLowerCase();
    const group = groups.get(key) ?? { name, url, members: [] };
    groups.set(key, group);
    group.members.push(projectBean(project));
  }
  const sorted = [...groups.values()].sort(
    (left, right) => compareIgnoringCase(left.name, right.name) || compareIgnoringCase(left.url, right.url),
  );
  return new Map(sorted.map(({ name, url, members }) => [beanOf("organization", { name, url }), members]));
}
