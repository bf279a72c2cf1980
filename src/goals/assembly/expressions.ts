import { basename, sep } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { child, type XmlElement } from "../../formats/xml-element.ts";
import type { Artifact, Project } from "../../maven/project.ts";
import type { GoalContext } from "../goal.ts";

export type Lookup = (key: string) => string | undefined;

const EXPRESSION = /\$\{([^}]+)\}/g;
const MODEL_ROOT = /^(?:(?:project|pom|settings)\.|localRepository\b)/;

/** Expands expressions, in their values too. What no lookup knows stays. */
export function expand(text: string, lookups: readonly Lookup[], adjust?: (value: string) => string): string {
  const visit = (source: string, open: readonly string[]): string =>
    source.replace(EXPRESSION, (whole, key: string) => {
      if (open.includes(key)) {
        const message = `The expression \${${key}} refers to itself: ${[...open, key].join(" -> ")}`;
        throw new BuildError({ code: "descriptor-invalid", message });
      }
      for (const lookup of lookups) {
        const value = lookup(key);
        if (value === undefined) continue;
        const expanded = visit(value, [...open, key]);
        return adjust ? adjust(expanded) : expanded;
      }
      return whole;
    });
  return text.includes("${") ? visit(text, []) : text;
}

/** `-D` and system properties, then the POM's, then the model with or without `project.`. */
export function projectLookup({ session, project }: GoalContext): Lookup {
  return (key) =>
    session.systemProperty(key) ??
    project.properties.get(key.replace(/^(?:project|pom)\.properties\./, "")) ??
    session.modelValue(project, MODEL_ROOT.test(key) ? key : `project.${key}`);
}

/** How a descriptor's texts are expanded: a value that is a path inside the project becomes relative to it. */
export function descriptorExpander(context: GoalContext): (text: string) => string {
  const { basedir } = context.project;
  const lookups = [projectLookup(context)];
  const relative = (value: string): string => {
    if (value === basedir) return ".";
    const inside = value.startsWith(basedir + sep) || value.startsWith(`${basedir}/`);
    return inside ? value.slice(basedir.length + 1).replaceAll("\\", "/") || "." : value;
  };
  return (text) => expand(text, lookups, relative);
}

export function prefixed(prefix: string, lookup: Lookup): Lookup {
  return (key) => (key.startsWith(prefix) ? lookup(key.slice(prefix.length)) : undefined);
}

/** The fields of an artifact, by the names that follow `artifact.` or `module.`. */
export function artifactLookup(artifact: Artifact & { readonly scope?: string }): Lookup {
  const { groupId, artifactId, version, baseVersion, type, extension, classifier, scope, file } = artifact;
  const fields = new Map<string, string | undefined>([
    ...Object.entries({ groupId, artifactId, version, baseVersion, type, extension, scope, file }),
    ["classifier", classifier || undefined],
    ["groupIdPath", groupId.replaceAll(".", "/")],
    ["handler.extension", extension],
    ["artifactHandler.extension", extension],
    ["file.name", basename(file)],
  ]);
  return (key) => fields.get(key);
}

function classifierLookup({ classifier }: Artifact): Lookup {
  return (key) => (key === "dashClassifier" || key === "dashClassifier?" ? classifier && `-${classifier}` : undefined);
}

export function moduleLookup({ session }: GoalContext, module: Project): Lookup {
  return (key) =>
    key.startsWith("properties.")
      ? module.properties.get(key.slice("properties.".length))
      : session.modelValue(module, `project.${key}`);
}

function pomValue(pom: XmlElement, key: string): string | undefined {
  const steps = key.startsWith("properties.") ? ["properties", key.slice("properties.".length)] : key.split(".");
  return steps.reduce<XmlElement | undefined>(child, pom)?.text || undefined;
}

/** `artifact.*`. The artifact's POM is read only if `templates` ask for more than its own fields. */
export async function artifactScope(
  context: GoalContext,
  artifact: Artifact,
  templates: readonly string[],
): Promise<Lookup[]> {
  const { session, project } = context;
  const own = artifactLookup(artifact);
  const lookups = [prefixed("artifact.", own), classifierLookup(artifact)];
  const keys = templates.flatMap((template) => Array.from(template.matchAll(/\$\{artifact\.([^}]+)\}/g), (m) => m[1]));
  if (keys.every((key) => key === "classifier" || own(key as string) !== undefined)) return lookups;
  const { groupId, artifactId, baseVersion } = artifact;
  const module = session.projects.find(
    (other) => other.groupId === groupId && other.artifactId === artifactId && other.version === baseVersion,
  );
  if (module) return [...lookups, prefixed("artifact.", moduleLookup(context, module))];
  const pom = await session.effectivePom(project, artifact);
  const defaults = new Map([
    ["name", artifactId],
    ["build.finalName", `${artifactId}-${baseVersion}`],
  ]);
  return [...lookups, prefixed("artifact.", (key) => pomValue(pom, key) ?? defaults.get(key))];
}

/** A path inside the assembly, with no slash at either end. As in Maven, `..` stops at the path's own start. */
export function entryPath(path: string): string {
  const segments: string[] = [];
  for (const segment of path.split(/[\\/]/)) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}

export function joinPaths(...paths: readonly string[]): string {
  return paths.filter((path) => path !== "").join("/");
}
