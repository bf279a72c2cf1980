// What jarsmith and its Maven extension (extension/*.java) say to each other. channel.ts carries the messages.
import type { Location } from "../../diagnostics/diagnostic.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import type { Artifact, Coordinates, Dependency, Resource, Scope } from "../../maven/project.ts";
import type { ArtifactRequest, ResolutionScope } from "../../maven/session.ts";
import type { PluginName } from "../steps.ts";

/** A project may hold the extension of another release. Raise this, and `Bridge.PROTOCOL`, with any change here. */
export const PROTOCOL = 1;

/** A `null` removes the key. */
export type PropertyChanges = Readonly<Record<string, string | null>>;

/** What goals change in a project. Each side sends only the fields that differ from what the other side has. */
export interface ProjectChanges {
  readonly id: number;
  readonly properties?: PropertyChanges;
  readonly sourceRoots?: readonly string[];
  readonly testSourceRoots?: readonly string[];
  readonly resources?: readonly Resource[];
  readonly testResources?: readonly Resource[];
  /** The main artifact, once it is a file: none or one. */
  readonly artifact?: readonly Artifact[];
  readonly attached?: readonly Artifact[];
  /** The POM that will be installed. */
  readonly pomFile?: string;
}

export interface ProjectUpdate extends ProjectChanges {
  /** Only in the first update of a project. */
  readonly origin?: {
    /** Absent for a parent in a repository. */
    readonly basedir?: string;
    readonly parent?: number;
    /** Set for the copy on which Maven runs a forked lifecycle. */
    readonly forkOf?: number;
    readonly activeProfiles: readonly string[];
  };
  /** The effective POM as XML, without properties and dependency management. */
  readonly model?: string;
}

export interface StepDescription extends Coordinates {
  readonly goal: string;
  readonly executionId: string;
  /** Absent for a goal on the command line. */
  readonly phase?: string;
  readonly defaultPhase?: string;
  readonly hasTestScope: boolean;
  /** Whether Maven runs a forked lifecycle before it. */
  readonly forks: boolean;
  /** Only what the POM sets and the goal has. */
  readonly configuration: XmlElement;
  readonly location?: Location;
}

export interface Hello {
  readonly protocol: number;
  /** The command line's phases and goals. */
  readonly goals: readonly string[];
  readonly plugins: readonly PluginName[];
  readonly executionRoot: string;
  readonly localRepository: string;
  readonly offline: boolean;
  readonly debug: boolean;
  readonly startTime: number;
  readonly userProperties: Readonly<Record<string, string>>;
  readonly systemProperties: Readonly<Record<string, string>>;
}

export interface Offer {
  readonly project: number;
  /** Its place among the module's steps or, for a step of a forked lifecycle, its description. */
  readonly step: number | StepDescription;
  /** Whether maven-toolchains-plugin has chosen a JDK. */
  readonly hasToolchain: boolean;
}

export interface Outcome {
  readonly doer?: "jarsmith" | "skipped" | "maven";
  readonly changes: readonly ProjectChanges[];
}

/** What Maven asks of jarsmith, in the order of a build. */
export interface JarsmithCalls {
  /** The answer names the plugins that Maven is to forget, as `groupId:artifactId`. */
  hello(hello: Hello): Promise<{ readonly protocol: number; readonly unbind: readonly string[] }>;
  project(update: ProjectUpdate): void;
  properties(changes: { readonly user: PropertyChanges; readonly system: PropertyChanges }): void;
  /** The modules to build, in order, each with those that it needs. */
  reactor(modules: readonly { readonly id: number; readonly upstream: readonly number[] }[]): void;
  begin(module: { readonly project: number; readonly steps: readonly StepDescription[] }): Promise<void>;
  offer(offer: Offer): Promise<Outcome>;
  end(module: { readonly project: number; readonly failed: boolean }): Promise<Outcome>;
  close(): Promise<void>;
}

export interface ResolvedArtifact extends Artifact {
  /** `groupId:artifactId:type[:classifier]:baseVersion`. */
  readonly id: string;
  readonly scope: Scope;
  readonly optional: boolean;
  readonly onClassPath: boolean;
  /** The ids of the dependencies that led here, the direct one first. */
  readonly trail: readonly string[];
}

type Lookup<Question, Answer> = (question: { readonly project: number } & Question) => Promise<Answer>;

/** What jarsmith asks of Maven. */
export interface MavenCalls {
  dependencies: Lookup<{ readonly scope: ResolutionScope }, ResolvedArtifact[]>;
  resolve: Lookup<{ readonly roots: readonly Dependency[]; readonly managed: boolean }, ResolvedArtifact[]>;
  /** `missing` says why no repository has it. */
  artifact: Lookup<ArtifactRequest, Artifact | { readonly missing: string }>;
  managedDependencies: Lookup<object, Dependency[]>;
  effectivePom: Lookup<Coordinates, string>;
  originalPom: Lookup<object, string>;
  log(line: { readonly level: "info" | "warn" | "error"; readonly text: string }): void;
}
