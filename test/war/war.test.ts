import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, texts, unzip } from "../support/files.ts";
import { dependency, library } from "../support/project.ts";
import { build, content, execution, failure, resource, WEB, warPom, warProject } from "./project.ts";

const RESOURCES = "src/main/resources";

function overlay(artifactId: string, more = "") {
  return `<overlay><groupId>example</groupId><artifactId>${artifactId}</artifactId>${more}</overlay>`;
}

function warDependency(artifactId: string) {
  return dependency(`example:${artifactId}:1`, "<type>war</type>");
}

describe("content", () => {
  test("web resources win over webapp sources, those over classes, and those over overlays", () => {
    const [a, b, c, d] = ["a", "b", "c", "d"].map((name) => `WEB-INF/classes/${name}`) as [
      string,
      string,
      string,
      string,
    ];
    const webResources = resource("one", "<targetPath>/WEB-INF//classes/</targetPath>") + resource("two");
    const root = warProject(
      { configuration: `<webResources>${webResources}</webResources>`, dependencies: warDependency("base") },
      {
        "one/a": "first resource",
        [`two/${a}`]: "second resource",
        [`${WEB}/${a}`]: "webapp",
        [`${WEB}/${b}`]: "webapp",
        [`${WEB}/b~`]: "backup",
        [`${RESOURCES}/b`]: "classes",
        [`${RESOURCES}/c`]: "classes",
        ...library("example:base:1", { [c]: "overlay", [d]: "overlay" }, "", "war"),
      },
    );
    build(root);
    expect(content(root)).toEqual({ [a]: "first resource", [b]: "webapp", [c]: "classes", [d]: "overlay" });
    expect(existsSync(join(root, "target/app"))).toBe(false);
  });

  test("each type of dependency has its folder, and a clashing name gets its group", () => {
    const types = ["tld", "aar", "mar", "xar", "par", "rar"];
    const dependencies = [
      ...types.map((type) => dependency(`example:${type}:1`, `<type>${type}</type>`)),
      dependency("north:util:1"),
      dependency("south:util:1", "<scope>provided</scope>"),
      dependency("example:extra:1", "<optional>true</optional>"),
    ];
    const files = [
      ...types.map((type) => library(`example:${type}:1`, {}, "", type)),
      ...["north:util:1", "south:util:1", "example:extra:1"].map((id) => library(id)),
    ];
    const root = warProject({ dependencies: dependencies.join("") }, Object.assign({}, ...files));
    build(root);
    expect(Object.keys(content(root)).sort()).toEqual([
      "WEB-INF/extensions/xar-1.xar",
      "WEB-INF/lib/north-util-1.jar",
      "WEB-INF/lib/par-1.jar",
      "WEB-INF/modules/mar-1.mar",
      "WEB-INF/services/aar-1.aar",
      "WEB-INF/tld/tld-1.tld",
    ]);
  });

  test("packaging excludes leave the emptied folder, and never take web.xml or the manifest", () => {
    const configuration = "<packagingExcludes>**/*.xml, **/*.MF,\n%regex[docs/.*]</packagingExcludes>";
    const root = warProject({ configuration }, { [`${WEB}/docs/a.txt`]: "", [`${WEB}/empty/`]: "" });
    build(root);
    expect(Object.keys(unzip(join(root, "target/app.war"))).sort()).toEqual([
      "META-INF/",
      "META-INF/MANIFEST.MF",
      "META-INF/maven/example/app/pom.properties",
      "META-INF/maven/example/app/pom.xml",
      "WEB-INF/",
      "WEB-INF/classes/",
      "WEB-INF/web.xml",
      "docs/",
    ]);
  });

  test("attached classes are all of WEB-INF/classes; archived ones are the compiler's alone", () => {
    const archived =
      "<classifier>jar</classifier><archiveClasses>true</archiveClasses><classesClassifier>own</classesClassifier>";
    const root = warProject(
      { configuration: "<attachClasses>true</attachClasses>", executions: execution("archived", "war", archived) },
      { [`${RESOURCES}/a`]: "a", [`${WEB}/WEB-INF/classes/b`]: "b" },
    );
    build(root);
    expect(content(root, "app-classes.jar")).toEqual({ a: "a", b: "b" });
    expect(content(root, "app-own.jar")).toEqual({ a: "a" });
    expect(Object.keys(content(root, "app-jar.war")).sort()).toEqual(["WEB-INF/classes/b", "WEB-INF/lib/app-1.0.jar"]);
    expect(texts(unzip(join(root, "target/app-jar.war"))["WEB-INF/lib/app-1.0.jar"] as Buffer).a).toBe("a");
  });

  test("the plugin's filter files stand in for the build's, and descriptors are filtered on request", () => {
    const configuration = `<filters><filter>own.properties</filter></filters>
      <filteringDeploymentDescriptors>true</filteringDeploymentDescriptors><containerConfigXML>ctx.xml</containerConfigXML>`;
    const root = warProject(
      { configuration, build: "<filters><filter>build.properties</filter></filters>" },
      {
        "own.properties": "own=1",
        "build.properties": "general=2",
        "ctx.xml": "<c>${own} @general@</c>",
        [`${WEB}/WEB-INF/web.xml`]: "<w>${colour}</w>",
        [`${WEB}/page.jsp`]: "${colour}",
      },
    );
    build(root);
    expect(content(root)).toEqual({
      "META-INF/ctx.xml": "<c>1 @general@</c>",
      "WEB-INF/web.xml": "<w>red</w>",
      "page.jsp": "${colour}",
    });
  });
});

describe("overlays", () => {
  const base = library("example:base:1", { "a.txt": "base ${colour}", "b.txt": "base", "c.txt": "base" }, "", "war");

  test("apply in their order around the project, and only an unchanged one takes the dependentWar lists", () => {
    const overlays = [
      overlay("base", "<includes><include>a.txt</include></includes><filtered>true</filtered>"),
      "<overlay/>",
      overlay("base", "<targetPath>plain</targetPath>"),
      overlay("base", "<targetPath>own</targetPath><excludes>a.txt, b.txt</excludes>"),
    ];
    const configuration = `<dependentWarExcludes>c.txt,a.txt</dependentWarExcludes><overlays>${overlays.join("")}</overlays>`;
    const root = warProject(
      { configuration, dependencies: warDependency("base") },
      { ...base, [`${WEB}/a.txt`]: "own" },
    );
    build(root);
    expect(content(root)).toEqual({ "a.txt": "base red", "plain/b.txt": "base", "own/c.txt": "base" });
  });

  test("W5 names a library in two versions, but not two classifiers or a copy that is left out", () => {
    const jars = ["log4j-1.2-api-2.17", "net-4.1-linux", "gone-1.0", "same-1.0", "cache-2.0-rc1"];
    const ids = [
      "example:log4j-1.2-api:2.20",
      "example:net:4.1",
      "example:gone:2.0",
      "example:same:1.0",
      "example:cache:2.0",
    ];
    const root = warProject(
      {
        configuration: "<packagingExcludes>**/gone-1*</packagingExcludes>",
        dependencies: ids.map((id) => dependency(id)).join("") + warDependency("old"),
      },
      Object.assign(
        library("example:old:1", Object.fromEntries(jars.map((name) => [`WEB-INF/lib/${name}.jar`, ""])), "", "war"),
        ...ids.map((id) => library(id)),
      ),
    );
    expect(
      build(root)
        .match(/(?<=more than one version of ).*:war/g)
        ?.sort(),
    ).toEqual([
      "cache: 2.0 from the project, 2.0-rc1 from the overlay example:old:war",
      "log4j-1.2-api: 2.20 from the project, 2.17 from the overlay example:old:war",
    ]);
  });
});

describe("a missing web.xml", () => {
  test.each([
    ["2.6", "", false],
    ["2.6", "-DfailOnMissingWebXml=false", true],
    ["3.0.0", "", true],
    ["3.4.0", "", false],
  ])("in version %s %s", (version, flag, passes) => {
    const root = folder({ "pom.xml": warPom({ version }) });
    if (passes) build(root, "package", flag || "-B");
    else expect(failure(root)).toContain("The war has no WEB-INF/web.xml");
    expect(existsSync(join(root, "target/app.war"))).toBe(passes);
  });

  test("is fine with the Servlet 3 annotations on the class path", () => {
    const root = folder({
      "pom.xml": warPom({ dependencies: dependency("example:api:1", "<scope>provided</scope>") }),
      ...library("example:api:1", { "jakarta/servlet/annotation/WebServlet.class": "" }),
    });
    build(root);
    expect(content(root)).toEqual({});
  });
});

test.each([
  [`<overlays>${overlay("absent")}</overlays>`, "The overlay example:absent:war is not a dependency"],
  ["<overlays><overlay><filterd>true</filterd></overlay></overlays>", "Did you mean <filtered>?"],
  [`<webResources>${resource("absent")}</webResources>`, "absent does not exist"],
  [`<webResources>${resource("src", "<targetPath>a/../../b</targetPath>")}</webResources>`, "leads out of the archive"],
  ["<webXml>absent.xml</webXml>", "absent.xml does not exist"],
])("refuses %s and keeps the earlier war", (configuration, message) => {
  const root = warProject({ configuration }, { "target/app.war": "earlier" });
  const output = failure(root);
  expect(output).toContain(message);
  expect(output).toMatch(/pom\.xml:\d/);
  expect(readFileSync(join(root, "target/app.war"), "utf8")).toBe("earlier");
});
