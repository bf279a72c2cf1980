import type { FilterFiles } from "../filtering/filter-files.ts";
import type { Values } from "../filtering/interpolator.ts";
import { child, listItems } from "../formats/xml-element.ts";
import type { Project } from "../maven/project.ts";
import type { GoalContext } from "./goal.ts";

const MODEL_ROOT = /^(?:(?:project|pom|session|settings)\.|localRepository\b)/;
/** A POM can use it, but a filtered file only where the goal adds it. */
const POM_ONLY = /^(?:project\.|pom\.)?baseUri$/;
const COMMON_MODEL_KEYS = [
  "groupId",
  "artifactId",
  "version",
  "name",
  "description",
  "url",
  "packaging",
  "basedir",
  "build.finalName",
  "build.directory",
].map((path) => `project.${path}`);

export type AddedProperties = Pick<ReadonlyMap<string, string>, "get" | "keys">;

/** `-D`, else a system property or environment variable, else the POM's. */
export function buildProperty({ session, project }: GoalContext, key: string): string | undefined {
  return session.systemProperty(key) ?? project.properties.get(key);
}

/** The values that filtering sees, in Maven's order of precedence. Nothing is copied or looked up in advance. */
export function filterValues(context: GoalContext, files: FilterFiles, added?: AddedProperties): Values {
  const { session, project } = context;
  return {
    property: (key) => added?.get(key) ?? buildProperty(context, key) ?? files.get(key),
    model: (key) =>
      POM_ONLY.test(key) ? undefined : session.modelValue(project, MODEL_ROOT.test(key) ? key : `project.${key}`),
    locate(key) {
      const element = child(child(project.model, "properties"), key);
      return element ? { file: element.file, line: element.line } : files.locate(key);
    },
    keys: () => [
      ...files.keys(),
      ...project.properties.keys(),
      ...session.request.properties.keys(),
      ...(added?.keys() ?? []),
      ...COMMON_MODEL_KEYS,
    ],
  };
}

/** Whether any profile of the POM, active or not, sets this property. */
export function isProfileProperty(project: Project, key: string): boolean {
  return listItems(project.model, "profiles").some((profile) => child(child(profile, "properties"), key));
}
