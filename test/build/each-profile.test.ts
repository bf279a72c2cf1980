import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts, unzip } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";
import { has } from "../support/tools.ts";
import { aggregator, archivesIn, execution, executions, FILTERED, modulePom, plugin, plugins } from "./reactor-tree.ts";

function profiles(bodies: Record<string, string>) {
  const items = Object.entries(bodies).map(([id, body]) => `<profile><id>${id}</id>${body}</profile>`);
  return `<profiles>${items.join("")}</profiles>`;
}

const stage = (name: string, more = "") => `<properties><stage>${name}</stage>${more}</properties>`;
const STAGES = `<build>${FILTERED}</build>${profiles({ dev: stage("dev"), prod: stage("prod"), bare: "" })}`;
const APP = { "pom.xml": pom(STAGES), "src/main/resources/stage.txt": "${stage}" };
const BOTH = ["package", "--each-profile", "dev,prod"];

test("a reactor's war, fat jar and assembly hold the library as built for their profile", () => {
  const descriptor = "<descriptors><descriptor>dist.xml</descriptor></descriptors>";
  const assembly = plugins(plugin("assembly", executions(execution("dist", "package", "single", descriptor))));
  const shade = plugins(plugin("shade", executions(execution("fat", "", "shade"))));
  const files =
    "<directory>../core/target</directory><outputDirectory>.</outputDirectory><includes><include>*.jar</include></includes>";
  const root = folder({
    "pom.xml": aggregator(["core", "web", "tool", "dist"], STAGES),
    "core/pom.xml": modulePom("core"),
    "core/src/main/resources/stage.txt": "${stage}",
    "web/pom.xml": modulePom("web", ["core"], "<packaging>war</packaging>"),
    "web/src/main/webapp/WEB-INF/web.xml": "<web-app/>",
    "tool/pom.xml": modulePom("tool", ["core"], shade),
    "dist/pom.xml": modulePom("dist", [], `<packaging>pom</packaging>${assembly}`),
    "dist/dist.xml": `<assembly><id>bin</id><formats><format>zip</format></formats><fileSets><fileSet>${files}</fileSet></fileSets></assembly>`,
  });
  for (const args of [["clean", ...BOTH], BOTH]) {
    const { status, output } = jarsmith(root, args);
    expect(status, output).toBe(0);
    const stems = ["core/target/core-1.0.jar", "dist/target/dist-1.0-bin.zip", "tool/target/original-tool-1.0.jar"];
    const all = [...stems, "tool/target/tool-1.0.jar", "web/target/web-1.0.war"];
    expect(archivesIn(root)).toEqual(
      all.flatMap((file) => ["dev", "prod"].map((id) => file.replace(/\.\w+$/, `-${id}$&`))),
    );
    for (const id of ["dev", "prod"]) {
      const library = unzip(join(root, `web/target/web-1.0-${id}.war`))["WEB-INF/lib/core-1.0.jar"];
      const dist = Object.entries(unzip(join(root, `dist/target/dist-1.0-bin-${id}.zip`))).filter(([name]) =>
        name.endsWith(".jar"),
      );
      expect(dist.map(([name]) => name)).toEqual(["dist-1.0/core-1.0.jar"]);
      const jars = [library, dist[0][1], join(root, `tool/target/tool-1.0-${id}.jar`)];
      expect(jars.map((jar) => texts(jar)["stage.txt"])).toEqual([id, id, id]);
      expect(output).toMatch(new RegExp(`^${id} +web/target/web-1.0-${id}.war +[\\d.]+ kB$`, "m"));
    }
  }
}, 60_000);

test("when one profile fails, none is published and earlier archives stay whole", () => {
  const broken = "<build><filters><filter>absent.properties</filter></filters></build>";
  const root = folder({
    "pom.xml": aggregator(["core", "app"], `<build>${FILTERED}</build>${profiles({ dev: stage("dev") })}`),
    "core/pom.xml": modulePom("core"),
    "core/src/main/resources/stage.txt": "${stage}",
    "app/pom.xml": modulePom("app", ["core"], profiles({ prod: broken })),
    "app/src/main/resources/a.txt": "",
  });
  // With the first profile's content, so that the engine finds the library unchanged.
  jarsmith(root, ["package", "-Pdev"]);
  const snapshot = () => archivesIn(root).map((file) => [file, readFileSync(join(root, file))]);
  const before = snapshot();
  expect(before).toHaveLength(2);
  const { status, output } = jarsmith(root, BOTH);
  expect(output).toContain("absent.properties");
  expect([status, snapshot()]).toEqual([1, before]);
});

test("one warning names the keys that a profile lacks, and --strict writes nothing", () => {
  const root = folder(APP);
  const { status, output } = jarsmith(root, ["package", "--each-profile", "dev,bare,prod", "--strict"]);
  expect(output.match(/stage: missing from bare; defined in dev, prod/g)).toHaveLength(1);
  expect([status, archivesIn(root)]).toEqual([1, []]);
});

test("--env narrows the profiles, and unknown names are listed", () => {
  const root = folder(APP);
  expect(jarsmith(root, [...BOTH, "--env", "qa"]).output).toContain("Known environments: dev, prod");
  expect(jarsmith(root, ["package", "--each-profile", "prd"]).output).toContain("dev, prod, bare");
  expect(jarsmith(root, ["install", "--each-profile", "dev"]).status).toBe(2);
  jarsmith(root, [...BOTH, "--env", "prod"]);
  expect(archivesIn(root)).toEqual(["target/app-1.0-prod.jar"]);
});

test.runIf(has("javac"))("compiles again only for a profile that changes what is compiled", () => {
  const lean = stage("lean", "<maven.compiler.debug>false</maven.compiler.debug>");
  const body = profiles({ dev: stage("dev"), prod: stage("prod"), lean });
  const root = folder({ "pom.xml": pom(body), "src/main/java/A.java": "class A {}" });
  const { output } = jarsmith(root, ["clean", "package", "--each-profile", "dev,prod,lean", "--no-cache", "-X"]);
  expect(output.match(/^(Profile \w+|Compiling)/gm)).toEqual([
    "Profile dev",
    "Compiling",
    "Profile prod",
    "Profile lean",
    "Compiling",
  ]);
  expect(Object.keys(texts(join(root, "target/app-1.0-prod.jar")))).toContain("A.class");
});

test("each profile's assemblies hold its own jar and filtered files, and the jar keeps its plain name inside", () => {
  const descriptor = "<descriptors><descriptor>dist.xml</descriptor></descriptors>";
  const assembly = plugins(plugin("assembly", executions(execution("dist", "package", "single", descriptor))));
  const root = folder({
    ...APP,
    "pom.xml": pom(STAGES.replace("<build>", assembly.replace("</build>", ""))),
    "dist.xml": `<assembly><id>bin</id><formats><format>zip</format><format>tar.gz</format></formats>
      <includeBaseDirectory>false</includeBaseDirectory><dependencySets><dependencySet/></dependencySets>
      <files><file><source>src/main/resources/stage.txt</source><filtered>true</filtered></file></files></assembly>`,
  });
  const { status, output } = jarsmith(root, BOTH);
  expect(status, output).toBe(0);
  for (const id of ["dev", "prod"]) {
    const entries = unzip(join(root, `target/app-1.0-bin-${id}.zip`));
    expect([`${entries["stage.txt"]}`, texts(entries["app-1.0.jar"])["stage.txt"]]).toEqual([id, id]);
    expect(output).toContain(`target/app-1.0-bin-${id}.tar.gz`);
  }
});
