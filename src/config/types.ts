// The public shape of a configuration. schema.ts checks values against it, and the comments here become the
// descriptions in the JSON Schema. It imports nothing, so that it can be published as it is.

/** What `jarsmith build` writes. Relative paths start at the configuration's folder. */
export interface Config {
  /** Where editors find the JSON Schema. */
  $schema?: string;
  /** Written in order, so that one can hold an earlier one. */
  archives: readonly ArchiveConfig[];
  /** How Maven coordinates are resolved. */
  maven?: MavenConfig;
  /** The time of every entry: seconds since 1970, or ISO 8601 with an offset. Default: SOURCE_DATE_EPOCH. */
  timestamp?: string | number;
}

export type ArchiveFormat = "zip" | "directory" | "tar" | "tar.gz" | "tar.bz2" | "tar.xz" | "tar.snappy";

/** One archive. The first of its inputs, dependencies and overlays to hold a path supplies it. */
export interface ArchiveConfig {
  /** The file to write, or several with the same content. A path that ends in a slash is a folder. */
  output: string | readonly string[];
  /** Default: by each output's extension. */
  format?: ArchiveFormat;
  /** A jar merges its dependencies, a war holds them in WEB-INF/lib, and plain in lib. Default: by the extension. */
  layout?: "jar" | "war" | "plain";
  /** The archive's own content. */
  inputs?: readonly Input[];
  /** Libraries. Coordinates bring their own dependencies along. */
  dependencies?: readonly Input[];
  /** Archives that are unpacked underneath everything else. */
  overlays?: readonly Input[];
  /** Chooses among the dependencies, transitive ones included. */
  dependencyFilter?: DependencyFilter;
  /** The folder that holds everything, for the plain layout. */
  into?: string;
  /** Globs over the paths in the output. Default: everything. */
  includes?: readonly string[];
  /** Globs over the paths in the output. */
  excludes?: readonly string[];
  /** The class that `java -jar` starts. */
  mainClass?: string;
  /** Changes to the inputs' own manifest. */
  manifest?: ManifestConfig;
  /** Packages to move. The first rule that matches a name applies. */
  relocations?: readonly RelocationConfig[];
  /** Moves every package of the dependencies under a prefix. */
  relocateDependencies?: string | RelocateDependenciesConfig;
  /** Also applies the relocations to the text of .java files. */
  relocateSources?: boolean;
  /** Leaves out the classes of dependencies that nothing uses. */
  minimize?: boolean | MinimizeConfig;
  /** Merge the copies of a file. The first that accepts a file takes it. */
  mergers?: readonly (BuiltInMerger | CustomMerger)[];
  /** Merges service files, Spring's, Log4j's and Groovy's, and reference.conf. Default true. */
  smartMerge?: boolean;
  /** What two inputs with different content at one path lead to. Default: warn for a jar, otherwise first. */
  duplicates?: "first" | "warn" | "fail";
  /** Leaves out the corrections that Maven does not make. */
  mavenExact?: boolean;
  /** The values and syntax for inputs that have `filter`. */
  filtering?: FilteringConfig;
  /** Each gets its own copy of the archive, such as app-qa.war beside app.war. */
  environments?: Readonly<Record<string, EnvironmentConfig>>;
  /** A script in front of the zip, which makes it executable: a file, or true for one that runs java -jar. */
  launchScript?: boolean | string;
  /** False stores the entries of a zip. */
  compress?: boolean;
  /** Octal permissions of files, such as "644". Default: the source's. */
  fileMode?: string;
  /** Octal permissions of folders, such as "755". */
  directoryMode?: string;
  /** The owner of the entries of a tar. Default 0:0. */
  owner?: OwnerConfig;
}

/** A string is short for `{ from }`. */
export type Input = string | SourceInput | GeneratedInput;

/** What any input may set. */
export interface InputOptions {
  /** The folder in the archive that it goes to. */
  into?: string;
  /** Fills in placeholders: in every text file, or in those that match these globs. */
  filter?: boolean | readonly string[];
  /** Converts the line endings of text files. */
  lineEndings?: "lf" | "crlf";
  /** Changes a file after filtering. Returning nothing keeps it as it is. */
  transform?: (content: Uint8Array, path: string) => Uint8Array | string | undefined;
  /** Octal permissions of files, such as "755". */
  fileMode?: string;
}

/** Files that exist. */
export interface SourceInput extends InputOptions {
  /** A file, a folder, a glob, or Maven coordinates: group:artifact[:type[:classifier]]:version. */
  from: string | readonly string[];
  /** Whether an archive's entries go in, or the file unopened. Default: true for overlays and in a jar. */
  unpack?: boolean;
  /** Another name for a single file. */
  name?: string;
  /** Globs over the paths inside the folder or archive. Default: everything. */
  includes?: readonly string[];
  /** Globs over the paths inside the folder or archive. */
  excludes?: readonly string[];
  /** False keeps the files of editors and version control that a folder holds. */
  defaultExcludes?: boolean;
  /** Rename the files, one mapper after another. A function returns nothing to leave a file out. */
  mappers?: readonly (NameMapperConfig | ((path: string) => string | undefined))[];
  /** Octal permissions of folders, such as "755". */
  directoryMode?: string;
  /** Keeps empty folders. Default: true, except in a jar. */
  emptyDirectories?: boolean;
  /** False keeps the symbolic links in a folder as links. */
  followSymlinks?: boolean;
  /** A path that does not exist, or a glob that matches nothing, is then no error. */
  optional?: boolean;
  /** Whether coordinates bring their dependencies along. Default: true under `dependencies` only. */
  transitive?: boolean;
  /** The group:artifact of dependencies not to resolve, nor what they need. Either part may be a star. */
  exclusions?: readonly string[];
}

/** A file that the configuration spells out. */
export interface GeneratedInput extends InputOptions {
  /** Its path in the archive. One that ends in a slash is an empty folder. */
  name: string;
  /** Text is written as UTF-8. */
  content: string | Uint8Array;
}

/** Ant's mappers. A file that `from` does not match is left out. */
export type NameMapperConfig =
  | { type: "flatten" }
  | { type: "merge"; to: string }
  | { type: "glob" | "regexp" | "package" | "unpackage"; from: string; to: string };

/** A dependency as a filter sees it. One given as a path has no coordinates. */
export interface DependencyInfo {
  readonly file: string;
  /** False if only another dependency asks for it. */
  readonly direct: boolean;
  readonly groupId?: string;
  readonly artifactId?: string;
  readonly version?: string;
  readonly type?: string;
  readonly classifier?: string;
}

/** `group[:artifact[:version]]` or a file name, with `*` and `?`; an expression over the same; or a function. */
export type DependencyPattern = string | RegExp | ((dependency: DependencyInfo) => boolean);

export interface DependencyFilter {
  /** Patterns such as "com.example:*" or "guava-*.jar". Default: every dependency. */
  includes?: readonly DependencyPattern[];
  /** What an excluded dependency needs stays. */
  excludes?: readonly DependencyPattern[];
}

export interface ManifestConfig {
  /** Headers of the main section. Null removes one. */
  entries?: Readonly<Record<string, string | number | boolean | null>>;
  /** Headers by section name. */
  sections?: Readonly<Record<string, Readonly<Record<string, string | number | boolean>>>>;
  /** Headers in which names are relocated, beside those of OSGi and the main and agent classes. */
  relocatedHeaders?: readonly string[];
}

export interface RelocationConfig {
  /** The start of the names to move, dotted or slashed. */
  from: string;
  /** What takes its place. */
  to: string;
  /** Class patterns such as "org.kit.api.*". Default: everything under `from`. */
  includes?: readonly string[];
  /** Class patterns that stay where they are. */
  excludes?: readonly string[];
  /** `from` is a Java regular expression over slashed names, and `to` may use its groups. */
  regex?: boolean;
  /** Leaves string constants alone. */
  skipStrings?: boolean;
}

export interface RelocateDependenciesConfig {
  /** Such as "com.example.shaded". */
  prefix: string;
  /** Class patterns that stay where they are, such as "org.slf4j.**". */
  excludes?: readonly string[];
  /** Leaves string constants alone. */
  skipStrings?: boolean;
}

export interface MinimizeConfig {
  /** Classes in use, beside the main class and those of `inputs`. */
  entryPoints?: readonly string[];
  /** Class patterns to keep, such as "org.h2.**". */
  keep?: readonly string[];
  /** Dependencies to keep whole. */
  keepDependencies?: readonly DependencyPattern[];
}

/** docs/config.md describes each. */
export type BuiltInMerger =
  | { type: "services"; path?: string; includes?: readonly string[]; excludes?: readonly string[] }
  | { type: "append"; paths: readonly string[]; separator?: string }
  | { type: "xml-append"; path: string }
  | { type: "resource-bundle"; basename: string }
  | { type: "hocon"; paths: readonly string[] }
  | {
      type: "properties";
      paths: readonly string[];
      strategy?: "first" | "last" | "append" | "fail";
      separator?: string;
      encoding?: string;
    }
  | {
      type: "ordinal-properties";
      path: string;
      ordinalKey?: string;
      defaultOrdinal?: number;
      reverseOrder?: boolean;
      alreadyMergedKey?: string;
    }
  | {
      type: "licenses";
      paths?: readonly string[];
      output?: string;
      ownLicenseFile?: string;
      spdxId?: string;
      firstSeparator?: string;
      separator?: string;
    }
  | {
      type: "notices";
      paths?: readonly string[];
      output?: string;
      projectName?: string;
      organizationName?: string;
      organizationURL?: string;
      inceptionYear?: string;
      copyright?: string;
      addHeader?: boolean;
      preamble1?: string;
      preamble2?: string;
      preamble3?: string;
      encoding?: string;
    }
  | { type: "groovy-modules"; moduleName?: string; moduleVersion?: string }
  | { type: "plexus-components"; firstWins?: boolean }
  | { type: "include"; path: string; file: string }
  | { type: "drop"; suffixes: readonly string[] }
  | { type: "spring" | "log4j-plugins" | "maven-plugin" | "sisu-index" | "drop-licenses" };

/** A merger of your own. Class files are never offered to it. */
export interface CustomMerger {
  /** Names it in messages. */
  name: string;
  /** Globs over the paths in the output, after relocation. */
  paths: readonly string[];
  /** Gets every file that matches, in the order of the inputs, and returns the files to write in their place. */
  merge(files: readonly MergerFile[], context: MergerContext): readonly MergerResult[];
}

export interface MergerFile {
  readonly path: string;
  /** The input that holds it. */
  readonly source: string;
  readonly content: Uint8Array;
  /** The content as text, without a byte order mark. */
  readonly text: string;
}

export interface MergerResult {
  path: string;
  /** Text is written as UTF-8. */
  content: string | Uint8Array;
}

export interface MergerContext {
  /** Where the relocations put a dotted class name. */
  relocateClass(name: string): string;
  /** Where the relocations put an entry. */
  relocatePath(path: string): string;
  warn(message: string): void;
}

/** Values for placeholders. They may refer to each other. */
export interface PropertySources {
  /** These beat the files. */
  properties?: Readonly<Record<string, string | number | boolean>>;
  /** Properties files, of which later ones win. */
  propertyFiles?: readonly string[];
}

export interface FilteringConfig extends PropertySources {
  /** A star stands for the key. Default: "${*}" and "@*@". */
  delimiters?: readonly string[];
  /** What keeps the placeholder after it from being filled in, such as a backslash. */
  escape?: string;
  /** Of filtered files that have no byte order mark. Default UTF-8. */
  encoding?: string;
  /** Of filtered .properties files. Default: `encoding`. */
  propertiesEncoding?: string;
  /** Doubles the backslashes of values that are Windows paths. */
  escapeWindowsPaths?: boolean;
  /** Lets a placeholder span lines. */
  multiLine?: boolean;
}

export interface EnvironmentConfig extends PropertySources {
  /** Files that win over the archive's own. */
  inputs?: readonly Input[];
  /** Changes on top of the archive's. */
  manifest?: ManifestConfig;
}

export interface OwnerConfig {
  uid?: number;
  gid?: number;
  uname?: string;
  gname?: string;
}

export interface MavenConfig {
  /** URLs by id, asked before Maven Central. Mirrors and passwords in settings.xml apply by id. */
  repositories?: Readonly<Record<string, string>>;
  /** The group:artifact:version of BOMs. Coordinates that they manage need no version. */
  boms?: readonly string[];
  /** Default: ~/.m2/settings.xml. */
  settings?: string;
  /** Default: the one that settings.xml names, or ~/.m2/repository. */
  localRepository?: string;
  /** Downloads nothing. */
  offline?: boolean;
}
