import { readdirSync } from "node:fs";
import { dependency, pom } from "../support/project.ts";

export function plugin(name: string, body = "") {
  const [groupId, artifactId] = name.includes(":") ? name.split(":") : [undefined, `maven-${name}-plugin`];
  const group = groupId ? `<groupId>${groupId}</groupId><version>1</version>` : "";
  return `<plugin>${group}<artifactId>${artifactId}</artifactId>${body}</plugin>`;
}

export function execution(id: string, phase: string, goal: string, configuration = "") {
  const bound = `<id>${id}</id>${phase && `<phase>${phase}</phase>`}<goals><goal>${goal}</goal></goals>`;
  return `<execution>${bound}<configuration>${configuration}</configuration></execution>`;
}

export function executions(...items: string[]) {
  return `<executions>${items.join("")}</executions>`;
}

export function plugins(...items: string[]) {
  return `<build><plugins>${items.join("")}</plugins></build>`;
}

export function aggregator(modules: string[], body = "") {
  const list = modules.map((name) => `<module>${name}</module>`).join("");
  return pom(`<packaging>pom</packaging><modules>${list}</modules>${body}`, "example:top:1.0");
}

export function modulePom(name: string, needs: string[] = [], body = "") {
  const parent = "<parent><groupId>example</groupId><artifactId>top</artifactId><version>1.0</version></parent>";
  const dependencies = needs.map((other) => dependency(`example:${other}:1.0`)).join("");
  return pom(`${parent}<dependencies>${dependencies}</dependencies>${body}`, `example:${name}:1.0`);
}

export const FILTERED =
  "<resources><resource><directory>src/main/resources</directory><filtering>true</filtering></resource></resources>";

/** Every archive and temporary file below `root`, outside the local repository. */
export function archivesIn(root: string) {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" });
  return paths.filter((path) => /\.([jw]ar|zip|gz|tmp)$/.test(path) && !/^\.(repository|cache)/.test(path)).sort();
}
