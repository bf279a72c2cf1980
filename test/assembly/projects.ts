import { readdirSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { expect } from "vitest";
import { folder, type Tree } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

/** A `<plugin>` with one execution in the package phase. */
export function bound(name: string, goal: string, configuration: string, more = "") {
  return `<plugin><artifactId>maven-${name}-plugin</artifactId>${more}<executions><execution><phase>package</phase>
    <goals><goal>${goal}</goal></goals><configuration>${configuration}</configuration></execution></executions></plugin>`;
}

export function assemblyPlugin(configuration = "") {
  const plugin = bound(
    "assembly",
    "single",
    `<descriptors><descriptor>a.xml</descriptor></descriptors>${configuration}`,
  );
  return `<build><plugins>${plugin}</plugins></build>`;
}

/** A descriptor with the id `x` and no base directory. Its `body` starts on line 2. */
export function descriptor(body: string, formats = "zip") {
  const list = formats.split(" ").map((format) => `<format>${format}</format>`);
  return `<assembly><id>x</id><formats>${list.join("")}</formats><includeBaseDirectory>false</includeBaseDirectory>\n${body}</assembly>`;
}

export function assemblyProject(xml: string, tree: Tree = {}, pomBody = "", configuration = "") {
  return folder({ "pom.xml": pom(pomBody + assemblyPlugin(configuration)), "a.xml": xml, ...tree });
}

/** Builds, and expects that to succeed. */
export function build(root: string, ...flags: string[]) {
  const { status, output } = jarsmith(root, ["package", ...flags]);
  expect(status, output).toBe(0);
  return output;
}

/** Builds, and expects a failure without a stack trace. */
export function failure(root: string) {
  const { status, output } = jarsmith(root);
  expect(status, output).toBe(1);
  expect(output).not.toMatch(/^\s+at /m);
  return output;
}

export function filesIn(root: string) {
  const paths = readdirSync(root, { recursive: true }).map((path) => join(root, String(path)));
  return paths
    .filter((path) => statSync(path).isFile())
    .map((path) => relative(root, path))
    .sort();
}
