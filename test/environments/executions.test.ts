import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Tree } from "../support/files.ts";
import { build, content, execution, failure, plugin, resource, warProject } from "../war/project.ts";

const ITERATOR = "iterator-maven-plugin:0.5.1:com.soebes.maven.plugins";
const TEMPLATES = `<webResources>${resource("templates", "<filtering>true</filtering>")}</webResources>`;

function wars(root: string) {
  return readdirSync(join(root, "target")).filter((name) => name.endsWith(".war"));
}

function filtered(name: string) {
  return `<classifier>${name}</classifier><filters><filter>${name}.properties</filter></filters>${TEMPLATES}`;
}

const FILES = { "templates/db": "${host}", "dev.properties": "host=d\ndebug=1", "prod.properties": "host=p" };

describe("war executions with classifiers", () => {
  const executions = ["dev", "prod"].map((name) => execution(`war-${name}`, "war", filtered(name))).join("");

  test("are listed, and compared for missing keys", () => {
    const root = warProject({ executions }, FILES);
    const output = build(root);
    expect(output).toMatch(/^\s*dev\s+target\/app-dev\.war.*\n\s*prod\s+target\/app-prod\.war/m);
    expect(output).toContain("debug: missing from prod; defined in dev");
    expect([content(root, "app-dev.war"), content(root, "app-prod.war")]).toEqual([{ db: "d" }, { db: "p" }]);
  });

  test("are chosen by --env", () => {
    const root = warProject({ executions }, FILES);
    expect(failure(root, "package", "--env", "qa")).toContain("Known environments: dev, prod");
    build(root, "package", "--env", "prod");
    expect(wars(root)).toEqual(["app-prod.war", "app.war"]);
  });

  test("a plain war has none", () => {
    expect(failure(warProject({}), "package", "--env", "qa")).toContain("no environments");
  });
});

describe("the iterator", () => {
  function project(items: string, configuration: string, tree: Tree = {}, goal = "iterator") {
    const executor = `<plugin><artifactId>maven-war-plugin</artifactId></plugin><goal>war</goal>`;
    const executors = `<pluginExecutors><pluginExecutor>${executor}<configuration>${configuration}</configuration></pluginExecutor></pluginExecutors>`;
    const managed = plugin("maven-war-plugin:3.4.0", "<packagingExcludes>secret</packagingExcludes>");
    return warProject(
      {
        build: `<pluginManagement><plugins>${managed}</plugins></pluginManagement>`,
        plugins: plugin(ITERATOR, items + executors, `<executions>${execution("each", goal)}</executions>`),
      },
      tree,
    );
  }

  test("gives each item its name and properties, on top of the managed configuration", () => {
    const item = (name: string, properties: string) =>
      `<i><name>${name}</name><properties>${properties}</properties></i>`;
    const items = item("a$1", "<port>1</port>") + item("b", "<property><name>port</name><value>2</value></property>");
    const tree = { "templates/t": "${item}:${port}", "templates/secret": "" };
    const root = project(
      `<itemsWithProperties>${items}</itemsWithProperties>`,
      `<classifier>@item@</classifier>${TEMPLATES}`,
      tree,
    );
    build(root, "package", "--strict");
    expect([content(root, "app-a$1.war"), content(root, "app-b.war")]).toEqual([{ t: "a$1:1" }, { t: "b:2" }]);
  });

  test.each([
    ["<content> b ; a|c;;</content><delimiter>(;|\\|)</delimiter>", "b, a, c"],
    ["<folder>stages</folder>", "B, a, c"],
    ["<folder>stages</folder><sortOrder>NAME_INSENSITIVE_REVERSE</sortOrder>", "c, B, a"],
  ])("reads %s", (items, names) => {
    const tree = { "stages/a/": "", "stages/B/": "", "stages/c/": "", "stages/.git/": "", "stages/file": "" };
    expect(failure(project(items, "", tree), "package", "--env", "x")).toContain(`Known environments: ${names}\n`);
  });

  test("its items are environments, under a placeholder of the user's choice", () => {
    const tokens = "<beginToken>[</beginToken><endToken>]</endToken><iteratorName>stage</iteratorName>";
    const root = project(`<items><item>dev</item><item>prod</item></items>${tokens}`, filtered("[stage]"), FILES);
    const output = build(root, "package", "--env", "prod");
    expect(output).toMatch(/^\s*prod\s+target\/app-prod\.war/m);
    expect(output).toContain("debug: missing from prod; defined in dev");
    expect(wars(root)).toEqual(["app-prod.war", "app.war"]);
  });

  test("the test resources are built for a goal that packs them", () => {
    const jar =
      "<plugin><artifactId>maven-jar-plugin</artifactId><version>3.4.2</version></plugin><goal>test-jar</goal>";
    const executor = `<pluginExecutor>${jar}<configuration><classifier>@item@</classifier></configuration></pluginExecutor>`;
    const configuration = `<content>a</content><pluginExecutors>${executor}</pluginExecutors>`;
    const plugins = plugin(ITERATOR, configuration, `<executions>${execution("each", "iterator")}</executions>`);
    const root = warProject({ plugins }, { "src/test/resources/fixture": "f" });
    build(root);
    expect(content(root, "app-a.jar")).toEqual({ fixture: "f" });
  });

  test.each([
    ["<content>a</content><items><item>b</item></items>", "iterator", /Both <content> and <items>/],
    ["<folder>absent</folder>", "iterator", /absent does not exist/],
    ["<content>a,b</content><failAtEnd>true</failAtEnd>", "iterator", /item a failed[\s\S]*item b failed/],
    ["<content>a</content>", "invoker", /does not implement iterator-maven-plugin:invoker/],
  ])("refuses %s for %s", (items, goal, message) => {
    expect(failure(project(items, "<webXml>@item@.xml</webXml>", {}, goal))).toMatch(message);
  });
});
