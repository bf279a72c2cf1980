import { statSync } from "node:fs";
import { posix } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Artifact, ResolvedDependency } from "../../maven/project.ts";
import { artifactLabel } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";

export const LIB = "WEB-INF/lib";

const FOLDER_OF_TYPE = new Map([
  ...["jar", "ejb", "ejb-client", "test-jar", "bundle", "par"].map((type) => [type, LIB] as const),
  ["tld", "WEB-INF/tld"],
  ["aar", "WEB-INF/services"],
  ["mar", "WEB-INF/modules"],
  ["xar", "WEB-INF/extensions"],
]);

export interface Library {
  readonly dependency: ResolvedDependency;
  /** Its path in the war. */
  readonly path: string;
}

/** Whether a dependency belongs in the war, as a library or as an overlay. */
export function isShipped({ optional, scope }: ResolvedDependency): boolean {
  return !optional && (scope === "compile" || scope === "runtime");
}

/** The file of an artifact that goes into the war whole. */
export function packagedFile(context: GoalContext, artifact: Artifact): string {
  const { file, extension } = artifact;
  if (file.endsWith(`.${extension}`) || !statSync(file, { throwIfNoEntry: false })?.isDirectory()) return file;
  throw new BuildError({
    code: "dependency-not-packaged",
    message: `The module ${artifactLabel(artifact)} is compiled but not packaged, so it cannot go into a webapp`,
    location: context.location,
    fix: "Run the package phase before this goal.",
  });
}

function tokenValue(artifact: Artifact, key: string): unknown {
  if (key === "dashClassifier" || key === "dashClassifier?") return artifact.classifier && `-${artifact.classifier}`;
  return artifact[key as keyof Artifact];
}

/** Names artifacts by `<outputFileNameMapping>`. A token that has no value stays, as in Maven. */
export function fileNamer({ settings, plugin }: GoalContext): (artifact: Artifact) => string {
  const mapping = settings.text("outputFileNameMapping");
  if (mapping === undefined) {
    const version = isBefore(plugin, "2.4") ? "version" : "baseVersion";
    return (one) => `${one.artifactId}-${one[version]}${tokenValue(one, "dashClassifier")}.${one.extension}`;
  }
  return (artifact) => {
    const name = mapping.replace(/@\{([^}]*)\}@/g, (token, key: string) => {
      const value = tokenValue(artifact, key);
      return typeof value === "string" ? value : token;
    });
    const path = posix.normalize(`./${name.replaceAll("\\", "/")}`);
    if (!path.startsWith("../../") && !path.endsWith("/") && path !== ".") return path;
    const message = `<outputFileNameMapping> gives "${name}", which is no file of the war`;
    throw settings.error("outputFileNameMapping", message);
  };
}

/** Where each shipped dependency goes. Names that clash, even with one that is not shipped, get their group in front. */
export function placeLibraries(context: GoalContext, dependencies: readonly ResolvedDependency[]): Library[] {
  const nameOf = fileNamer(context);
  const named = dependencies.map((dependency) => ({ dependency, name: nameOf(dependency) }));
  const uses = new Map<string, number>();
  for (const { name } of named) uses.set(name, (uses.get(name) ?? 0) + 1);
  return named.flatMap(({ dependency, name }) => {
    const folder = FOLDER_OF_TYPE.get(dependency.type);
    if (!folder || !isShipped(dependency)) return [];
    const unique = uses.get(name) === 1 ? name : `${dependency.groupId}-${name}`;
    const file = dependency.type === "par" ? unique.replace(/\.[^.]*$/, ".jar") : unique;
    return { dependency, path: file.includes("/") ? posix.join(folder, file) : `${folder}/${file}` };
  });
}
