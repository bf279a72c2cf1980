import { join } from "node:path";
import { expect } from "vitest";
import { texts, unzip } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

export function plugin(name: string, version: string, configuration = "", executions = "") {
  const body = `<configuration>${configuration}</configuration><executions>${executions}</executions>`;
  return `<plugin><artifactId>maven-${name}-plugin</artifactId><version>${version}</version>${body}</plugin>`;
}

export function execution(id: string, goal: string, configuration = "") {
  return `<execution><id>${id}</id><goals><goal>${goal}</goal></goals><configuration>${configuration}</configuration></execution>`;
}

/** A POM that compiles for Java 11. */
export function project(plugins = "", more = "", id = "example:app:1.0") {
  const properties = "<properties><maven.compiler.release>11</maven.compiler.release></properties>";
  const managed = plugin("compiler", "3.13.0") + plugin("jar", "3.4.2");
  const build = `<pluginManagement><plugins>${managed}</plugins></pluginManagement><plugins>${plugins}</plugins>`;
  return pom(`${properties}${more}<build>${build}</build>`, id);
}

/** The output of a build that must succeed. */
export function build(root: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const { status, output } = jarsmith(root, ["package", ...args], env);
  expect(status, output).toBe(0);
  return output;
}

/** The output of a build that must fail without a stack trace. */
export function failure(root: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const { status, output } = jarsmith(root, ["package", ...args], env);
  expect(status, output).toBe(1);
  expect(output).not.toMatch(/^\s+at /m);
  return output;
}

/** The entries of a jar, without the manifest and the Maven descriptor. */
export function content(root: string, jar = "target/app-1.0.jar") {
  const names = Object.keys(unzip(join(root, jar)));
  return names.filter((name) => !/^META-INF\/($|MANIFEST\.MF|maven\/)/.test(name)).sort();
}

/** The unwrapped lines of a jar's manifest, without those that name the tools. */
export function manifest(root: string, jar = "target/app-1.0.jar") {
  const lines = texts(join(root, jar))["META-INF/MANIFEST.MF"]?.replaceAll("\r\n ", "").split("\r\n") ?? [];
  return lines.filter((line) => !/^($|Manifest-Version|Created-By|Build-Jdk-Spec)/.test(line));
}
