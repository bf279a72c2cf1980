// The public shape of the library's calls. It imports nothing, so that it can be published as it is.

/** An error, a warning or a notice. Its `code` is stable; its texts are for people. */
export interface Message {
  readonly code: string;
  readonly message: string;
  readonly location?: { readonly file: string; readonly line?: number; readonly entry?: string };
  /** Further lines. */
  readonly notes?: readonly string[];
  /** The lines that the command line shows only with -X. */
  readonly details?: readonly string[];
  /** What can be done about it. */
  readonly fix?: string;
}

/** Later versions may add types. */
export type BuildEvent =
  | { readonly type: "progress"; readonly task: string; readonly done: number; readonly total: number }
  | { readonly type: "info"; readonly text: string }
  | { readonly type: "warning" | "notice"; readonly message: Message };

/** What both `build` and `packageMaven` take. */
export interface RunOptions {
  /** Where relative paths start. Default: the working folder. */
  cwd?: string;
  /** Stops the build. The call then rejects with the signal's reason, and no unfinished archive is published. */
  signal?: AbortSignal;
  onEvent?: (event: BuildEvent) => void;
  /** Builds only these environments. */
  environments?: readonly string[];
  /** As with -D. */
  properties?: Readonly<Record<string, string>>;
  /** As with -P. */
  profiles?: readonly string[];
  /** Downloads nothing. */
  offline?: boolean;
  /** Another settings.xml. */
  settings?: string;
  /** Fails on any warning. */
  strict?: boolean;
  /** Checks the CRC of copied entries too. */
  verify?: boolean;
  /** A deflate level, 0 to 9. */
  compression?: number;
  /** Default: one per core. */
  threads?: number;
  /** False neither reads nor writes the cache. */
  cache?: boolean;
}

export interface MavenOptions extends RunOptions {
  /** A POM or its folder. Default: `cwd`. */
  pom?: string;
  /** Phases and goals. Default: `["package"]`. */
  goals?: readonly string[];
  /** As with -pl. */
  projects?: readonly string[];
  /** As with -am. */
  alsoMake?: boolean;
  /** As with --each-profile. */
  eachProfile?: readonly string[];
  /** As with --skip-plugin. */
  skipPlugins?: readonly string[];
  /** As with --smart-merge. */
  smartMerge?: boolean;
  /** As with --maven-exact. */
  mavenExact?: boolean;
  /** False packages target/classes as it stands. */
  compile?: boolean;
  /** As with --tests. What Maven prints arrives as `info` events. */
  tests?: boolean;
  /** False fails rather than start Maven, as --no-maven does. */
  maven?: boolean;
}

export interface WrittenArchive {
  /** Absolute. */
  readonly file: string;
  /** In bytes. */
  readonly size: number;
  /** The environment that it is for, if any. */
  readonly environment?: string;
}

export interface BuildResult {
  readonly archives: readonly WrittenArchive[];
  readonly warnings: readonly Message[];
  /** Corrections that were applied, and the like. */
  readonly notices: readonly Message[];
}
