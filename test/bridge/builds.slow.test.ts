// Projects that need Maven give Maven's archives, and jarsmith still does the goals that it has.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { archivesIn, execution, executions, plugins } from "../build/reactor-tree.ts";
import { type Tree, texts, unzip, writeTree } from "../support/files.ts";
import { dependency, library } from "../support/project.ts";
import { run } from "../support/tools.ts";
import { compiled, passed, real, realPom, type Sandbox, versionOf, withEachMaven } from "./mavens.ts";
import { ant, antrun, KIT, needs, RELOCATION, shade } from "./projects.ts";

const modules = (...names: string[]) =>
  `<packaging>pom</packaging><modules>${names.map((name) => `<module>${name}</module>`).join("")}</modules>`;

/** The content of every archive, without the lines that name the tool or the time. */
function contents(sandbox: Sandbox) {
  const steady = (name: string, content: Buffer) =>
    /(MANIFEST\.MF|pom\.properties)$/.test(name)
      ? `${content}`
          .split(/\r?\n/)
          .filter((line) => !/^(#|Created-By|Bnd-LastModified|Build-Jdk|Built-By|$)/.test(line))
          .sort()
      : createHash("sha1").update(content).digest("hex");
  const entries = (file: string) =>
    Object.entries(unzip(sandbox.path(file))).map(([name, content]) => [name, steady(name, content)]);
  return Object.fromEntries(archivesIn(sandbox.root).map((file) => [file, Object.fromEntries(entries(file))]));
}

/** Builds with Maven and then with jarsmith, each from nothing, and returns what jarsmith printed. */
async function buildBoth(sandbox: Sandbox, ...args: string[]) {
  await passed(sandbox.mvn([...args, "-DskipTests"]));
  const expected = contents(sandbox);
  expect(Object.keys(expected)).not.toEqual([]);
  for (const name of ["", ...readdirSync(sandbox.root)].filter((name) => existsSync(sandbox.path(`${name}/pom.xml`))))
    rmSync(sandbox.path(`${name}/target`), { recursive: true, force: true });
  const output = await passed(sandbox.jarsmith(...args, "--maven-exact"));
  expect(contents(sandbox)).toEqual(expected);
  return output;
}

const RENAMER = `public class Renamer extends org.apache.maven.AbstractMavenLifecycleParticipant {
  public void afterProjectsRead(org.apache.maven.execution.MavenSession session) {
    for (org.apache.maven.project.MavenProject project : session.getProjects()) {
      project.getBuild().setFinalName(project.getArtifactId() + "-renamed");
      project.getProperties().setProperty("from.extension", "caf\\u00e9 \\u0001");
    }
  }
}`;
const COMPONENTS = `<component-set><components><component><role>org.apache.maven.AbstractMavenLifecycleParticipant</role>
  <role-hint>renamer</role-hint><implementation>Renamer</implementation></component></components></component-set>`;

const MOJO = `package tool;
@org.apache.maven.plugins.annotations.Mojo(name = "greet")
public class Greet extends org.apache.maven.plugin.AbstractMojo { public void execute() { new api.Api(); } }`;

function reactor(): Tree {
  const extension =
    "<extensions><extension><groupId>example</groupId><artifactId>renamer</artifactId><version>1</version></extension></extensions>";
  const provided = (id: string) => dependency(id, "<scope>provided</scope>");
  const toolNeeds = [
    dependency("example:api:1.0"),
    provided("org.apache.maven:maven-plugin-api:3.x"),
    provided("org.apache.maven.plugin-tools:maven-plugin-annotations:debian"),
  ];
  const generate =
    '<echo file="target/made/app/Made.java">package app; class Made {}</echo><property name="from.ant" value="set"/>';
  const checksum = ant(
    "after",
    "verify",
    '<checksum file="target/app-renamed.jar" algorithm="SHA-1" fileext=".sha1"/>',
  );
  const appPlugins = [
    antrun(ant("before", "generate-sources", generate, "<exportAntProperties>true</exportAntProperties>"), checksum),
    real(
      "build-helper",
      executions(execution("made", "", "add-source", "<sources><source>target/made</source></sources>")),
    ),
    real(
      "jar",
      "<configuration><archive><manifestEntries><From-Ant>${from.ant}</From-Ant></manifestEntries></archive></configuration>",
    ),
    // It forks the lifecycle.
    real("source", executions(execution("sources", "package", "jar"))),
    shade(RELOCATION),
    real(
      "exec",
      executions(
        execution(
          "after",
          "package",
          "exec",
          "<executable>cp</executable><commandlineArgs>target/app-renamed.jar target/copy.jar</commandlineArgs>",
        ),
      ),
    ),
  ];
  const filtered =
    "<resources><resource><directory>src/main/resources</directory><filtering>true</filtering></resource></resources>";
  return {
    ...KIT,
    // Without this dependency, Maven 3.8 would add a version of it that Debian lacks.
    ...library(
      "example:renamer:1",
      {
        ...compiled({ "Renamer.java": RENAMER }),
        "META-INF/plexus/components.xml": COMPONENTS,
      },
      needs("org.codehaus.plexus:plexus-utils:2.x"),
    ),
    "pom.xml": realPom(`${modules("api", "tool", "app")}<build>${extension}</build>`, "example:top:1.0"),
    "api/pom.xml": realPom(
      `<packaging>bundle</packaging>${plugins(real("bundle", "<extensions>true</extensions>"))}`,
      "example:api:1.0",
    ),
    "api/src/main/java/api/Api.java": "package api; public class Api {}",
    "tool/pom.xml": realPom(
      `<packaging>maven-plugin</packaging><dependencies>${toolNeeds.join("")}</dependencies>`,
      "example:tool-maven-plugin:1.0",
    ),
    "tool/src/main/java/tool/Greet.java": MOJO,
    "app/pom.xml": realPom(
      `${needs("example:api:1.0", "example:kit:1")}<build>${filtered}<plugins>${appPlugins.join("")}</plugins></build>`,
    ),
    "app/src/main/java/app/Main.java": "package app; class Main extends api.Api { Made made; }",
    "app/src/main/resources/values.txt":
      "${from.extension} ${from.ant} ${project.parent.artifactId} ${project.build.finalName}",
  };
}

const JUNIT = dependency("junit:junit:4.x", "<scope>test</scope>");
const TEST = `public class AppTest { @org.junit.Test public void adds() {
  System.out.println("printed by the test");
  org.junit.Assert.assertEquals(Integer.getInteger("sum", 2).intValue(), new App().sum());
} }`;

/** Keeps what is uploaded, and has nothing else. */
async function startRepository() {
  const files = new Map<string, Buffer>();
  const server = createServer(async (request, response) => {
    const path = request.url ?? "";
    if (request.method === "PUT") files.set(path, await buffer(request));
    response.writeHead(files.has(path) ? 200 : 404).end(request.method === "GET" ? files.get(path) : undefined);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => void server.close());
  return { files, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

withEachMaven((sandbox) => {
  test("other packagings, Ant around Shade, a fork and an extension that changes the model", async () => {
    const project = sandbox(reactor());
    const output = await buildBoth(project, "verify", "-T2");
    expect(output.split("\n")[0]).toBe(
      "Running mvn for the extension renamer, the packaging bundle, the packaging maven-plugin, maven-plugin-plugin:descriptor, " +
        "maven-antrun-plugin:run, exec-maven-plugin:exec",
    );
    expect(output).toMatch(/^api\/target\/api-renamed\.jar +[\d.]+ k?B$/m);
    expect(output).not.toContain("[INFO]");

    await passed(project.jarsmith("verify", "-T2"));
    const jar = project.path("app/target/app-renamed.jar");
    expect(texts(jar)).toMatchObject({
      "values.txt": "café \u0001 set base app-renamed",
      "META-INF/services/inner.kit.Tool": "inner.kit.Hammer\n",
    });
    expect(readFileSync(`${jar}.sha1`, "utf8").trim()).toBe(createHash("sha1").update(readFileSync(jar)).digest("hex"));
  });

  test("Kotlin beside Java, and no class of a deleted Kotlin source", async () => {
    const kotlin = real("kotlin", executions(execution("kotlin", "process-sources", "compile")));
    const stdlib = `org.jetbrains.kotlin:kotlin-stdlib:${versionOf("org.jetbrains.kotlin:kotlin-stdlib")}`;
    const project = sandbox({
      "pom.xml": realPom(needs(stdlib) + plugins(kotlin, shade(RELOCATION.replaceAll("kit", "kotlin")))),
      "src/main/java/Words.kt": 'object Words { @JvmStatic fun all() = listOf("a", "b").joinToString("+") }',
      "src/main/java/Gone.kt": "class Gone",
      "src/main/java/Main.java":
        "class Main { public static void main(String[] a) { System.out.print(Words.all()); } }",
    });
    const jar = project.path("target/app-1.0.jar");
    await passed(project.jarsmith("package", "-T2"));
    expect(Object.keys(unzip(jar))).toEqual(expect.arrayContaining(["Gone.class", "inner/kotlin/Unit.class"]));
    rmSync(project.path("src/main/java/Gone.kt"));
    await passed(project.jarsmith("package", "-T2"));
    expect(Object.keys(unzip(jar))).not.toContain("Gone.class");
    expect(run("java", ["-cp", jar, "Main"]).output).toBe("a+b");
  });

  test("tests run when they are asked for, and a failing one stops the build", async () => {
    const project = sandbox({
      "pom.xml": realPom(`<dependencies>${JUNIT}</dependencies>`),
      "src/main/java/App.java": "class App { int sum() { return 2; } }",
      "src/test/java/AppTest.java": TEST,
    });
    const failed = await project.jarsmith("package", "--tests", "-T2", "-Dsum=3");
    expect(failed.output).toMatch(/Tests run: 1, Failures: 1.*expected:<3> but was:<2>.*error: .*mvn failed \(1\)/s);
    expect([failed.status, archivesIn(project.root)]).toEqual([1, []]);
    const output = await passed(project.jarsmith("test", "-T2"));
    expect(output).toMatch(/printed by the test\n.*Tests run: 1, Failures: 0/s);
    expect(output).not.toContain("Tests did not run");
    expect(await passed(project.jarsmith("package", "--tests", "-DskipTests", "-Dsum=3"))).not.toContain("mvn");
  });

  test("deploy uploads the fat jar, its reduced POM and the war of every environment", async () => {
    const { files, url } = await startRepository();
    const target = `<distributionManagement><repository><id>own</id><url>${url}</url></repository></distributionManagement>`;
    const resource = "<resource><directory>config</directory><filtering>true</filtering></resource>";
    const war = (name: string) =>
      execution(
        name,
        "package",
        "war",
        `<classifier>${name}</classifier><filters><filter>${name}.properties</filter></filters><webResources>${resource}</webResources>`,
      );
    const wars = real(
      "war",
      `<configuration><failOnMissingWebXml>false</failOnMissingWebXml></configuration>${executions(war("dev"), war("prod"))}`,
    );
    const project = sandbox({
      ...KIT,
      "settings.xml": `<settings><mirrors><mirror><id>own</id><mirrorOf>*</mirrorOf><url>${url}</url></mirror></mirrors></settings>`,
      "pom.xml": realPom(modules("app", "web") + target, "example:top:1.0"),
      "app/pom.xml": realPom(target + needs("example:kit:1") + plugins(shade(RELOCATION))),
      "web/pom.xml": realPom(`<packaging>war</packaging>${target}${plugins(wars)}`, "example:web:1.0"),
      "web/config/host.txt": "${host}",
      "web/dev.properties": "host=localhost",
      "web/prod.properties": "host=shop",
    });
    project.network = ["-s", "settings.xml"];
    expect(await passed(project.jarsmith("deploy", "-T2"))).toMatch(/Uploaded to own: .*app-1\.0\.jar/);
    const uploaded = (path: string) => files.get(`/example/${path}`) as Buffer;
    expect(texts(uploaded("app/1.0/app-1.0.jar"))["META-INF/services/inner.kit.Tool"]).toBe("inner.kit.Hammer\n");
    expect(`${uploaded("app/1.0/app-1.0.pom")}`).toBe(
      readFileSync(project.path("app/dependency-reduced-pom.xml"), "utf8"),
    );
    expect(`${uploaded("app/1.0/app-1.0.pom")}`).not.toContain("<artifactId>kit<");
    expect(["dev", "prod"].map((name) => texts(uploaded(`web/1.0/web-1.0-${name}.war`))["host.txt"])).toEqual([
      "localhost",
      "shop",
    ]);

    files.clear();
    writeTree(project.root, { "web/prod.properties": "host=store" });
    await passed(project.jarsmith("deploy", "--env", "prod", "-pl", "web"));
    expect([...files.keys()].filter((path) => /-\w+\.war$/.test(path))).toEqual(["/example/web/1.0/web-1.0-prod.war"]);
    expect(texts(uploaded("web/1.0/web-1.0-prod.war"))["host.txt"]).toBe("store");
  });

  test("a goal with a setting that jarsmith lacks is Maven's, and sees what jarsmith's goals did", async () => {
    const descriptor = `<assembly><id>all</id><formats><format>zip</format></formats>
      <dependencySets><dependencySet><unpack>true</unpack></dependencySet></dependencySets></assembly>`;
    const settings =
      "<descriptors><descriptor>all.xml</descriptor></descriptors><archiverConfig><encoding>cp437</encoding></archiverConfig>";
    const project = sandbox({
      ...KIT,
      "all.xml": descriptor,
      "pom.xml": realPom(
        needs("example:kit:1") + plugins(real("assembly", executions(execution("all", "package", "single", settings)))),
      ),
      "src/main/resources/own.txt": "own",
    });
    expect(await buildBoth(project, "package")).toContain(
      "Running mvn for maven-assembly-plugin:single (<encoding>)\n",
    );
  });

  test("what shows only while a goal runs starts Maven then", async () => {
    const includes = "<includes><include>%regex[.*+txt]</include><include>%regex[(?>own).*]</include></includes>";
    const project = sandbox({
      "pom.xml": realPom(plugins(real("jar", `<configuration>${includes}</configuration>`))),
      "src/main/resources/own.txt": "",
      "src/main/resources/other.xml": "",
    });
    expect(await buildBoth(project, "package")).toContain(
      "Running mvn for maven-jar-plugin:jar (a regular expression)\n",
    );
  });

  test("a goal or flag that jarsmith lacks goes to Maven, whose output is shown", async () => {
    const project = sandbox({ ...KIT, "pom.xml": realPom(needs("example:kit:1")) });
    const tree = "org.apache.maven.plugins:maven-dependency-plugin:tree";
    expect(await passed(project.jarsmith(tree))).toContain("[INFO] \\- example:kit:jar:1:compile");
    expect(await passed(project.jarsmith("package", "-rf", ":app"))).toMatch(
      /^Running mvn for -rf\n.*Built 1 archive/s,
    );
  });
});
