import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, type Tree, texts, unzip, writeTree, zip } from "../support/files.ts";
import { pom } from "../support/project.ts";
import { build, content, execution, failure, plugin, warProject } from "../war/project.ts";

const MULTIENV = "multienv-maven-plugin:0.3.1:com.soebes.maven.plugins";
const FORK = "environments-maven-plugin:1.3.0:net.sf.environments-maven-plugin";
const TEMPLATES = `<commonDir>common</commonDir><filters><filter>values.properties</filter></filters>
  <targetPath>WEB-INF</targetPath>`;

function environments(tree: Tree) {
  return Object.fromEntries(Object.entries(tree).map(([path, text]) => [`src/main/environments/${path}`, text]));
}

function project(id: string, configuration: string, tree: Tree, goal = "environment") {
  const plugins = plugin(id, configuration, `<executions>${execution("e", goal)}</executions>`);
  const archive = "<archive><manifestEntries><Team>a</Team></manifestEntries></archive>";
  return warProject({ configuration: archive, plugins }, environments(tree));
}

function archives(root: string) {
  return existsSync(join(root, "target"))
    ? readdirSync(join(root, "target")).filter((name) => /\.[jw]ar$/.test(name))
    : [];
}

function headers(root: string, name: string) {
  const manifest = texts(join(root, "target", name))["META-INF/MANIFEST.MF"] ?? "";
  return manifest
    .split("\r\n")
    .filter((line) => /^(Team|Level|Environment):/.test(line))
    .sort();
}

test("multienv filters each folder onto the base, names it in lower case, and never reads <filters>", () => {
  const configuration = "<fileNameFiltering>true</fileNameFiltering><filters><filter>absent</filter></filters>";
  const root = project(MULTIENV, configuration, { "DEV/${colour}.properties": "c=${colour}", ".svn/x": "", loose: "" });
  expect(build(root)).toContain("outside WEB-INF");
  expect(archives(root)).toEqual(["app-dev.war", "app.war"]);
  expect(content(root, "app-dev.war")).toEqual({ "red.properties": "c=red" });
  expect(headers(root, "app-dev.war")).toEqual(["Environment: dev", "Team: a"]);
});

test("configuration packs an environment's files alone", () => {
  const root = project(MULTIENV, "<archiveType>zip</archiveType>", { "qa/a": "@colour@" }, "configuration");
  build(root);
  expect(texts(join(root, "target/app-qa.zip"))["WEB-INF/web.xml"]).toBeUndefined();
  expect(content(root, "app-qa.zip")).toEqual({ a: "red" });
});

test("the fork fills common templates, lets an environment's file win, and passes ENC(...) through", () => {
  const own = "<environment>qa, x</environment><archive><manifestEntries><Level>1</Level></manifestEntries></archive>";
  const secret = "ENC(a+b/c$1==)";
  const root = project(
    FORK,
    `${TEMPLATES}<excludeEnvironments>ci, old</excludeEnvironments>
      <archives><environmentArchiveConfiguration>${own}</environmentArchiveConfiguration></archives>`,
    {
      "common/db": "${password} ${colour}",
      "common/log": "common",
      "qa/log": "own",
      "qa/values.properties": `password=${secret}\ncolour=blue`,
      "prod/values.properties": "\uFEFFpassword=é\r\n",
      "old/": "",
    },
  );
  build(root, "package", "--strict");
  expect(archives(root)).toEqual(["app-prod.war", "app-qa.war", "app.war"]);
  expect(content(root, "app-qa.war")).toMatchObject({ "WEB-INF/db": `${secret} red`, "WEB-INF/log": "own" });
  expect(content(root, "app-prod.war")).toMatchObject({ "WEB-INF/db": "é red", "WEB-INF/log": "common" });
  expect(headers(root, "app-qa.war")).toEqual(["Environment: qa", "Level: 1", "Team: a"]);
  expect(headers(root, "app-prod.war")).toEqual(["Environment: prod", "Team: a"]);
});

test("a missing key is one warning without values, and under --strict fails only the environments that lack it", () => {
  const root = project(FORK, TEMPLATES, {
    "common/": "",
    "dev/values.properties": "relay=hush",
    "dev/db.properties": "host=C:\\users\\hush",
    "qa/values.properties": "",
    "qa/db.properties": "",
  });
  const output = failure(root, "package", "--strict");
  expect(output).toContain("relay: missing from qa; defined in dev");
  expect(output).toContain("host (db.properties): missing from qa; defined in dev");
  expect(output.match(/defined in some environments/g)).toHaveLength(1);
  expect(output).not.toContain("hush");
  expect(archives(root)).toEqual([]);
  build(root, "package", "--strict", "--env", "dev");
  expect(archives(root)).toEqual(["app-dev.war", "app.war"]);
});

test("-Dem.env builds one environment and fills target/classes, which the next build does not pack", () => {
  const root = project(FORK, "", { "dev/a": "dev", "dev/b": "dev", "qa/a": "qa" });
  writeTree(root, { "src/main/resources/a": "base" });
  build(root, "package", "-Dem.env=dev");
  expect(archives(root)).toEqual(["app-dev.war", "app.war"]);
  expect(readFileSync(join(root, "target/classes/a"), "utf8")).toBe("dev");
  expect(content(root)).toEqual({ "WEB-INF/classes/a": "base" });
  build(root);
  expect(content(root, "app-qa.war")).toEqual({ a: "qa", "WEB-INF/classes/a": "base" });
});

test.each([["--env=dev,prd"], ["-Dem.env=prd"]])("%s lists the known environments", (flag) => {
  const root = project(FORK, "", { "dev/a": "", "prod/a": "" });
  expect(failure(root, "package", flag)).toMatch(/"prd"[\s\S]*Known environments: dev, prod[\s\S]*Did you mean prod/);
  expect(archives(root)).toEqual([]);
});

test.each([
  ["", {}, "environments does not exist"],
  ["", { "a b/x": "" }, "holds a space"],
  [TEMPLATES, { "dev/values.properties": "" }, "common does not exist"],
  [TEMPLATES, { "common/x": "", "dev/x": "" }, "dev/values.properties"],
])("refuses a faulty layout %#", (configuration, tree, message) => {
  expect(failure(project(FORK, configuration, tree))).toContain(message);
});

test("a copy of a Spring Boot jar keeps its launch script, its manifest and its stored entries", () => {
  const script = '#!/bin/sh\nexec java -jar "$0"\n';
  const nested = zip({ "a.txt": "a".repeat(999) }, 0);
  const manifest = "Manifest-Version: 1.0\r\nMain-Class: boot.Launcher\r\nStart-Class: app.Main\r\n\r\n";
  const boot = zip(
    { "META-INF/MANIFEST.MF": manifest, "BOOT-INF/lib/a.jar": nested, "BOOT-INF/b": "b".repeat(999) },
    0,
  );
  const attach =
    "<artifacts><artifact><file>boot.jar</file><type>jar</type><classifier>boot</classifier></artifact></artifacts>";
  const plugins = [
    plugin(
      "build-helper-maven-plugin:3.6.0:org.codehaus.mojo",
      attach,
      `<executions>${execution("a", "attach-artifact")}</executions>`,
    ),
    plugin(
      FORK,
      "<targetPath>BOOT-INF/classes</targetPath>",
      `<executions>${execution("e", "environment")}</executions>`,
    ),
  ];
  const root = folder({
    "pom.xml": pom(`<packaging>pom</packaging><build><plugins>${plugins.join("")}</plugins></build>`),
    "boot.jar": Buffer.concat([Buffer.from(script), boot]),
    ...environments({ "prod/application.yml": "port: 80" }),
  });
  build(root);
  const copy = readFileSync(join(root, "target/app-1.0-prod.jar"));
  expect(copy.subarray(0, script.length).toString()).toBe(script);
  expect(copy.includes(Buffer.from(nested))).toBe(true);
  expect(copy.includes("b".repeat(999))).toBe(true);
  expect(unzip(copy)["BOOT-INF/classes/application.yml"]?.toString()).toBe("port: 80");
  expect(texts(copy)["META-INF/MANIFEST.MF"]).toMatch(
    /Main-Class: boot.Launcher\r\nStart-Class: app.Main[\s\S]*Environment: prod/,
  );
});
