import { statSync } from "node:fs";
import type { ResolvedDependency } from "../../maven/project.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";

export interface ClassPathItem {
  /** As `Class-Path` names it. */
  readonly path: string;
  readonly file: string;
}

function layoutOf(manifest: Settings): string {
  const repository = manifest.flag("classpathMavenRepositoryLayout", false);
  const type = manifest.text("classpathLayoutType") ?? (repository ? "repository" : "simple");
  const version = manifest.flag("useUniqueVersions", true) ? "${version}" : "${baseVersion}";
  const name = `\${artifactId}-${version}\${dashClassifier?}.\${extension}`;
  if (type === "simple") return name;
  if (type === "repository") return `\${groupIdPath}/\${artifactId}/\${baseVersion}/${name}`;
  if (type === "custom") return manifest.required("customClasspathLayout");
  const fix = "Use simple, repository or custom.";
  throw manifest.error("classpathLayoutType", `"${type}" is not a class path layout`, fix);
}

function fillLayout(layout: string, dependency: ResolvedDependency): string {
  const { groupId, artifactId, version, baseVersion, type, classifier, extension, scope, file } = dependency;
  const dashClassifier = classifier && `-${classifier}`;
  const values = new Map([
    ...Object.entries({ groupId, artifactId, version, baseVersion, type, extension, scope, file, dashClassifier }),
    ["dashClassifier?", dashClassifier],
    ["groupIdPath", groupId.replaceAll(".", "/")],
    ["file.name", file.replace(/^.*[\\/]/, "")],
  ]);
  if (classifier) values.set("classifier", classifier);
  return layout.replace(/\$\{(?:artifact\.)?([^}]*)\}/g, (whole, key: string) => values.get(key) ?? whole);
}

/** The run-time class path as `<addClasspath>` lists it. `manifest` is the `<manifest>` block. */
export async function manifestClassPath(context: GoalContext, manifest: Settings): Promise<ClassPathItem[]> {
  if (!manifest.flag("addClasspath", false)) return [];
  const prefix = (manifest.text("classpathPrefix") ?? "").replaceAll("\\", "/").replace(/[^/]$/, "$&/");
  const layout = layoutOf(manifest);
  const dependencies = await context.session.dependencies(context.project, "runtime");
  return dependencies
    .filter(({ onClassPath, file }) => onClassPath && !statSync(file, { throwIfNoEntry: false })?.isDirectory())
    .map((dependency) => ({ path: prefix + fillLayout(layout, dependency), file: dependency.file }));
}
