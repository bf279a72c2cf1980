import { types } from "node:util";
import { finite, null_, number, optional, pipe } from "valibot";
import { ARCHIVE_FORMATS } from "../plan/archive-names.ts";
import {
  anyText,
  block,
  byType,
  callback,
  code,
  dictionary,
  either,
  flag,
  integer,
  is,
  list,
  matching,
  oneOf,
  text,
} from "./shapes.ts";
import type * as Public from "./types.ts";

const someText = optional(text);
const someFlag = optional(flag);
const texts = optional(list(text));
const mode = optional(matching(/^[0-7]{3,4}$/, 'octal digits in a string, such as "755"'));
const oneOrMore = either<string | readonly string[]>("a string or a list", [is.text, text], [is.list, list(text, 1)]);
const scalar = either<string | number | boolean>(
  "a string, a number, true or false",
  [is.text, anyText],
  [is.number, pipe(number("expected a number, not NaN"), finite("expected a finite number"))],
  [is.flag, flag],
);

const inputOptions = {
  into: optional(anyText),
  filter: optional(either<boolean | readonly string[]>("true, false or globs", [is.flag, flag], [is.list, list(text)])),
  lineEndings: optional(oneOf("lf", "crlf")),
  transform: optional(callback<NonNullable<Public.InputOptions["transform"]>>()),
  fileMode: mode,
};

const fromTo = { from: text, to: text };
const nameMapper = byType<Public.NameMapperConfig>({
  flatten: {},
  merge: { to: text },
  glob: fromTo,
  regexp: fromTo,
  package: fromTo,
  unpackage: fromTo,
});
type Mapper = NonNullable<Public.SourceInput["mappers"]>[number];

const sourceInput = block<Public.SourceInput>(
  {
    from: oneOrMore,
    ...inputOptions,
    unpack: someFlag,
    name: someText,
    includes: texts,
    excludes: texts,
    defaultExcludes: someFlag,
    mappers: optional(
      list(either<Mapper>("an object or a function", [is.record, nameMapper], [is.callback, callback()])),
    ),
    directoryMode: mode,
    emptyDirectories: someFlag,
    followSymlinks: someFlag,
    optional: someFlag,
    transitive: someFlag,
    exclusions: optional(list(matching(/^([\w.-]+|\*):([\w.-]+|\*)$/, "group:artifact, of which either may be *"))),
  },
  "SourceInput",
);

const content = either<string | Uint8Array>(
  "a string or bytes",
  [is.text, anyText],
  [types.isUint8Array, code("bytes", types.isUint8Array)],
);
const generatedInput = block<Public.GeneratedInput>({ name: text, content, ...inputOptions }, "GeneratedInput");

const inputs = optional(
  list(
    either<Public.Input>(
      "a string or an object",
      [is.text, text],
      [is.holding("content"), generatedInput],
      [is.record, sourceInput],
    ),
  ),
);

const dependencyPatterns = optional(
  list(
    either<Public.DependencyPattern>(
      "a string, a regular expression or a function",
      [is.text, text],
      [types.isRegExp, code("a regular expression", types.isRegExp)],
      [is.callback, callback()],
    ),
  ),
);

const manifest = optional(
  block<Public.ManifestConfig>(
    {
      entries: optional(
        dictionary(
          either<string | number | boolean | null>("", [(value) => value === null, null_()], [() => true, scalar]),
        ),
      ),
      sections: optional(dictionary(dictionary(scalar))),
      relocatedHeaders: texts,
    },
    "ManifestConfig",
  ),
);

const paths = list(text, 1);
const separator = optional(anyText);
const builtInMerger = byType<Public.BuiltInMerger>({
  services: { path: someText, includes: texts, excludes: texts },
  append: { paths, separator },
  "xml-append": { path: text },
  "resource-bundle": { basename: text },
  hocon: { paths },
  properties: { paths, strategy: optional(oneOf("first", "last", "append", "fail")), separator, encoding: someText },
  "ordinal-properties": {
    path: text,
    ordinalKey: someText,
    defaultOrdinal: optional(integer(-(2 ** 31), 2 ** 31 - 1)),
    reverseOrder: someFlag,
    alreadyMergedKey: someText,
  },
  licenses: {
    paths: texts,
    output: someText,
    ownLicenseFile: someText,
    spdxId: someText,
    firstSeparator: separator,
    separator,
  },
  notices: {
    paths: texts,
    output: someText,
    projectName: someText,
    organizationName: someText,
    organizationURL: someText,
    inceptionYear: someText,
    copyright: someText,
    addHeader: someFlag,
    preamble1: separator,
    preamble2: separator,
    preamble3: separator,
    encoding: someText,
  },
  "groovy-modules": { moduleName: someText, moduleVersion: someText },
  "plexus-components": { firstWins: someFlag },
  include: { path: text, file: text },
  drop: { suffixes: paths },
  spring: {},
  "log4j-plugins": {},
  "maven-plugin": {},
  "sisu-index": {},
  "drop-licenses": {},
});

const customMerger = block<Public.CustomMerger>({ name: text, paths, merge: callback() }, "CustomMerger");
const merger = either<Public.BuiltInMerger | Public.CustomMerger>(
  'an object, such as { "type": "services" }',
  [is.holding("merge"), customMerger],
  [is.record, builtInMerger],
);

const relocation = block<Public.RelocationConfig>(
  { from: anyText, to: anyText, includes: texts, excludes: texts, regex: someFlag, skipStrings: someFlag },
  "RelocationConfig",
);
const prefix = matching(/^[^\s./*]+([./][^\s./*]+)*[./]?$/, 'a package name, such as "com.example.shaded"');
const relocateDependencies = block<Public.RelocateDependenciesConfig>(
  { prefix, excludes: texts, skipStrings: someFlag },
  "RelocateDependenciesConfig",
);
const minimize = block<Public.MinimizeConfig>(
  { entryPoints: texts, keep: texts, keepDependencies: dependencyPatterns },
  "MinimizeConfig",
);

const propertySources = { properties: optional(dictionary(scalar)), propertyFiles: texts };
const filtering = block<Public.FilteringConfig>(
  {
    ...propertySources,
    delimiters: optional(list(text, 1)),
    escape: someText,
    encoding: someText,
    propertiesEncoding: someText,
    escapeWindowsPaths: someFlag,
    multiLine: someFlag,
  },
  "FilteringConfig",
);
const environment = block<Public.EnvironmentConfig>({ ...propertySources, inputs, manifest }, "EnvironmentConfig");
const id = optional(integer(0, 2 ** 32 - 1));

const archive = block<Public.ArchiveConfig>(
  {
    output: oneOrMore,
    format: optional(oneOf(...ARCHIVE_FORMATS, "directory")),
    layout: optional(oneOf("jar", "war", "plain")),
    inputs,
    dependencies: inputs,
    overlays: inputs,
    dependencyFilter: optional(
      block<Public.DependencyFilter>(
        { includes: dependencyPatterns, excludes: dependencyPatterns },
        "DependencyFilter",
      ),
    ),
    into: someText,
    includes: texts,
    excludes: texts,
    mainClass: someText,
    manifest,
    relocations: optional(list(relocation)),
    relocateDependencies: optional(
      either<string | Public.RelocateDependenciesConfig>(
        "a prefix or an object",
        [is.text, prefix],
        [is.record, relocateDependencies],
      ),
    ),
    relocateSources: someFlag,
    minimize: optional(
      either<boolean | Public.MinimizeConfig>("true, false or an object", [is.flag, flag], [is.record, minimize]),
    ),
    mergers: optional(list(merger)),
    smartMerge: someFlag,
    duplicates: optional(oneOf("first", "warn", "fail")),
    mavenExact: someFlag,
    filtering: optional(filtering),
    environments: optional(dictionary(environment)),
    launchScript: optional(either<boolean | string>("true, false or a file", [is.flag, flag], [is.text, text])),
    compress: someFlag,
    fileMode: mode,
    directoryMode: mode,
    owner: optional(block<Public.OwnerConfig>({ uid: id, gid: id, uname: someText, gname: someText }, "OwnerConfig")),
  },
  "ArchiveConfig",
);

const maven = block<Public.MavenConfig>(
  {
    repositories: optional(dictionary(text)),
    boms: optional(list(matching(/^[\w.-]+:[\w.-]+:[^:\s]+$/, "group:artifact:version"))),
    settings: someText,
    localRepository: someText,
    offline: someFlag,
  },
  "MavenConfig",
);

export const configShape = block<Public.Config>(
  {
    $schema: someText,
    archives: list(archive, 1),
    maven: optional(maven),
    timestamp: optional(either<string | number>("a time", [is.text, text], [is.number, integer(0, 2 ** 32)])),
  },
  "Config",
);
