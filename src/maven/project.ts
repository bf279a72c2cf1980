import type { Location } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";

export interface Coordinates {
  readonly groupId: string;
  readonly artifactId: string;
  readonly version: string;
}

export type Scope = "compile" | "provided" | "runtime" | "test" | "system";

export interface Dependency extends Coordinates {
  /** `jar` unless declared. */
  readonly type: string;
  /** Empty for none. */
  readonly classifier: string;
  readonly scope: Scope;
  readonly optional: boolean;
  readonly systemPath?: string;
  readonly exclusions: readonly { readonly groupId: string; readonly artifactId: string }[];
  readonly location?: Location;
}

/** A file with coordinates. `version` is the resolved one, which for a deployed snapshot holds its timestamp. */
export interface Artifact extends Coordinates {
  readonly baseVersion: string;
  readonly type: string;
  readonly classifier: string;
  readonly extension: string;
  /** A sibling module that is compiled but not packaged gives its classes folder. */
  readonly file: string;
}

export interface ResolvedDependency extends Artifact {
  readonly scope: Scope;
  readonly optional: boolean;
  /** Whether Maven puts this type on class paths. */
  readonly onClassPath: boolean;
  /** The dependencies that led here, the direct one first. One outside the scope that was asked for has no `file`. */
  readonly trail: readonly ResolvedDependency[];
}

export interface Resource {
  /** Absolute. */
  readonly directory: string;
  readonly targetPath?: string;
  readonly filtering: boolean;
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
  readonly location?: Location;
}

export interface Execution {
  readonly id: string;
  readonly phase?: string;
  readonly goals: readonly string[];
  /** With the plugin's own configuration merged underneath. */
  readonly configuration?: XmlElement;
  readonly location?: Location;
}

export interface Plugin {
  readonly groupId: string;
  readonly artifactId: string;
  readonly version?: string;
  readonly extensions: boolean;
  readonly configuration?: XmlElement;
  readonly executions: readonly Execution[];
  readonly dependencies: readonly Dependency[];
  readonly location?: Location;
}

/** Every path is absolute. Goals may add to the lists that are not read-only. */
export interface BuildSection {
  readonly directory: string;
  readonly outputDirectory: string;
  readonly testOutputDirectory: string;
  readonly finalName: string;
  readonly sourceRoots: string[];
  readonly testSourceRoots: string[];
  readonly resources: Resource[];
  readonly testResources: Resource[];
  readonly filters: readonly string[];
  /** In Maven's order, with the packaging's default executions and `pluginManagement` merged in. */
  readonly plugins: readonly Plugin[];
  readonly managedPlugins: readonly Plugin[];
  /** The `<extension>` elements. */
  readonly extensions: readonly XmlElement[];
}

/** One module's effective model, and what its build has produced so far. */
export interface Project extends Coordinates {
  readonly packaging: string;
  readonly basedir: string;
  readonly pomFile: string;
  /** Epoch milliseconds of the newest POM in its chain of parents. */
  readonly time: number;
  /** The whole effective POM, for what has no field here. */
  readonly model: XmlElement;
  readonly parent?: Coordinates;
  readonly activeProfiles: readonly string[];
  /** The POM's properties. Goals may add more. */
  readonly properties: Map<string, string>;
  readonly dependencies: readonly Dependency[];
  readonly build: BuildSection;
  /** The modules that it aggregates directly. */
  readonly modules: readonly Project[];
  /** False once goals have run here without the compile phase. Siblings then get the installed copy. */
  compiled?: boolean;
  /** The main artifact, once a goal has planned it. */
  artifact?: Artifact;
  readonly attached: Artifact[];
  /** Stands in for `pomFile` when installing: a dependency-reduced POM. */
  publishedPom?: string;
}
