import type { Goals } from "./goal.ts";

/** What the build has to know of a plugin before its code is loaded, and also where Maven runs it. */
export interface PluginTraits {
  /** Its descriptors or nested goals can name any module's files. */
  readonly readsOtherModules?: boolean;
  /** Its settings name artifacts that the module need not depend on. */
  readonly namesArtifacts?: boolean;
  /** It can build an archive for each environment. */
  readonly hasEnvironments?: boolean;
  /** The goals that fill the folders of classes and test classes. */
  readonly classesGoals?: readonly string[];
}

/** A Maven plugin that jarsmith implements. Its code is loaded only when a build uses it. */
export interface ImplementedPlugin extends PluginTraits {
  /** `groupId:artifactId`. */
  readonly key: string;
  /** What stands before the colon in `PREFIX:GOAL`. */
  readonly prefix: string;
  /** The newest major version that jarsmith follows. A later one is left to Maven. */
  readonly major: number;
  load(): Promise<{ readonly goals: Goals }>;
}

type Load = ImplementedPlugin["load"];

function plugin(key: string, prefix: string, major: number, load: Load, traits?: PluginTraits): ImplementedPlugin {
  return { key, prefix, major, load, ...traits };
}

/** `org.apache.maven.plugins:maven-PREFIX-plugin`. */
function apache(prefix: string, load: Load, traits?: PluginTraits): ImplementedPlugin {
  return plugin(`org.apache.maven.plugins:maven-${prefix}-plugin`, prefix, 3, load, traits);
}

/** Sorted by prefix. */
export const IMPLEMENTED_PLUGINS: readonly ImplementedPlugin[] = [
  apache("assembly", () => import("./assembly/index.ts"), { readsOtherModules: true }),
  plugin("org.codehaus.mojo:build-helper-maven-plugin", "build-helper", 3, () => import("./build-helper/index.ts")),
  plugin("org.codehaus.mojo:buildnumber-maven-plugin", "buildnumber", 3, () => import("./buildnumber/index.ts")),
  apache("clean", () => import("./clean.ts")),
  apache("compiler", () => import("./compiler/index.ts"), { classesGoals: ["compile", "testCompile"] }),
  apache("dependency", () => import("./dependency/index.ts"), { namesArtifacts: true }),
  apache("ejb", () => import("./ejb.ts")),
  plugin(
    "net.sf.environments-maven-plugin:environments-maven-plugin",
    "environments",
    1,
    async () => ({
      goals: (await import("./environments/index.ts")).forkGoals,
    }),
    { hasEnvironments: true },
  ),
  apache("install", () => import("./install.ts")),
  plugin("com.soebes.maven.plugins:iterator-maven-plugin", "iterator", 1, () => import("./iterator.ts"), {
    readsOtherModules: true,
    hasEnvironments: true,
  }),
  apache("jar", () => import("./jar/index.ts")),
  plugin("com.github.ulisesbocchio:jasypt-maven-plugin", "jasypt", 4, () => import("./jasypt/index.ts")),
  apache("javadoc", () => import("./javadoc/index.ts")),
  plugin("com.soebes.maven.plugins:multienv-maven-plugin", "multienv", 1, () => import("./environments/index.ts"), {
    hasEnvironments: true,
  }),
  plugin("org.codehaus.mojo:properties-maven-plugin", "properties", 1, () => import("./properties.ts")),
  apache("remote-resources", () => import("./remote-resources/index.ts"), { namesArtifacts: true }),
  apache("resources", () => import("./resources/index.ts"), { classesGoals: ["resources", "testResources"] }),
  apache("shade", () => import("./shade/index.ts")),
  apache("source", () => import("./source.ts")),
  apache("war", () => import("./war/index.ts"), { hasEnvironments: true }),
];
