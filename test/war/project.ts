import { join } from "node:path";
import { expect } from "vitest";
import { folder, type Tree, texts } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

export const WEB = "src/main/webapp";
export const WEB_XML = { [`${WEB}/WEB-INF/web.xml`]: "<web-app/>" };

export function plugin(id: string, configuration = "", more = "") {
  const [artifactId, version, groupId = "org.apache.maven.plugins"] = id.split(":");
  const coordinates = `<groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId><version>${version}</version>`;
  return `<plugin>${coordinates}<configuration>${configuration}</configuration>${more}</plugin>`;
}

export function execution(id: string, goal: string, configuration = "", phase = "package") {
  const body = `<goals><goal>${goal}</goal></goals><configuration>${configuration}</configuration>`;
  return `<execution><id>${id}</id><phase>${phase}</phase>${body}</execution>`;
}

export function resource(directory: string, more = "") {
  return `<resource><directory>${directory}</directory>${more}</resource>`;
}

export interface WarProject {
  version?: string;
  configuration?: string;
  executions?: string;
  dependencies?: string;
  plugins?: string;
  build?: string;
}

export function warPom({
  version = "3.4.0",
  configuration,
  executions,
  dependencies,
  plugins,
  build,
}: WarProject = {}) {
  const war = plugin(`maven-war-plugin:${version}`, configuration, `<executions>${executions ?? ""}</executions>`);
  return pom(`<packaging>war</packaging><properties><colour>red</colour></properties>
    <dependencies>${dependencies ?? ""}</dependencies>
    <build><finalName>app</finalName>${build ?? ""}<plugins>${war}${plugins ?? ""}</plugins></build>`);
}

export function warProject(project: WarProject, tree: Tree = {}) {
  return folder({ "pom.xml": warPom(project), ...WEB_XML, ...tree });
}

/** Builds, expects success, and gives the output. */
export function build(root: string, ...args: string[]) {
  const { status, output } = jarsmith(root, args.length > 0 ? args : ["package"]);
  expect(status, output).toBe(0);
  return output;
}

export function failure(root: string, ...args: string[]) {
  const { status, output } = jarsmith(root, args.length > 0 ? args : ["package"]);
  expect(status, output).not.toBe(0);
  expect(output).not.toMatch(/^\s+at /m);
  return output;
}

/** The files of an archive in `target`, without those that every one has. */
export function content(root: string, name = "app.war") {
  const isUsual = ([path, text]: [string, string]) =>
    /^META-INF\/(MANIFEST|maven\/)/.test(path) || text === "<web-app/>";
  return Object.fromEntries(Object.entries(texts(join(root, "target", name))).filter((entry) => !isUsual(entry)));
}
