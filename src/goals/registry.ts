import type { Goals } from "./goal.ts";

/** A Maven plugin that jarsmith implements. Its code is loaded only when a build uses it. */
export interface ImplementedPlugin {
  /** `groupId:artifactId`. */
  readonly key: string;
  /** What stands before the colon in `PREFIX:GOAL`. */
  readonly prefix: string;
  load(): Promise<{ readonly goals: Goals }>;
}

function plugin(key: string, prefix: string, load: ImplementedPlugin["load"]): ImplementedPlugin {
  return { key, prefix, load };
}

/** `org.apache.maven.plugins:maven-PREFIX-plugin`. */
function apache(prefix: string, load: ImplementedPlugin["load"]): ImplementedPlugin {
  return plugin(`org.apache.maven.plugins:maven-${prefix}-plugin`, prefix, load);
}

/** One line per plugin, sorted by prefix. */
export const IMPLEMENTED_PLUGINS: readonly ImplementedPlugin[] = [
  apache("clean", () => import("./clean.ts")),
  apache("compiler", () => import("./compiler/index.ts")),
  apache("jar", () => import("./jar/index.ts")),
  apache("javadoc", () => import("./javadoc/index.ts")),
  apache("resources", () => import("./resources/index.ts")),
  apache("source", () => import("./source.ts")),
];
