import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { dependency, jarsmith, library } from "../support/project.ts";
import { build, content, execution, failure, manifest, plugin, project } from "./poms.ts";

const classified = (name: string, configuration: string) =>
  execution(name, "jar", `<classifier>${name}</classifier>${configuration}`);

describe("<archive>", () => {
  test("lists run-time dependencies in each layout", () => {
    const layout = (name: string, settings: string, entries = "") =>
      classified(
        name,
        `<archive><manifest><addClasspath>true</addClasspath>${settings}</manifest>${entries}</archive>`,
      );
    const custom =
      "<customClasspathLayout>$${artifact.groupId}_$${artifact.artifactId}$${dashClassifier?}</customClasspathLayout>";
    const executions = [
      layout(
        "simple",
        "<classpathPrefix>lib</classpathPrefix>",
        "<manifestEntries><Class-Path>conf/</Class-Path></manifestEntries>",
      ),
      layout("repository", "<classpathLayoutType>repository</classpathLayoutType>"),
      layout("custom", `<classpathLayoutType>custom</classpathLayoutType>${custom}`),
    ];
    const dependencies = dependency("a.b:one:1") + dependency("a.b:two:2", "<scope>provided</scope>");
    const root = folder({
      ...library("a.b:one:1"),
      ...library("a.b:two:2"),
      "pom.xml": project(
        plugin("jar", "3.4.2", "", executions.join("")),
        `<dependencies>${dependencies}</dependencies>`,
      ),
    });
    build(root);
    expect(["simple", "repository", "custom"].flatMap((name) => manifest(root, `target/app-1.0-${name}.jar`))).toEqual([
      "Class-Path: conf/ lib/one-1.jar",
      "Class-Path: a/b/one/1/one-1.jar",
      "Class-Path: a.b_one",
    ]);
  });

  test.each([
    ["2.4", ["Specification-Version: 1.2.3", "Implementation-Vendor-Id: example"]],
    [
      "3.0.2",
      ["Specification-Version: 1.2", "Implementation-Vendor-Id: example", "Implementation-URL: https://example.org"],
    ],
    ["3.4.2", ["Specification-Version: 1.2"]],
    ["3.5.0", ["Java-Version: 11", "Specification-Version: 1.2"]],
  ])("writes the default entries of version %s", (version, expected) => {
    const flags = ["Implementation", "Specification"].map(
      (it) => `<addDefault${it}Entries>true</addDefault${it}Entries>`,
    );
    const jar = plugin("jar", version, `<archive><manifest>${flags.join("")}</manifest></archive>`);
    const root = folder({ "pom.xml": project(jar, "<url>https://example.org</url>", "example:app:1.2.3") });
    build(root);
    const always = ["Specification-Title: app", "Implementation-Title: app", "Implementation-Version: 1.2.3"];
    expect(manifest(root, "target/app-1.2.3.jar").sort()).toEqual([...always, ...expected].sort());
  });

  test("merges a manifest file over the POM, and adds the descriptor and the index", () => {
    const section =
      "<manifestSection><name>a/</name><manifestEntries><Sealed>true</Sealed></manifestEntries></manifestSection>";
    const archive = `<archive><manifestFile>own.mf</manifestFile><manifest><mainClass>pom.Main</mainClass></manifest>
      <manifestSections>${section}</manifestSections><index>true</index><pomPropertiesFile>own.properties</pomPropertiesFile></archive>`;
    const root = folder({
      "pom.xml": project(plugin("jar", "3.4.2", archive)),
      "own.mf": "main-class: file.Main",
      "own.properties": "version=9\nbuild=7",
      "src/main/resources/a/b.txt": "",
      "src/main/resources/META-INF/MANIFEST.MF": "Dropped: yes\n",
    });
    build(root);
    expect(manifest(root)).toEqual(["Main-Class: file.Main", "Name: a/", "Sealed: true"]);
    expect(texts(join(root, "target/app-1.0.jar"))).toMatchObject({
      "META-INF/maven/example/app/pom.properties": "artifactId=app\nbuild=7\ngroupId=example\nversion=1.0\n",
      "META-INF/INDEX.LIST":
        "JarIndex-Version: 1.0\n\napp-1.0.jar\nMETA-INF\nMETA-INF/maven\nMETA-INF/maven/example\nMETA-INF/maven/example/app\na\n\n",
    });
  });

  test("a manifest file's last line without a line break is kept with a note, but not under --maven-exact", () => {
    const archive = "<archive><manifestFile>own.mf</manifestFile></archive>";
    const root = folder({ "pom.xml": project(plugin("jar", "3.4.2", archive)), "own.mf": "First: 1\nLast: 2" });
    expect(jarsmith(root).output).toContain("[manifest-last-line]");
    expect(manifest(root)).toEqual(["First: 1", "Last: 2"]);
    jarsmith(root, ["package", "--maven-exact"]);
    expect(manifest(root)).toEqual(["First: 1"]);
  });

  test.each([
    ["<archive><manifestEntries><A>b&#10;Main-Class: C</A></manifestEntries></archive>", "line break"],
    [
      "<archive><manifestEntries><Automatic-Module-Name>a-b</Automatic-Module-Name></manifestEntries></archive>",
      "'a-b'",
    ],
    ["<archive><manifest><mainClas>A</mainClas></manifest></archive>", "<mainClass>"],
    ["<archive><manifestFile>gone.mf</manifestFile></archive>", "gone.mf does not exist"],
    ["<outputTimestamp>yesterday</outputTimestamp>", '"yesterday" is not a time'],
  ])("refuses %s", (configuration, message) => {
    const root = folder({ "pom.xml": project(plugin("jar", "3.4.2", configuration)) });
    const output = failure(root);
    expect(output).toContain(message);
    expect(output).toMatch(/pom\.xml:\d+/);
    expect(existsSync(join(root, "target/app-1.0.jar"))).toBe(false);
  });
});

describe("jar", () => {
  test("selects files, keeps empty folders, detects versions and skips an empty jar", () => {
    const from = "<classesDirectory>raw</classesDirectory>";
    const executions = [
      classified("plain", from),
      classified("all", `${from}<addDefaultExcludes>false</addDefaultExcludes><excludes><e>META-INF/**</e></excludes>`),
      classified("none", "<skipIfEmpty>true</skipIfEmpty>"),
    ];
    const root = folder({
      "pom.xml": project(plugin("jar", "3.4.2", "", executions.join(""))),
      "raw/empty/": "",
      "raw/package.html": "",
      "raw/.gitignore": "",
      "raw/backup~": "",
      "raw/META-INF/versions/11/a.txt": "",
    });
    build(root);
    const versions = ["META-INF/versions/", "META-INF/versions/11/", "META-INF/versions/11/a.txt"];
    expect(content(root, "target/app-1.0-plain.jar")).toEqual([...versions, "empty/"]);
    expect(manifest(root, "target/app-1.0-plain.jar")).toEqual(["Multi-Release: true"]);
    expect(content(root, "target/app-1.0-all.jar")).toEqual([".gitignore", "backup~", "empty/", "package.html"]);
    expect(manifest(root, "target/app-1.0-all.jar")).toEqual([]);
    expect(existsSync(join(root, "target/app-1.0-none.jar"))).toBe(false);
  });

  test("a second main jar needs a classifier", () => {
    const root = folder({ "pom.xml": project(plugin("jar", "3.4.2", "", execution("again", "jar"))) });
    expect(failure(root)).toContain("<classifier>");
  });
});

describe("source", () => {
  test("packs sources and unfiltered resources, and writes no empty jar", () => {
    const executions =
      execution("all", "jar", "<includePom>true</includePom>") +
      execution("code", "jar-no-fork", "<classifier>code</classifier><excludeResources>true</excludeResources>") +
      execution("tests", "test-jar-no-fork");
    const root = folder({
      "pom.xml": project(plugin("source", "3.2.1", "", executions)),
      "src/main/java/a/A.java": "package a; class A {}",
      "src/main/resources/b.txt": "",
    });
    build(root, ["--no-compile"]);
    expect(content(root, "target/app-1.0-sources.jar")).toEqual(["a/", "a/A.java", "b.txt", "pom.xml"]);
    expect(content(root, "target/app-1.0-code.jar")).toEqual(["a/", "a/A.java"]);
    expect(existsSync(join(root, "target/app-1.0-test-sources.jar"))).toBe(false);
  });
});
