import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, texts, unzip, zip } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { has } from "../support/tools.ts";
import { build, contentOf, manifestOf, relocations, shadePlugin, shadeProject, transformer } from "./project.ts";

const jarsIn = (root: string) => readdirSync(join(root, "target")).filter((name) => name.endsWith(".jar"));
const OWN = { "src/main/resources/own.txt": "own" };

describe("outputs", () => {
  test("the main jar is replaced and kept as the original, on a rebuild too", () => {
    const root = shadeProject({ one: { "a/1.txt": "1", "empty/": "", "META-INF/INDEX.LIST": "" } }, "", OWN);
    for (const _ of [1, 2]) {
      build(root);
      expect(jarsIn(root)).toEqual(["app-1.0.jar", "original-app-1.0.jar"]);
      expect(contentOf(root)).toEqual({ "own.txt": "own", "a/1.txt": "1" });
      expect(contentOf(root, "original-app-1.0.jar")).toEqual({ "own.txt": "own" });
    }
    expect(unzip(join(root, "target/app-1.0.jar"))).not.toHaveProperty(["empty/"]);
  });

  test("attached, renamed and placed jars leave the main jar alone", () => {
    const attached =
      "<shadedArtifactAttached>true</shadedArtifactAttached><shadedClassifierName>all</shadedClassifierName>";
    const placed = "<outputFile>target/x.jar</outputFile>";
    const skipped = "<skip>true</skip><finalName>never</finalName>";
    const root = shadeProject({ one: { "1.txt": "1" } }, [attached, "<finalName>tool</finalName>", placed, skipped]);
    expect(jarsmith(root, ["install"]).status).toBe(0);
    expect(jarsIn(root)).toEqual(["app-1.0-all.jar", "app-1.0.jar", "tool.jar", "x.jar"]);
    expect(contentOf(root)).toEqual({});
    expect(texts(join(root, ".repository/example/app/1.0/app-1.0-all.jar"))["1.txt"]).toBe("1");
  });

  test("sources are merged, and their text is relocated without a change of encoding", () => {
    const settings = "<createSourcesJar>true</createSourcesJar><shadeSourcesContent>true</shadeSourcesContent>";
    const source = (name: string) => Buffer.from(`package ${name}; // caf\xe9`, "latin1");
    const root = shadeProject({ one: {}, two: {} }, settings + relocations({ "org.lib": "app.lib" }), {
      ".repository/example/one/1/one-1-sources.jar": zip({ "org/lib/A.java": source("org.lib") }),
    });
    expect(build(root)).toContain("No sources jar was found for 1 dependency");
    expect(unzip(join(root, "target/app-1.0-sources.jar"))["app/lib/A.java"]).toEqual(source("app.lib"));
  });
});

test("artifact patterns, filters and extra inputs choose the content", () => {
  const root = shadeProject(
    { one: { "a/1.txt": "", "a/1.tmp": "", "b/1.txt": "" }, two: { "2.txt": "" }, other: { "o.txt": "" } },
    `<artifactSet><includes><include>example:o*</include><include>ex?mple:extra:jar:data</include></includes>
      <excludes><exclude>*:other</exclude></excludes></artifactSet>
    <filters><filter><artifact>*:one</artifact><includes><include>a/</include></includes></filter>
      <filter><artifact>*:*</artifact><excludes><exclude>**/*.tmp</exclude></excludes></filter></filters>
    <extraJars><extraJar>local.jar</extraJar></extraJars>
    <extraArtifacts><extraArtifact>example:extra:jar:data:1</extraArtifact></extraArtifacts>`,
    {
      ...OWN,
      "local.jar": zip({ "local.txt": "" }),
      ".repository/example/extra/1/extra-1-data.jar": zip({ "extra.txt": "", "extra.tmp": "" }),
    },
  );
  build(root);
  expect(Object.keys(contentOf(root)).sort()).toEqual(["a/1.txt", "extra.txt", "local.txt", "own.txt"]);
});

test("transformers merge, drop and add files, and the manifest survives a filter", () => {
  const files = (name: string) => ({
    "META-INF/services/S": name,
    "a.txt": name,
    "META-INF/LICENSE": name,
    "x/y.orig": "",
  });
  const transformers = [
    transformer("ServicesResourceTransformer"),
    transformer("AppendingTransformer", "<resource>a.txt</resource>"),
    transformer("ApacheLicenseResourceTransformer"),
    transformer("DontIncludeResourceTransformer", "<resource>.orig</resource>"),
    transformer("IncludeResourceTransformer", "<resource>added.txt</resource><file>add.txt</file>"),
    transformer("ManifestResourceTransformer", "<mainClass>M</mainClass><manifestEntries><X>y</X></manifestEntries>"),
  ];
  const filter = "<filter><artifact>*</artifact><excludes><exclude>META-INF/*.MF</exclude></excludes></filter>";
  const settings = `<transformers>${transformers.join("")}</transformers><filters>${filter}</filters>`;
  const root = shadeProject({ one: files("A"), two: files("B") }, settings, { "add.txt": "added" });
  build(root, "--strict");
  expect(contentOf(root)).toEqual({ "META-INF/services/S": "A\nB\n", "a.txt": "A\nB\n", "added.txt": "added" });
  expect(manifestOf(root)).toBe(
    `${manifestOf(root, "original-app-1.0.jar")?.slice(0, -2)}Main-Class: M\r\nX: y\r\n\r\n`,
  );
});

test.each([
  ['<transformers>\n<transformer implementation="com.acme.Custom"/></transformers>', /pom.xml:6.*com\.acme\.Custom/s],
  [`<transformers>${transformer("ServiceResourceTransformer")}</transformers>`, /Did you mean .*ServicesResource/],
  [`<transformers>${transformer("AppendingTransformer", "<resouce/>")}</transformers>`, /Did you mean <resource>/],
  ["<shaderHint>mine</shaderHint>", /shader "mine"/],
  ["<extraJars><extraJar>none.jar</extraJar></extraJars>", /none\.jar does not exist/],
  ["<extraArtifacts><a>just:two</a></extraArtifacts>", /"just:two"/],
  ["<relocations><relocation/></relocations>", /<pattern> is missing/],
])("%s is refused", (configuration, message) => {
  const root = shadeProject({}, configuration);
  const { status, output } = jarsmith(root);
  expect([status, output]).toEqual([1, expect.stringMatching(message)]);
  expect(readdirSync(root, { recursive: true }).filter((path) => String(path).endsWith(".jar"))).toEqual([]);
});

describe("the dependency-reduced POM", () => {
  const needs = (...ids: string[]) => `<dependencies>${ids.map((id) => dependency(id)).join("")}</dependencies>`;
  const libraries = {
    ...library("example:one:1", { "1.txt": "" }, needs("example:left:1")),
    ...library("example:left:1", { "left.txt": "" }),
    ...library("example:check:1", {}, needs("example:matchers:1")),
    ...library("example:matchers:1"),
  };
  const shade = (settings: string) =>
    `<build><plugins>${shadePlugin(`<artifactSet><excludes><exclude>*:left</exclude></excludes></artifactSet>${settings}`)}</plugins></build>`;
  const declared = `<dependencies>${dependency("example:one:1")}${dependency("example:check:1", "<scope>test</scope>")}</dependencies>`;
  const excluded =
    "<exclusions><exclusion><artifactId>matchers</artifactId><groupId>example</groupId></exclusion></exclusions>";
  const check = dependency("example:check:1", `<scope>test</scope>${excluded}`);

  test.each([
    ["", check],
    [
      "<keepDependenciesWithProvidedScope>true</keepDependenciesWithProvidedScope>",
      dependency("example:one:1", "<scope>provided</scope>") + check,
    ],
    [
      "<promoteTransitiveDependencies>true</promoteTransitiveDependencies>",
      dependency("example:left:1", "<scope>compile</scope>"),
    ],
  ])("with '%s' is written, packed and installed", (settings, expected) => {
    const inJar = "<useDependencyReducedPomInJar>true</useDependencyReducedPomInJar>";
    const root = folder({ "pom.xml": pom(declared + shade(settings + inJar)), ...libraries });
    expect(jarsmith(root, ["install"]).status).toBe(0);
    const reduced = readFileSync(join(root, "dependency-reduced-pom.xml"), "utf8");
    expect(/<dependencies>(.*)<\/dependencies>/.exec(reduced.replace(/\r\n */g, ""))?.[1]).toBe(expected);
    expect(readFileSync(join(root, ".repository/example/app/1.0/app-1.0.pom"), "utf8")).toBe(reduced);
    expect(texts(join(root, "target/app-1.0.jar"))["META-INF/maven/example/app/pom.xml"]).toBe(reduced);
  });
});

test.runIf(has("javac"))("minimizing starts from the project, or from its entry points", () => {
  const sources = (bodies: Record<string, string>) =>
    Object.fromEntries(
      Object.entries(bodies).map(([name, body]) => [`src/main/java/${name}.java`, `public class ${name} { ${body} }`]),
    );
  const made = shadeProject({}, "", {
    ...sources({ A: "B b; Runnable r;", B: "", C: "", D: "", Provider: "", Task: "", Unused: "" }),
    "src/main/java/p/package-info.java": "@Deprecated package p;",
    "src/main/resources/META-INF/services/B": "Provider",
    "src/main/resources/META-INF/services/java.lang.Runnable": "Task",
  });
  build(made);
  const keep =
    "<filter><artifact>*:one</artifact><includes><include>D*</include></includes><excludeDefaults>false</excludeDefaults></filter>";
  const minimize = (name: string, more: string) =>
    `<minimizeJar>true</minimizeJar><finalName>${name}</finalName>${more}`;
  const root = shadeProject(
    { one: {} },
    [
      minimize("all", `<filters>${keep}</filters>`),
      minimize("main", "<entryPoints><entryPoint>Main</entryPoint></entryPoints>"),
    ],
    {
      ".repository/example/one/1/one-1.jar": readFileSync(join(made, "target/app-1.0.jar")),
      ...sources({ Main: "A a;", Other: "C c;" }),
    },
  );
  expect(build(root)).toContain("dropped 1 provider of services that kept code uses: Task (java.lang.Runnable)");
  const classes = (jar: string) =>
    Object.keys(contentOf(root, jar))
      .flatMap((path) => /.*(?=\.class$)/.exec(path) ?? [])
      .sort()
      .join(" ");
  expect(classes("all.jar")).toBe("A B C D Main Other Provider p/package-info");
  expect(classes("main.jar")).toBe("A B Main Provider p/package-info");
});

test.each([
  [true, "5-SNAPSHOT"],
  [false, "5-20240101.101010-3"],
])("a unique reduced POM is installed, and with useBaseVersion %s promotes %s", (useBaseVersion, version) => {
  const stem = ".repository/example/snap/5-SNAPSHOT/snap-5-20240101.101010-3";
  const configuration = `<artifactSet><includes><include>example:kit</include></includes></artifactSet>
    <promoteTransitiveDependencies>true</promoteTransitiveDependencies><useBaseVersion>${useBaseVersion}</useBaseVersion>
    <generateUniqueDependencyReducedPom>true</generateUniqueDependencyReducedPom>`;
  const root = shadeProject({ kit: {} }, configuration, {
    ...library("example:kit:1", {}, `<dependencies>${dependency("example:snap:5-20240101.101010-3")}</dependencies>`),
    ...library("example:snap:5-SNAPSHOT"),
    [`${stem}.pom`]: pom("", "example:snap:5-SNAPSHOT"),
    [`${stem}.jar`]: zip({}),
  });
  build(root, "install");
  expect(readdirSync(root).filter((name) => name.startsWith("dependency-"))).toEqual([
    expect.stringMatching(/^dependency-reduced-pom-\d+\.xml$/),
  ]);
  expect(readFileSync(join(root, ".repository/example/app/1.0/app-1.0.pom"), "utf8")).toContain(`>${version}<`);
});
