import { existsSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { folder, writeTree } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { build, content, execution, plugin, resource, WEB, warPom, warProject } from "./project.ts";

function filesIn(top: string) {
  const files = readdirSync(top, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name)).filter((path) => !path.endsWith("web.xml"));
  return Object.fromEntries(paths.map((path) => [relative(top, path), readFileSync(path, "utf8")]));
}

function copyResources(from: string, to: string, phase: string) {
  const configuration = `<resources>${resource(from)}</resources><outputDirectory>${to}</outputDirectory>`;
  const executions = `<executions>${execution("copy", "copy-resources", configuration, phase)}</executions>`;
  return plugin("maven-resources-plugin:3.3.1", "", executions);
}

const FILTERED = `<webResources>${resource("templates", "<filtering>true</filtering>")}</webResources>`;

test.each([
  ["3.4.0", "staged"],
  ["3.2.3", "source"],
])("in %s a staged file is packed, against a source the %s one wins, and a rebuild agrees", (version, winner) => {
  const root = warProject(
    { version, configuration: FILTERED, plugins: copyResources("stage", "target/app", "prepare-package") },
    {
      "stage/a": "staged",
      "stage/b": "staged",
      "stage/c": "staged",
      [`${WEB}/a`]: "source",
      "templates/b": "${colour}",
    },
  );
  utimesSync(join(root, "stage/a"), 1e9, 1e9);
  for (const flag of ["-B", "-B", "--exploded", "-B"]) {
    build(root, "package", flag);
    expect(content(root)).toEqual({ a: winner, b: "red", c: "staged" });
  }
});

test("what an earlier build exploded is never packed, and what another tool added is", () => {
  const root = warProject({}, { [`${WEB}/old/page`]: "old", [`${WEB}/kept`]: "one" });
  build(root, "war:exploded");
  expect(filesIn(join(root, "target/app"))).toEqual({ "old/page": "old", kept: "one" });
  expect(existsSync(join(root, "target/app.war"))).toBe(false);

  rmSync(join(root, WEB, "old"), { recursive: true });
  writeTree(root, { [`${WEB}/kept`]: "two", "target/app/bundle.js": "bundle" });
  utimesSync(join(root, WEB, "kept"), 1e9, 1e9);
  build(root);
  expect(content(root)).toEqual({ kept: "two", "bundle.js": "bundle" });
  build(root, "package", "--exploded");
  expect(filesIn(join(root, "target/app"))).toEqual({ kept: "two", "bundle.js": "bundle" });
  expect(existsSync(join(root, "target/app/old"))).toBe(false);
});

test("a file edited in the exploded folder wins until its source changes", () => {
  const root = warProject({}, { [`${WEB}/page`]: "source" });
  utimesSync(join(root, WEB, "page"), 1e9, 1e9);
  build(root, "war:exploded");
  writeTree(root, { "target/app/page": "minified" });
  build(root);
  expect(content(root)).toEqual({ page: "minified" });
  writeTree(root, { [`${WEB}/page`]: "edited" });
  build(root);
  expect(content(root)).toEqual({ page: "edited" });
});

test("executions that share the exploded folder do not see each other's files", () => {
  const executions = ["one", "two"].map((name) =>
    execution(name, "war", `<classifier>${name}</classifier><webResources>${resource(name)}</webResources>`),
  );
  const root = warProject(
    { executions: executions.join("") },
    { "one/1": "1", "one/x": "1", "two/2": "2", "two/x": "2" },
  );
  for (let round = 0; round < 2; round++) {
    build(root, "package", "--exploded");
    expect(content(root)).toEqual({});
    expect(content(root, "app-one.war")).toEqual({ 1: "1", x: "1" });
    expect(content(root, "app-two.war")).toEqual({ 2: "2", x: "2" });
    expect(filesIn(join(root, "target/app"))).toEqual({ 2: "2", x: "2" });
  }
});

test("what Maven left in the folder never wins, and its libraries are dropped", () => {
  const root = warProject({}, { [`${WEB}/db`]: "prod" });
  utimesSync(join(root, WEB, "db"), 1e9, 1e9);
  const left = { "META-INF/": "", "WEB-INF/classes/": "", "WEB-INF/lib/old-1.jar": "", db: "dev", "debug.jsp": "dev" };
  writeTree(join(root, "target/app"), left);
  for (const flag of ["--exploded", "-B"]) {
    expect(build(root, "package", flag)).toMatch(/no source supplies[\s\S]*debug\.jsp/);
    expect(content(root)).toEqual({ db: "prod", "debug.jsp": "dev" });
  }
});

test("the folder is written for a later step that reads it", () => {
  const plugins = copyResources("${project.build.directory}/${project.build.finalName}/docs", "target/site", "package");
  const root = warProject({ plugins }, { [`${WEB}/docs/a`]: "a" });
  build(root);
  expect(filesIn(join(root, "target/site"))).toEqual({ a: "a" });
});

test("the folder is written for an assembly descriptor that names it", () => {
  const descriptors = "<descriptors><descriptor>kit.xml</descriptor></descriptors>";
  const plugins = plugin(
    "maven-assembly-plugin:3.7.1",
    descriptors,
    `<executions>${execution("kit", "single")}</executions>`,
  );
  const fileSet =
    "<fileSet><directory>target</directory><outputDirectory>.</outputDirectory><includes><include>app/*.txt</include></includes></fileSet>";
  const kit = `<assembly><id>kit</id><formats><format>zip</format></formats><fileSets>${fileSet}</fileSets></assembly>`;
  const root = warProject({ plugins }, { [`${WEB}/a.txt`]: "a", "kit.xml": kit });
  build(root);
  expect(content(root, "app-kit.zip")).toEqual({ "app/app/a.txt": "a" });
});

test("the folder is written for a later module that reads it", () => {
  const reader = `<packaging>pom</packaging><dependencies>${dependency("example:app:1.0", "<type>war</type>")}</dependencies>
    <build><plugins>${copyResources("../web/target/app", "target/site", "package")}</plugins></build>`;
  const root = folder({
    "pom.xml": pom(
      "<packaging>pom</packaging><modules><module>kit</module><module>web</module></modules>",
      "example:all:1",
    ),
    "kit/pom.xml": pom(reader, "example:kit:1"),
    "web/pom.xml": warPom({ version: "3.0.0" }),
    [`web/${WEB}/a`]: "a",
  });
  build(root);
  expect(filesIn(join(root, "kit/target/site"))).toEqual({ a: "a" });
});

test("inplace adds to the source folder, and never changes a source", () => {
  const configuration = `<webResources>${resource(WEB, "<filtering>true</filtering>")}</webResources>`;
  const root = warProject(
    { configuration, dependencies: dependency("example:base:1", "<type>war</type>") },
    { [`${WEB}/page`]: "${colour}", "src/main/resources/r": "r", ...library("example:base:1", { b: "b" }, "", "war") },
  );
  for (let round = 0; round < 2; round++) {
    build(root, "process-resources", "war:inplace");
    expect(filesIn(join(root, WEB))).toEqual({ page: "${colour}", b: "b", "WEB-INF/classes/r": "r" });
  }
});
