// Shade writes a POM from Maven's model, so its order is fixed, and comments, attributes and defaults are gone.
import { xmlElement } from "../../formats/xml.ts";
import { documentOf, writeXmlDocument } from "../../formats/xml-document.ts";
import type { XmlElement } from "../../formats/xml-element.ts";

const PERSON = "name email url organization organizationUrl roles[] timezone properties{}";
const BUILD_BASE = "defaultGoal resources[] testResources[] directory finalName filters[] pluginManagement plugins[]";
const RESOURCE = "targetPath filtering=false directory includes[] excludes[]";
const REPOSITORY = "releases snapshots id name url layout=default";
const DEPLOYMENT = "uniqueVersion=true id name url layout=default";
const POLICY = "enabled=true updatePolicy checksumPolicy";
const SHARED = "modules[] repositories[] pluginRepositories[] dependencies[] reporting dependencyManagement";
const PLUGIN_GROUP = "groupId=org.apache.maven.plugins";

/**
 * The children of each block in order: `name=default`, a list `name[]`, a map `name{}` or free XML `name<>`. A block
 * is looked up as `owner/name`, and then as `name`.
 */
const LAYOUTS = new Map(
  Object.entries({
    project: `parent modelVersion groupId artifactId packaging=jar name version description url prerequisites
      issueManagement ciManagement inceptionYear mailingLists[] developers[] contributors[] licenses[] scm organization
      build profiles[] ${SHARED} distributionManagement properties{}`,
    parent: "artifactId groupId version relativePath=../pom.xml",
    prerequisites: "maven=2.0",
    issueManagement: "system url",
    ciManagement: "system url notifiers[]",
    notifier: `type=mail sendOnError=true sendOnFailure=true sendOnSuccess=true sendOnWarning=true address
      configuration{}`,
    mailingList: "name subscribe unsubscribe post archive otherArchives[]",
    developer: `id ${PERSON}`,
    contributor: PERSON,
    license: "name url distribution comments",
    scm: "connection developerConnection tag=HEAD url",
    "project/organization": "name url",
    build: `sourceDirectory scriptSourceDirectory testSourceDirectory outputDirectory testOutputDirectory extensions[]
      ${BUILD_BASE}`,
    extension: "groupId artifactId version",
    resource: RESOURCE,
    testResource: RESOURCE,
    pluginManagement: "plugins[]",
    plugin: `${PLUGIN_GROUP} artifactId version extensions=false executions[] dependencies[] inherited configuration<>`,
    execution: "id=default phase goals[] inherited configuration<>",
    profile: `id build ${SHARED} distributionManagement properties{}`,
    repository: REPOSITORY,
    pluginRepository: REPOSITORY,
    releases: POLICY,
    snapshots: POLICY,
    dependency: "groupId artifactId version type=jar classifier scope systemPath exclusions[] optional=false",
    exclusion: "artifactId groupId",
    reporting: "excludeDefaults=false outputDirectory plugins[]",
    "reporting/plugin": `${PLUGIN_GROUP} artifactId version inherited configuration<> reportSets[]`,
    reportSet: "id=default configuration<> inherited reports[]",
    dependencyManagement: "dependencies[]",
    distributionManagement: "repository snapshotRepository site downloadUrl relocation status",
    "distributionManagement/repository": DEPLOYMENT,
    snapshotRepository: DEPLOYMENT,
    site: "id name url",
    relocation: "groupId artifactId version message",
  }),
);

const ROOT_ATTRIBUTES = {
  xmlns: "http://maven.apache.org/POM/4.0.0",
  "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
  "xsi:schemaLocation": "http://maven.apache.org/POM/4.0.0 http://maven.apache.org/maven-v4_0_0.xsd",
};

function bare({ name, text, children }: XmlElement): XmlElement {
  return xmlElement(name, children.length > 0 ? children.map(bare) : text);
}

/** The order in which a copy of a `java.util.Properties` gives its keys. */
function inHashOrder(entries: readonly XmlElement[]): XmlElement[] {
  const distinct = [...new Map(entries.map((entry) => [entry.name, entry])).values()];
  const buckets = Math.max(16, 2 * 2 ** Math.ceil(Math.log2(distinct.length + (distinct.length >> 1) + 1)));
  const bucket = ({ name }: XmlElement): number => {
    const hash = name.split("").reduce((sum, unit) => (Math.imul(sum, 31) + unit.charCodeAt(0)) | 0, 0);
    return (hash ^ (hash >>> 16)) & (buckets - 1);
  };
  return distinct.sort((a, b) => bucket(a) - bucket(b));
}

function layOutChild(parent: XmlElement, slot: string): XmlElement[] {
  const [, name = "", fallback, mark] = /^(\w+)(?:=(.*)|(.*))$/.exec(slot) ?? [];
  const element = parent.children.find((candidate) => candidate.name === name);
  if (!element) return [];
  let items: XmlElement[];
  if (mark === "[]") items = element.children.map((item) => layOut(item, parent.name));
  else if (mark === "{}") items = inHashOrder(element.children).filter((entry) => entry.text !== "");
  else if (mark === "<>") return [bare(element)];
  else if (layoutOf(element, parent.name)) return [layOut(element, parent.name)];
  else return element.text === "" || element.text === fallback ? [] : [bare(element)];
  return items.length === 0 ? [] : [xmlElement(name, items)];
}

function layoutOf({ name }: XmlElement, owner: string): string | undefined {
  return LAYOUTS.get(`${owner}/${name}`) ?? LAYOUTS.get(name);
}

function layOut(element: XmlElement, owner: string): XmlElement {
  const slots = layoutOf(element, owner)?.split(/\s+/);
  if (!slots) return bare(element);
  return xmlElement(
    element.name,
    slots.flatMap((slot) => layOutChild(element, slot)),
  );
}

export function writePom(pom: XmlElement): string {
  return writeXmlDocument(documentOf({ ...layOut(pom, ""), attributes: ROOT_ATTRIBUTES }));
}
