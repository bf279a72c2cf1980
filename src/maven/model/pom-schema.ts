import { BuildError } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import { invalidPom, locationOf } from "./elements.ts";

const SHARED = `modules distributionManagement properties dependencyManagement dependencies repositories
  pluginRepositories reports reporting build`;
const RESOURCE = "targetPath filtering directory includes excludes";
const REPOSITORY = "id name url layout releases snapshots uniqueVersion";
const POLICY = "enabled updatePolicy checksumPolicy";

/** The fields of each element that can affect a build. Other elements, such as `<configuration>`, may hold anything. */
const FIELDS = table({
  project: `modelVersion parent groupId artifactId version packaging name description url inceptionYear organization
    licenses developers contributors mailingLists prerequisites scm issueManagement ciManagement profiles ${SHARED}`,
  parent: "groupId artifactId version relativePath",
  profile: `id activation ${SHARED}`,
  activation: "activeByDefault jdk os property file",
  os: "name family arch version",
  property: "name value",
  file: "missing exists",
  dependencyManagement: "dependencies",
  dependency: "groupId artifactId version type classifier scope systemPath exclusions optional",
  exclusion: "groupId artifactId",
  build: `sourceDirectory scriptSourceDirectory testSourceDirectory outputDirectory testOutputDirectory extensions
    defaultGoal resources testResources directory finalName filters pluginManagement plugins`,
  resource: RESOURCE,
  testResource: RESOURCE,
  pluginManagement: "plugins",
  plugin: "groupId artifactId version extensions executions dependencies goals inherited configuration",
  execution: "id phase goals inherited configuration",
  repository: REPOSITORY,
  releases: POLICY,
  snapshots: POLICY,
});

const ITEMS = table({
  modules: "module",
  profiles: "profile",
  dependencies: "dependency",
  exclusions: "exclusion",
  resources: "resource",
  testResources: "testResource",
  includes: "include",
  excludes: "exclude",
  filters: "filter",
  plugins: "plugin",
  executions: "execution",
  goals: "goal",
  repositories: "repository",
});

function table(names: Record<string, string>): Map<string, string[]> {
  return new Map(Object.entries(names).map(([name, allowed]) => [name, allowed.split(/\s+/)]));
}

/** Refuses a misspelt, misplaced or repeated element in one of the project's own POMs, as Maven does. */
export const checkPom = perKey((project: XmlElement): true => {
  checkElement(project);
  if (childText(project, "modelVersion") !== "4.0.0") {
    const location = locationOf(child(project, "modelVersion") ?? project);
    const { diagnostic } = invalidPom(
      "<modelVersion> must be 4.0.0",
      location,
      "Write <modelVersion>4.0.0</modelVersion>.",
    );
    const newer = /^4\.[1-9]\d*\.\d+$/.exec(childText(project, "modelVersion") ?? "");
    throw new BuildError({ ...diagnostic, lacks: newer ? `modelVersion ${newer}` : undefined });
  }
  checkIds(listItems(project, "profiles"));
  return true;
});

function checkElement(parent: XmlElement): void {
  const fields = FIELDS.get(parent.name);
  const allowed = fields ?? ITEMS.get(parent.name);
  if (!allowed) return;
  if (parent.text !== "") {
    const fix = `Remove the text, or put it in an element such as <${allowed[0]}>.`;
    throw invalidPom(`<${parent.name}> holds text where only elements belong`, locationOf(parent), fix);
  }
  for (const element of parent.children) {
    if (!allowed.includes(element.name)) {
      const suggestion = nearest(element.name, allowed);
      const fix = suggestion ? `Did you mean <${suggestion}>?` : `It may hold ${allowed.join(", ")}.`;
      throw invalidPom(`<${element.name}> does not belong in <${parent.name}>`, locationOf(element), fix);
    }
    if (fields && child(parent, element.name) !== element) {
      throw invalidPom(`<${parent.name}> has a second <${element.name}>`, locationOf(element), "Join the two.");
    }
    checkElement(element);
  }
  if (parent.name === "executions") checkIds(parent.children);
}

function checkIds(items: readonly XmlElement[]): void {
  const seen = new Set<string>();
  for (const item of items) {
    const id = childText(item, "id") ?? "default";
    if (seen.has(id)) throw invalidPom(`A second <${item.name}> has the id ${id}`, locationOf(item), "Rename one.");
    seen.add(id);
  }
}
