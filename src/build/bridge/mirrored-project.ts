import { resolve } from "node:path";
import { parseXmlText } from "../../formats/xml.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { modifiedAt } from "../../fs/files.ts";
import type { PomValues } from "../../maven/expressions.ts";
import { readDeclaration, toDependency } from "../../maven/model/declarations.ts";
import { listTexts } from "../../maven/model/elements.ts";
import { elementAt } from "../../maven/model/model-path.ts";
import { readEffectivePlugin } from "../../maven/model/plugins.ts";
import type { Artifact, BuildSection, Coordinates, Dependency, Project, Resource } from "../../maven/project.ts";
import type { ProjectChanges, ProjectUpdate, PropertyChanges } from "./protocol.ts";

/** What a mirror needs of the other projects and of the session. */
export interface Mirrors {
  project(id: number): MirroredProject;
  /** The module whose folder or POM is at this path. */
  moduleAt(path: string): MirroredProject | undefined;
  evaluate(project: Project, text: string): string;
  /** A goal has set a property of this project, which need not be its own. */
  touched(project: MirroredProject): void;
}

const LISTS = ["sourceRoots", "testSourceRoots", "resources", "testResources"] as const;
type Lists = Pick<BuildSection, (typeof LISTS)[number]>;

/** XML that Maven wrote from its model. Its lines are not those of any file. */
export function parseModel(xml: string, file: string): XmlElement {
  const unplaced = (element: XmlElement): XmlElement => ({
    ...element,
    line: 0,
    children: element.children.map(unplaced),
  });
  return unplaced(parseXmlText(xml, file));
}

export function applyChanges(properties: Map<string, string>, changes: PropertyChanges = {}): void {
  for (const [key, value] of Object.entries(changes)) {
    // Not through the map's own methods, which would send the change back.
    if (value === null) Map.prototype.delete.call(properties, key);
    else Map.prototype.set.call(properties, key, value);
  }
}

/** Notes the keys that goals set or delete. */
class WatchedProperties extends Map<string, string> {
  readonly changed = new Set<string>();
  onChange = (): void => {};

  override set(key: string, value: string): this {
    this.changed.add(key);
    this.onChange();
    return super.set(key, value);
  }

  override delete(key: string): boolean {
    this.changed.add(key);
    this.onChange();
    return super.delete(key);
  }
}

/** One of Maven's `MavenProject`s, as jarsmith's goals know a project. Its model is final and is not interpolated again. */
export class MirroredProject implements Project, PomValues {
  readonly id: number;
  readonly basedir: string;
  readonly pomFile: string;
  readonly activeProfiles: readonly string[];
  readonly properties = new WatchedProperties();
  readonly attached: Artifact[] = [];
  artifact: Artifact | undefined;
  publishedPom: string | undefined;
  /** The effective POM as Maven sent it. */
  modelText = "";
  readonly #mirrors: Mirrors;
  readonly #origin: NonNullable<ProjectUpdate["origin"]>;
  readonly #lists: Lists = { sourceRoots: [], testSourceRoots: [], resources: [], testResources: [] };
  /** By field, the JSON of the value that Maven has. */
  readonly #agreed = new Map<string, string>();
  #parsed: { model: XmlElement; build?: BuildSection; dependencies?: Dependency[] } | undefined;

  constructor(first: ProjectUpdate, mirrors: Mirrors) {
    this.id = first.id;
    this.#mirrors = mirrors;
    this.#origin = first.origin as NonNullable<ProjectUpdate["origin"]>;
    this.basedir = this.#origin.basedir ?? "";
    this.activeProfiles = this.#origin.activeProfiles;
    this.pomFile = this.original === this ? (first.pomFile ?? "") : this.original.pomFile;
    this.properties.onChange = () => mirrors.touched(this);
  }

  /** The module of which this is a fork, or else itself. */
  get original(): MirroredProject {
    return this.#origin.forkOf === undefined ? this : this.#mirrors.project(this.#origin.forkOf);
  }

  get parentProject(): MirroredProject | undefined {
    return this.#origin.parent === undefined ? undefined : this.#mirrors.project(this.#origin.parent);
  }

  get file(): string {
    return this.pomFile;
  }

  get model(): XmlElement {
    return this.#read().model;
  }

  get groupId(): string {
    return this.value("groupId") ?? "";
  }

  get artifactId(): string {
    return this.value("artifactId") ?? "";
  }

  get version(): string {
    return this.value("version") ?? "";
  }

  get packaging(): string {
    return childText(this.model, "packaging") ?? "jar";
  }

  get time(): number {
    return Math.max(this.pomFile ? modifiedAt(this.pomFile) : 0, this.parentProject?.time ?? 0);
  }

  get parent(): Coordinates | undefined {
    const parent = this.parentProject;
    return parent && { groupId: parent.groupId, artifactId: parent.artifactId, version: parent.version };
  }

  get modules(): Project[] {
    const paths = listTexts(this.model, "modules").map((path) => resolve(this.basedir, path.replaceAll("\\", "/")));
    return paths.flatMap((path) => this.#mirrors.moduleAt(path) ?? []);
  }

  get dependencies(): readonly Dependency[] {
    const parsed = this.#read();
    parsed.dependencies ??= listItems(parsed.model, "dependencies").map((item) => toDependency(readDeclaration(item)));
    return parsed.dependencies;
  }

  get build(): BuildSection {
    const parsed = this.#read();
    parsed.build ??= this.#buildSection(child(parsed.model, "build"));
    return parsed.build;
  }

  value(path: string): string | undefined {
    if (path === "packaging") return this.packaging;
    if (path === "id") return `${this.groupId}:${this.artifactId}:${this.packaging}:${this.version}`;
    if (path === "pomFile") return this.pomFile;
    if (path === "projectDirectory") return this.basedir;
    const text = elementAt(path, (name) => child(this.model, name))?.text;
    return text ?? (path === "parent.relativePath" && this.parentProject ? "../pom.xml" : undefined);
  }

  /** Takes in what changed in Maven. */
  update(update: ProjectUpdate): void {
    const { id, origin, model, properties, ...fields } = update;
    if (model !== undefined) [this.modelText, this.#parsed] = [model, undefined];
    applyChanges(this.properties, properties);
    this.#assign(fields);
    const state = this.#state();
    for (const name of Object.keys(fields) as (keyof typeof state)[])
      this.#agreed.set(name, JSON.stringify(state[name]));
  }

  /** Takes back what a goal did to the lists and artifacts before it gave up. */
  revert(): void {
    this.#assign(Object.fromEntries([...this.#agreed].map(([name, json]) => [name, JSON.parse(json)])));
  }

  /** What Maven has yet to hear of. `locate` gives the path at which Maven finds an archive. */
  async takeChanges(locate?: (file: string) => Promise<string>): Promise<ProjectChanges> {
    const state = this.#state();
    const located = (artifacts: readonly Artifact[]): Promise<Artifact[]> =>
      Promise.all(artifacts.map(async (item) => ({ ...item, file: (await locate?.(item.file)) ?? item.file })));
    const fields = locate
      ? { ...state, artifact: await located(state.artifact), attached: await located(state.attached) }
      : state;
    const changed = Object.entries(fields).filter(([name, value]) => this.#agreed.get(name) !== JSON.stringify(value));
    for (const [name, value] of changed) this.#agreed.set(name, JSON.stringify(value));
    return { ...Object.fromEntries(changed), ...this.takePropertyChanges() };
  }

  takePropertyChanges(): ProjectChanges {
    const { properties } = this;
    const changes = [...properties.changed].map((key) => [key, properties.get(key) ?? null]);
    properties.changed.clear();
    return { id: this.id, properties: Object.fromEntries(changes) };
  }

  #state(): Required<Omit<ProjectChanges, "id" | "properties">> {
    const artifact = this.artifact ? [this.artifact] : [];
    return { ...this.#lists, artifact, attached: this.attached, pomFile: this.publishedPom ?? this.pomFile };
  }

  #assign(fields: Omit<ProjectChanges, "id">): void {
    for (const name of LISTS) {
      const items = fields[name];
      if (items) (this.#lists[name] as (string | Resource)[]).splice(0, Infinity, ...items);
    }
    if (fields.attached) this.attached.splice(0, Infinity, ...fields.attached);
    if (fields.artifact) [this.artifact] = fields.artifact;
    if (fields.pomFile !== undefined) this.publishedPom = fields.pomFile === this.pomFile ? undefined : fields.pomFile;
  }

  #read(): { model: XmlElement; build?: BuildSection; dependencies?: Dependency[] } {
    this.#parsed ??= { model: parseModel(this.modelText, this.pomFile) };
    return this.#parsed;
  }

  #buildSection(build: XmlElement | undefined): BuildSection {
    const absolute = (path = ""): string => resolve(this.basedir, path);
    // A property in the name, such as a build number, may be one that a goal sets later.
    const finalName = (): string => this.#mirrors.evaluate(this, childText(build, "finalName") ?? "");
    return {
      ...this.#lists,
      directory: absolute(childText(build, "directory")),
      outputDirectory: absolute(childText(build, "outputDirectory")),
      testOutputDirectory: absolute(childText(build, "testOutputDirectory")),
      get finalName(): string {
        return finalName();
      },
      filters: listTexts(build, "filters").map((path) => absolute(path)),
      plugins: listItems(build, "plugins").map(readEffectivePlugin),
      managedPlugins: listItems(child(build, "pluginManagement"), "plugins").map(readEffectivePlugin),
      extensions: listItems(build, "extensions"),
    };
  }
}
