import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { child, childText } from "../../src/formats/xml-element.ts";
import { folder } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { dependencies, failure, load, loadAt, managed } from "./session.ts";

const PARENT = "<parent><groupId>example</groupId><artifactId>parent</artifactId><version>1</version></parent>";

function family(parent: string, own: string, flags = {}) {
  const tree = {
    "pom.xml": pom(`<packaging>pom</packaging>${parent}`, "example:parent:1"),
    "app/pom.xml": `<project><modelVersion>4.0.0</modelVersion>${PARENT}<artifactId>app</artifactId>${own}</project>`,
  };
  return load(tree, { file: "app", ...flags });
}

const outline = (element) =>
  element.children.length ? `${element.name}(${element.children.map(outline)})` : `${element.name}=${element.text}`;
const plugins = (...items: string[]) => `<plugins>${items.join("")}</plugins>`;
const plugin = (name: string, body = "") => `<plugin><artifactId>${name}</artifactId>${body}</plugin>`;
const build = (body: string) => `<build>${body}</build>`;

describe("inheritance", () => {
  test("gives Maven's defaults", async () => {
    const { project, root } = await load({ "pom.xml": pom() });
    expect(project.build).toMatchObject({
      outputDirectory: join(root, "target/classes"),
      finalName: "app-1.0",
      sourceRoots: [join(root, "src/main/java")],
      resources: [{ directory: join(root, "src/main/resources"), filtering: false }],
    });
    expect(
      project.build.plugins.flatMap(({ executions }) => executions.map(({ id, phase }) => `${phase} ${id}`)),
    ).toEqual([
      "clean default-clean",
      "process-resources default-resources",
      "process-test-resources default-testResources",
      "compile default-compile",
      "test-compile default-testCompile",
      "test default-test",
      "package default-jar",
      "install default-install",
      "deploy default-deploy",
    ]);
  });

  test("passes on values, extends URLs and keeps the name to itself", async () => {
    const { project, session } = await family(
      `<name>Parent</name><url>https://example.org/a/</url><description>\${who}</description>
       <scm child.scm.url.inherit.append.path="false"><url>u</url><connection>c</connection></scm>
       <properties><who>parent</who></properties>${dependencies(dependency("g:inherited:1"))}`,
      `<properties><who>\${project.artifactId}</who></properties>${dependencies(dependency("g:own:1"))}`,
    );
    const paths = ["version", "name", "url", "description", "scm.url", "scm.connection", "parent.name"];
    expect(paths.map((path) => session.modelValue(project, `project.${path}`))).toEqual([
      "1",
      "app",
      "https://example.org/a/app/",
      "app",
      "u",
      "c/app",
      "Parent",
    ]);
    expect(childText(project.model, "name")).toBeUndefined();
    expect(project.dependencies.map(({ artifactId }) => artifactId)).toEqual(["own", "inherited"]);
  });

  test("takes the parent from the repository when the one beside it is another version", async () => {
    const { project } = await load(
      {
        "pom.xml": pom("<packaging>pom</packaging>", "example:parent:2"),
        "app/pom.xml": pom(PARENT),
        ...library("example:parent:1", {}, "<packaging>pom</packaging><description>installed</description>"),
      },
      { file: "app/pom.xml" },
    );
    expect(childText(project.model, "description")).toBe("installed");
  });

  test("imports BOMs in order, after the POM's own management", async () => {
    const bom = (id: string) => dependency(id, "<type>pom</type><scope>import</scope>");
    const bare = (name: string) => `<dependency><groupId>g</groupId><artifactId>${name}</artifactId></dependency>`;
    const { project } = await load({
      "pom.xml": pom(
        managed(bom("b:one:1"), bom("b:two:2"), dependency("g:a:own", "<scope>runtime</scope>")) +
          dependencies(...["a", "b", "c"].map(bare)),
      ),
      ...library("b:one:1", {}, managed(dependency("g:a:1"), dependency("g:b:${project.version}"))),
      ...library("b:two:2", {}, managed(dependency("g:b:2"), dependency("g:c:2"))),
    });
    expect(project.dependencies.map(({ version, scope }) => `${version} ${scope}`)).toEqual([
      "own runtime",
      "1 compile",
      "2 compile",
    ]);
  });
});

describe("plugins", () => {
  test.each([
    ["", "<c>3</c>", "configuration(list(i=x),c=3,p=1)"],
    [' combine.children="append"', "", "configuration(list(i=a,i=b,i=x),p=1)"],
    ["", '<p combine.self="override"/>', "configuration(list(i=x),p=)"],
    ["", '<p combine.self="remove"/>', "configuration(list(i=x))"],
    ["", "<p/>", "configuration(list(i=x),p=1)"],
  ])("merges configuration with %j and %j", async (attribute, more, expected) => {
    const { project } = await family(
      build(
        `<pluginManagement>${plugins(plugin("p", "<configuration><list><i>a</i><i>b</i></list><p>1</p></configuration>"))}</pluginManagement>`,
      ),
      build(plugins(plugin("p", `<configuration><list${attribute}><i>x</i></list>${more}</configuration>`))),
    );
    expect(outline(project.build.plugins[0].configuration)).toBe(expected);
  });

  test("orders plugins and executions as Maven does, and honours <inherited>", async () => {
    const execution = (id: string, goal: string, more = "") =>
      `<execution><id>${id}</id><goals><goal>${goal}</goal></goals>${more}</execution>`;
    const { project } = await family(
      build(
        plugins(
          plugin("a"),
          plugin("kept", "<inherited>false</inherited>"),
          plugin(
            "b",
            `<executions>${execution("x", "one")}${execution("y", "no", "<inherited>false</inherited>")}</executions>`,
          ),
        ),
      ),
      build(
        plugins(
          plugin("c"),
          plugin("b", `<executions>${execution("z", "three")}${execution("x", "two")}</executions>`),
          plugin("d"),
        ),
      ),
    );
    expect(project.build.plugins.slice(0, 4).map(({ artifactId }) => artifactId)).toEqual(["a", "c", "b", "d"]);
    expect(project.build.plugins[2].executions.map(({ id, goals }) => `${id} ${goals}`)).toEqual([
      "x two,one",
      "z three",
    ]);
  });
});

describe("expressions", () => {
  test("-D beats the POM, which beats the system", async () => {
    const properties =
      "<properties><a>pom</a><os.name>pom</os.name><all>${a} ${os.name} ${env.X} ${jvm} ${revision} ${no}</all></properties>";
    const { project } = await load(
      { "pom.xml": pom(properties, "example:app:${revision}"), ".mvn/jvm.config": "-Xmx1g\r\n-Djvm=config\r\n" },
      { properties: { a: "flag", revision: "7" }, env: { X: "env" } },
    );
    expect([project.version, project.properties.get("all")]).toEqual(["7", "flag pom env config 7 ${no}"]);
  });

  test("formats the build time in UTC, and makes folders absolute", async () => {
    const { project, session, root } = await load({
      "pom.xml": pom(`<properties><maven.build.timestamp.format>yyyy-MM-dd'T'HH:mm</maven.build.timestamp.format>
        <v>\${maven.build.timestamp} \${project.build.outputDirectory}</v></properties>${build("<directory>out</directory>")}`),
    });
    expect(project.properties.get("v")).toBe(
      `${new Date(session.startTime).toISOString().slice(0, 16)} ${join(root, "out/classes")}`,
    );
  });

  test("a goal's settings see properties that were set during the build", async () => {
    const { project, session } = await load({
      "pom.xml": pom("<licenses><license><name>MIT</name></license></licenses>"),
    });
    project.properties.set("late", "${project.licenses[0].name}");
    expect(session.evaluate(project, "${late} $${late} ${no} ${settings.offline} ${version} $$")).toBe(
      "MIT ${late} ${no} true ${version} $",
    );
  });
});

describe("profiles", () => {
  async function active(activation: string, flags = {}) {
    const profiles = `<profile><id>p</id><activation>${activation}</activation></profile>
      <profile><id>usual</id><activation><activeByDefault>true</activeByDefault></activation></profile>`;
    const root = folder({
      "pom.xml": pom(`<profiles>${profiles}</profiles>`),
      "jdk/release": 'JAVA_VERSION="17.0.2"\n',
    });
    return (await loadAt(root, { env: { JAVA_HOME: join(root, "jdk") }, ...flags })).project.activeProfiles.join();
  }

  test.each([
    ["", {}, "usual"],
    ["", { profiles: ["p"] }, "p"],
    ["", { profiles: ["!usual"] }, ""],
    ["<jdk>17</jdk>", {}, "p"],
    ["<jdk>17</jdk>", { profiles: ["-p"] }, "usual"],
    ["<jdk>!1.8</jdk>", {}, "p"],
    ["<jdk>[9,)</jdk>", {}, "p"],
    ["<jdk>(,17]</jdk>", {}, "usual"],
    ["<jdk>17</jdk><file><exists>no</exists></file>", {}, "usual"],
    ["<file><exists>${basedir}/pom.xml</exists></file>", {}, "p"],
    ["<file><missing>no</missing></file>", {}, "p"],
    ["<os><family>Windows</family></os>", { properties: { "os.name": "Windows 11" } }, "p"],
    ["<os><family>!unix</family></os>", { properties: { "os.name": "Mac OS X" } }, "usual"],
    ["<property><name>!x</name></property>", {}, "p"],
    ["<property><name>x</name><value>1</value></property>", { properties: { x: "1" } }, "p"],
    ["<property><name>x</name><value>!1</value></property>", { properties: { x: "1" } }, "usual"],
  ])("%s with %j", async (activation, flags, expected) => {
    expect(await active(activation, flags)).toBe(expected);
  });

  test("a profile in settings.xml wins over the POM, and can switch on the POM's profiles", async () => {
    const { project } = await load({
      ".home/.m2/settings.xml":
        "<settings><profiles><profile><id>s</id><properties><a>settings</a></properties></profile></profiles><activeProfiles><activeProfile>s</activeProfile></activeProfiles></settings>",
      "pom.xml": pom(`<profiles><profile><id>p</id><activation><property><name>a</name></property></activation>
        <properties><a>pom</a></properties>${build("<finalName>${a}</finalName>")}</profile></profiles>`),
    });
    expect(childText(child(project.model, "build"), "finalName")).toBe("settings");
  });

  test("the user's settings are laid over the global ones", async () => {
    const settings = (...ids: string[]) =>
      `<settings><activeProfiles>${ids.map((id) => `<activeProfile>${id}</activeProfile>`).join("")}</activeProfiles></settings>`;
    const profiles = "<profiles><profile><id>a</id></profile><profile><id>b</id></profile></profiles>";
    const tree = { "pom.xml": pom(profiles), "user.xml": settings("a"), "global.xml": settings("b") };
    const { project } = await load(tree, { settingsFile: "user.xml", globalSettingsFile: "global.xml" });
    expect(project.activeProfiles).toEqual(["a", "b"]);
  });

  test("an unknown -P warns with the nearest", async () => {
    const { log } = await load(
      { "pom.xml": pom("<profiles><profile><id>prod</id></profile></profiles>") },
      { profiles: ["prd,?x"] },
    );
    expect(log.warnings).toMatchObject([{ code: "profile-unknown", fix: "Did you mean prod?" }]);
  });
});

describe("mistakes", () => {
  const chain = (count: number, value: (next: number) => string) =>
    `<properties>${Array.from({ length: count }, (_, index) => `<p${index}>${value(index + 1)}</p${index}>`).join("")}</properties>`;

  test.each([
    ["<properties>\n<a>${b}</a>\n<b>${a}</b></properties>", 6, "cycle: b -> a -> b"],
    [chain(60, (next) => `\${p${next}}\${p${next}}`), 4, "beyond the limit"],
    [chain(5000, (next) => `\${p${next}}`), 4, "deeper than the limit of 200"],
    ["<dependancies/>", 4, "<dependancies> does not belong in <project>"],
    ["<build/>\n<build/>", 5, "a second <build>"],
    [dependencies(dependency("g:a:")), 4, "g:a has no version"],
    [dependencies(dependency("g:a:${v}")), 4, "${v}, which is not defined"],
    [dependencies(dependency("g:../a:1")), 4, "may hold only letters"],
    [dependencies(dependency("g:a:1", "<scope>system</scope>")), 4, "absolute <systemPath>"],
    [PARENT, 4, "parent POM example:parent:1 was not found"],
    [managed(dependency("g:bom:1", "<type>pom</type><scope>import</scope>")), 4, "BOM g:bom:1 was not found"],
    ["<modules><module>a</module></modules>", 4, "packaging pom"],
    ["<packaging>pom</packaging><modules>\n<module>a</module></modules>", 5, "There is no POM"],
    ["<packaging>pom</packaging><modules><module>.</module></modules>", 4, "list each other in a cycle"],
    [
      "<packaging>pom</packaging><parent><groupId>example</groupId><artifactId>app</artifactId><version>1.0</version><relativePath>.</relativePath></parent>",
      4,
      "cycle: app -> app",
    ],
  ])("names the cause and line of mistake %#", async (body, line, message) => {
    expect(await failure(load({ "pom.xml": pom(body) }))).toMatchObject({
      message: expect.stringContaining(message),
      location: { line },
    });
  });

  test("a long line of openers is read once", async () => {
    const text = "${".repeat(2_000_000);
    const { project } = await load({ "pom.xml": pom(`<properties><a>${text}</a></properties>`) });
    expect(project.properties.get("a").length).toBe(text.length);
  });

  test("a byte that is not valid in the declared encoding is pointed out", async () => {
    const text = `<?xml version="1.0" encoding="UTF-8"?>${pom("<name>caf\xe9</name>")}`;
    const { log } = await load({ "pom.xml": Buffer.from(text, "latin1") });
    expect(log.notices).toMatchObject([{ code: "pom-encoding", location: { line: 4 } }]);
  });

  test("a malformed settings.xml is not quoted", async () => {
    const problem = await failure(
      load(
        { "pom.xml": pom(), "s.xml": "<settings>\n<password>a&secret;</password></settings>" },
        { settingsFile: "s.xml" },
      ),
    );
    expect(problem.location.line).toBe(2);
    expect(JSON.stringify(problem)).not.toContain("secret");
  });
});
