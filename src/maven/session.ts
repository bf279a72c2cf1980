import type { Location } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import type { Artifact, Coordinates, Dependency, Project, ResolvedDependency } from "./project.ts";

/** What Maven's own flags ask for, `.mvn/maven.config` included. */
export interface MavenRequest {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** `-f`: a POM or its folder. */
  readonly file?: string;
  /** `-P`, as typed: `name`, `!name`, `-name`, `+name`, `?name`. */
  readonly profiles: readonly string[];
  /** `-D`. */
  readonly properties: ReadonlyMap<string, string>;
  /** `-pl`, as typed. */
  readonly projects: readonly string[];
  readonly alsoMake: boolean;
  readonly alsoMakeDependents: boolean;
  readonly nonRecursive: boolean;
  readonly offline: boolean;
  readonly updateSnapshots: boolean;
  readonly settingsFile?: string;
  /** `-gs`. */
  readonly globalSettingsFile?: string;
  readonly signal?: AbortSignal;
  readonly cache?: TextCache;
}

/** Keeps texts between runs. A text comes back whole or not at all, and a key is never stored. */
export interface TextCache {
  read(key: string): string | undefined;
  write(key: string, text: string): void;
}

/** Maven's resolution scopes: `compile` is compile, provided and system; `runtime` is compile and runtime. */
export type ResolutionScope = "compile" | "runtime" | "compile+runtime" | "test";

export interface ArtifactRequest extends Coordinates {
  readonly type?: string;
  readonly classifier?: string;
  readonly location?: Location;
}

/** The loaded reactor, and the repositories behind it. */
export interface MavenSession {
  readonly request: MavenRequest;
  readonly localRepository: string;
  /** Epoch milliseconds. */
  readonly startTime: number;
  /** The modules to build, in dependency order. */
  readonly projects: readonly Project[];
  /** Those of `projects` that must be built before this one. */
  upstream(project: Project): readonly Project[];

  /** A Java system property, or `env.NAME`, as Maven's JVM would have it. `-D` wins. */
  systemProperty(name: string): string | undefined;
  /** A path into the model such as `project.build.finalName`, `basedir`, `settings.offline` or `session.x`. */
  modelValue(project: Project, expression: string): string | undefined;
  /** Expands `${...}` in a plugin setting as Maven does when a goal starts. What is undefined stays. */
  evaluate(project: Project, text: string): string;

  /** In class path order. A sibling module gives what its build has produced. */
  dependencies(project: Project, scope: ResolutionScope): Promise<readonly ResolvedDependency[]>;
  /**
   * Resolves dependencies that are not the project's own, such as annotation processors, in its repositories.
   * With `managed`, its dependencyManagement applies to what they depend on.
   */
  resolve(project: Project, roots: readonly Dependency[], managed?: boolean): Promise<readonly ResolvedDependency[]>;
  /** One artifact, without its dependencies. Throws a `dependency-missing` error if there is none. */
  artifact(project: Project, request: ArtifactRequest): Promise<Artifact>;
  /** The effective POM of an artifact, for its name, licences and organization. */
  effectivePom(project: Project, coordinates: Coordinates): Promise<XmlElement>;
  /** The module's `<dependencyManagement>`, with its imports. */
  managedDependencies(project: Project): Promise<readonly Dependency[]>;
  /** The module's POM as it was written, without what it inherits. */
  originalPom(project: Project): Promise<XmlElement>;
}

/** A session that jarsmith has read itself. The other kind mirrors a running Maven. */
export interface LoadedSession extends MavenSession {
  /** The id of every profile in the modules, their parents and settings.xml, active or not. */
  readonly declaredProfiles: readonly string[];
  /** Puts what was learnt about libraries into the request's cache. */
  remember(): void;
}
