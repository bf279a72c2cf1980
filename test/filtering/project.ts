import { join } from "node:path";
import { expect } from "vitest";
import { folder, type Tree, unzip } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

export const RESOURCES = "org.apache.maven.plugins:maven-resources-plugin";

export function tags(values: Record<string, string | number | boolean>) {
  return Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join("");
}

export function execution(goal: string, configuration = "", { id = goal, phase = "" } = {}) {
  const body = `<id>${id}</id>${phase && tags({ phase })}${tags({ goals: tags({ goal }), configuration })}`;
  return tags({ execution: body });
}

/** `id` is `groupId:artifactId`, with a version if it matters. */
export function plugin(id: string, executions = "", configuration = "") {
  const [groupId = "", artifactId = "", version] = id.split(":");
  return tags({ plugin: tags({ groupId, artifactId, ...(version && { version }), executions, configuration }) });
}

export function resource(directory: string, more = "") {
  return tags({ resource: tags({ directory }) + more });
}

export const FILTERED = tags({ filtering: true });

interface Options {
  properties?: Record<string, string>;
  /** Filter files by name, in order. */
  filters?: Tree;
  plugins?: string;
  /** Default: the folder `r`, filtered. */
  resources?: string;
  /** More of the POM, and of its `<build>`. */
  body?: string;
  build?: string;
}

export function project(files: Tree, options: Options = {}) {
  const { properties = {}, filters = {}, plugins = "", resources = resource("r", FILTERED) } = options;
  const filterList = Object.keys(filters).map((filter) => tags({ filter }));
  const build = `${tags({ filters: filterList.join(""), resources, plugins })}${options.build ?? ""}`;
  const body = `${tags({ properties: tags(properties) })}\n${tags({ build })}\n${options.body ?? ""}`;
  return folder({ "pom.xml": pom(body), ...filters, ...files });
}

/** The output of a command that must succeed. */
export function succeeds(root: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const { status, output } = jarsmith(root, args, env);
  expect(status, output).toBe(0);
  return output;
}

/** Packages a project, which must succeed. `bytes` and `files` are the jar's, less what the jar goal adds. */
export function packaged(root: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const output = succeeds(root, ["package", ...args], env);
  const entries = Object.entries(unzip(join(root, "target/app-1.0.jar")));
  const own = entries.filter(([name]) => !/\/$|^META-INF\/(?:MANIFEST\.MF|maven\/example\/)/.test(name));
  const files = Object.fromEntries(own.map(([name, content]) => [name, content.toString()]));
  return { output, files, bytes: Object.fromEntries(own) };
}

/** The output of a build that must fail cleanly. */
export function failure(root: string, args: string[] = ["package"], env: NodeJS.ProcessEnv = {}) {
  const { status, output } = jarsmith(root, args, env);
  expect(status, output).toBe(1);
  expect(output).not.toMatch(/^\s+at .*:\d+:\d+/m);
  return output;
}

/** Filters each row's first text as a file of its own, and expects its second. */
export function expectFiltered(rows: [string, string][], options: Options = {}, args: string[] = []) {
  const tree = Object.fromEntries(rows.map(([input], index) => [`r/${index}.txt`, input]));
  const { files, output } = packaged(project(tree, options), args);
  expect(rows.map(([input], index) => [input, files[`${index}.txt`]])).toEqual(rows);
  return output;
}
