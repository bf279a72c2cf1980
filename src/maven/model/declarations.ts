import { isAbsolute } from "node:path";
import type { Location } from "../../diagnostics/diagnostic.ts";
import { child, childText, type XmlElement } from "../../formats/xml-element.ts";
import { perKey } from "../../memo/per-key.ts";
import type { Coordinates, Dependency, Scope } from "../project.ts";
import { invalidPom, isTrue, locationOf } from "./elements.ts";
import type { Model } from "./model.ts";

/** A `<dependency>` as written. What it leaves out is empty or undefined. */
export interface Declaration extends Coordinates {
  readonly type: string;
  readonly classifier: string;
  readonly scope: string;
  readonly optional: boolean | undefined;
  readonly systemPath: string | undefined;
  readonly exclusions: Dependency["exclusions"];
  readonly location: Location | undefined;
}

const NO_EXCLUSIONS: Dependency["exclusions"] = [];

export const readDeclaration = perKey((element: XmlElement): Declaration => {
  let [groupId, artifactId, version, type, classifier, scope] = ["", "", "", "jar", "", ""];
  let optional: boolean | undefined;
  let systemPath: string | undefined;
  let exclusions = NO_EXCLUSIONS;
  for (const { name, text, children } of element.children) {
    if (name === "groupId") groupId = text;
    else if (name === "artifactId") artifactId = text;
    else if (name === "version") version = text;
    else if (name === "scope") scope = text;
    else if (name === "type") type = text;
    else if (name === "classifier") classifier = text;
    else if (name === "optional") optional = isTrue(text);
    else if (name === "systemPath") systemPath = text || undefined;
    else if (name === "exclusions") exclusions = children.map(readExclusion);
  }
  const location = locationOf(element);
  return { groupId, artifactId, version, type, classifier, scope, optional, systemPath, exclusions, location };
});

function readExclusion(element: XmlElement): Dependency["exclusions"][number] {
  return { groupId: childText(element, "groupId") ?? "", artifactId: childText(element, "artifactId") ?? "" };
}

function declarationKey({ groupId, artifactId, type, classifier }: Declaration | Dependency): string {
  return `${groupId}:${artifactId}:${type}:${classifier}`;
}

/** A list of managed dependencies, indexed so that only the entries in question need interpolating. */
const indexEntries = perKey((list: XmlElement) => {
  const byArtifact = new Map<string, XmlElement[]>();
  const variable: XmlElement[] = [];
  const unusual: XmlElement[] = [];
  for (const entry of list.children) {
    const artifactId = childText(entry, "artifactId") ?? "";
    if (artifactId.includes("${")) variable.push(entry);
    else if (!byArtifact.get(artifactId)?.push(entry)) byArtifact.set(artifactId, [entry]);
    const scope = childText(entry, "scope") ?? "";
    if (scope === "import" || scope === "system" || scope.includes("${")) unusual.push(entry);
  }
  return { byArtifact, variable, unusual };
});

/** A model's `<dependencyManagement>`: its own and inherited entries first, then each imported BOM in turn. */
export class Management {
  readonly #model: Model;
  readonly #list: XmlElement | undefined;
  readonly #imports: Management[] = [];
  readonly #variable = new Map<string, XmlElement[]>();

  constructor(model: Model, importBom: (bom: Declaration) => Management) {
    this.#model = model;
    this.#list = child(model.lineage.section("dependencyManagement"), "dependencies");
    if (!this.#list) return;
    const { variable, unusual } = indexEntries(this.#list);
    for (const entry of variable) {
      const { artifactId } = this.#read(entry);
      if (!this.#variable.get(artifactId)?.push(entry)) this.#variable.set(artifactId, [entry]);
    }
    for (const entry of unusual) {
      const declaration = this.#read(entry);
      if (isImport(declaration)) this.#imports.push(importBom(declaration));
      else checkSystemPath(declaration);
    }
  }

  /** The entry for this artifact that `matches` accepts. */
  find(artifactId: string, matches: (entry: Declaration) => boolean): Declaration | undefined {
    const list = this.#list;
    if (!list) return undefined;
    let entries = indexEntries(list).byArtifact.get(artifactId) ?? [];
    const variable = this.#variable.get(artifactId);
    if (variable)
      entries = [...entries, ...variable].sort((a, b) => list.children.indexOf(a) - list.children.indexOf(b));
    let own: Declaration | undefined;
    for (const entry of entries) {
      const declaration = this.#read(entry);
      if (isImport(declaration) || !matches(declaration)) continue;
      // Of two equal entries the later only fills gaps, unless an import makes Maven rebuild the list by key.
      own = own && this.#imports.length === 0 ? withGapsFilled(own, declaration) : declaration;
    }
    if (own) return own;
    for (const bom of this.#imports) {
      const found = bom.find(artifactId, matches);
      if (found) return found;
    }
    return undefined;
  }

  all(): Declaration[] {
    const own = (this.#list?.children ?? []).map((entry) => this.#read(entry)).filter((entry) => !isImport(entry));
    if (this.#imports.length === 0) return own;
    const entries = new Map(own.map((entry) => [declarationKey(entry), entry]));
    for (const entry of this.#imports.flatMap((bom) => bom.all())) {
      if (!entries.has(declarationKey(entry))) entries.set(declarationKey(entry), entry);
    }
    return [...entries.values()];
  }

  #read(entry: XmlElement): Declaration {
    return readDeclaration(this.#model.interpolator.tree(entry));
  }
}

function withGapsFilled(first: Declaration, second: Declaration): Declaration {
  return {
    ...first,
    version: first.version || second.version,
    scope: first.scope || second.scope,
    optional: first.optional ?? second.optional,
    systemPath: first.systemPath ?? second.systemPath,
    exclusions: [...first.exclusions, ...second.exclusions],
  };
}

function isImport({ scope, type }: Declaration): boolean {
  return scope === "import" && type === "pom";
}

/** A model's dependencies, with what they leave out filled in from its management. */
export function managedDependencies(model: Model, management: Management): Dependency[] {
  return (model.section("dependencies")?.children ?? []).map((element) => {
    const own = readDeclaration(element);
    const managed = management.find(
      own.artifactId,
      ({ groupId, type, classifier }) => groupId === own.groupId && type === own.type && classifier === own.classifier,
    );
    const dependency = toDependency(own, managed);
    checkDependency(dependency);
    return dependency;
  });
}

export function toDependency(own: Declaration, managed?: Declaration): Dependency {
  return {
    groupId: own.groupId,
    artifactId: own.artifactId,
    version: own.version || (managed?.version ?? ""),
    type: own.type,
    classifier: own.classifier,
    scope: (own.scope || managed?.scope || "compile") as Scope,
    optional: own.optional ?? false,
    systemPath: own.systemPath ?? managed?.systemPath,
    exclusions: own.exclusions.length > 0 || !managed ? own.exclusions : managed.exclusions,
    location: own.location,
  };
}

const ID = /^[\w.-]+$/;

export function checkId(field: string, value: string, location: Location | undefined): void {
  if (ID.test(value)) return;
  const problem = value === "" ? "is missing" : `"${value}" may hold only letters, digits and . _ -`;
  throw invalidPom(`<${field}> ${problem}`, location);
}

function checkDependency(dependency: Dependency): void {
  const { groupId, artifactId, version, type, location } = dependency;
  checkId("groupId", groupId, location);
  checkId("artifactId", artifactId, location);
  if (version === "" || type === "") {
    const message = `The dependency ${groupId}:${artifactId} has no ${type === "" ? "type" : "version"}`;
    throw invalidPom(message, location, "Give it one, here or in <dependencyManagement>.");
  }
  checkSystemPath(dependency);
}

function checkSystemPath({ groupId, artifactId, scope, systemPath, location }: Declaration | Dependency): void {
  if (scope === "system" ? systemPath !== undefined && isAbsolute(systemPath) : systemPath === undefined) return;
  const problem = scope === "system" ? "needs an absolute <systemPath>" : "has a <systemPath> but not the scope system";
  throw invalidPom(`The dependency ${groupId}:${artifactId} ${problem}`, location);
}
