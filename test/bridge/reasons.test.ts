// When Maven is needed, and how it is started. A script stands in for it here; the slow tests run the real one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { aggregator, archivesIn, execution, executions, modulePom, plugin, plugins } from "../build/reactor-tree.ts";
import { folder, type Tree } from "../support/files.ts";
import { BIN, dependency, isolatedEnv, jarsmith, jarsmithWithMaven, library, pom } from "../support/project.ts";
import { run } from "../support/tools.ts";

const NO_JAVA = { JAVA_HOME: "", PATH: "" };
const CUSTOM = "example:custom-maven-plugin";
const custom = (phase: string, settings = "") =>
  plugins(plugin(CUSTOM, executions(execution("x", phase, "run", settings))));
const shade = (settings: string, more = "") =>
  plugins(plugin("shade", executions(execution("x", "", "shade", settings)) + more));

function descriptor(mojo: string, more: Tree = {}, id = `${CUSTOM}:1`) {
  return library(id, { "META-INF/maven/plugin.xml": `<plugin><mojos><mojo>${mojo}</mojo></mojos></plugin>`, ...more });
}

function components(role: string, hint: string) {
  const component = `<component><role>${role}</role><role-hint>${hint}</role-hint></component>`;
  return { "META-INF/plexus/components.xml": `<component-set><components>${component}</components></component-set>` };
}

/** Why `jarsmith goals` says that Maven is needed. */
function reasons(tree: Tree, ...args: string[]) {
  const { status, stdout, output } = jarsmith(folder(tree), ["goals", "--json", ...args]);
  expect(status, output).toBe(0);
  return JSON.parse(stdout).reasons;
}

test("plugins that cannot change an artifact are listed in one line, and the summary names --tests", () => {
  const enforcer = plugin("enforcer", executions(execution("x", "", "enforce")));
  const jacoco = plugin("org.jacoco:jacoco-maven-plugin", executions(execution("x", "verify", "report")));
  const pgp = plugin("org.simplify4u.plugins:pgpverify-maven-plugin", executions(execution("x", "", "check")));
  const root = folder({ "pom.xml": pom(plugins(enforcer, jacoco, pgp)) });
  const { status, output } = jarsmith(root, ["verify"], NO_JAVA);
  expect(status).toBe(0);
  expect(output).toContain(
    "Skipped: enforcer, jacoco, pgpverify, surefire\nTests did not run. Add --tests to run them.\n",
  );
  expect(jarsmith(root, ["compile"]).output).not.toContain("--tests");
});

test.each([
  ["a plugin at package", custom("package"), "pom.xml:4: jarsmith does not implement custom-maven-plugin:run"],
  ["an early plugin", custom("compile"), "pom.xml:4: jarsmith does not implement custom-maven-plugin:run"],
  [
    "an extension",
    "<build><extensions><extension><artifactId>custom-maven-plugin</artifactId></extension></extensions></build>",
    "pom.xml:4: jarsmith cannot load the extension custom-maven-plugin",
  ],
])("without Maven %s is an error, and --skip-plugin goes on", (_, body, message) => {
  const root = folder({ "pom.xml": pom(body) });
  const { status, output } = jarsmithWithMaven(root, ["package"], NO_JAVA);
  expect(output).toContain(message);
  expect(output).toContain("there is no ./mvnw and no mvn on the PATH");
  expect([status, archivesIn(root)]).toEqual([1, []]);
  expect(jarsmithWithMaven(root, ["package", "--skip-plugin", "custom-maven-plugin"], NO_JAVA).output).toContain(
    "Skipped: custom",
  );
  expect(archivesIn(root)).toEqual(["target/app-1.0.jar"]);
});

test("--no-maven names every reason, and cleaning needs none of them", () => {
  const extensions = "<extensions>\n<extension><artifactId>jgitver-maven-plugin</artifactId></extension></extensions>";
  const root = folder({
    "pom.xml": pom(`<packaging>bundle</packaging>${custom("package")}`),
    ".mvn/extensions.xml": extensions,
    mvnw: "",
  });
  expect(jarsmith(root).output.match(/^error: .*/gm)).toEqual([
    expect.stringContaining("extensions.xml:2: jarsmith cannot load the extension jgitver-maven-plugin"),
    expect.stringContaining('pom.xml:4: jarsmith does not build the packaging "bundle"'),
    expect.stringContaining("pom.xml:4: jarsmith does not implement custom-maven-plugin:run"),
  ]);
  expect(jarsmith(root, ["clean"]).status).toBe(0);
});

describe("the reasons for Maven", () => {
  const assembly = (settings: string) =>
    plugins(plugin("assembly", executions(execution("x", "package", "single", settings))));
  const nested =
    "<plugin><groupId>example</groupId><artifactId>other</artifactId><version>1</version></plugin><goal>run</goal>";
  const iterating = `<content>a</content><pluginExecutors><pluginExecutor>${nested}</pluginExecutor></pluginExecutors>`;

  test.each([
    [
      shade('<transformers><transformer implementation="com.shop.Merger"/></transformers>'),
      "maven-shade-plugin:shade (transformer Merger)",
    ],
    [shade("", "<version>4.0.0</version>"), "maven-shade-plugin:shade (version 4.0.0)"],
    [shade("<novelty>1</novelty>"), "maven-shade-plugin:shade (<novelty>)"],
    [
      assembly(
        "<descriptorRefs><descriptorRef>src</descriptorRef></descriptorRefs><formats><format>tar.zst</format></formats>",
      ),
      "maven-assembly-plugin:single (format tar.zst)",
    ],
    [
      assembly("<descriptors><descriptor>http://127.0.0.1/a.xml</descriptor></descriptors>"),
      "maven-assembly-plugin:single (descriptor URL)",
    ],
    [
      plugins(
        plugin("com.soebes.maven.plugins:iterator-maven-plugin", executions(execution("x", "", "iterator", iterating))),
      ),
      "iterator-maven-plugin:iterator (other:run)",
    ],
    [custom(""), "custom-maven-plugin:run"],
  ])("%#: include what a goal lacks", (body, reason) => {
    expect(reasons({ "pom.xml": pom(body) })).toEqual([reason]);
  });

  test("include a plugin's dependency only if it holds components", () => {
    const body = shade("", `<dependencies>${dependency("example:extra:1")}</dependencies>`);
    expect(reasons({ "pom.xml": pom(body), ...library("example:extra:1", { "a.txt": "" }) })).toEqual([]);
    expect(reasons({ "pom.xml": pom(body), ...library("example:extra:1", components("Shader", "default")) })).toEqual([
      "maven-shade-plugin:shade (components in extra)",
    ]);
  });

  test.each([
    ["generate-test-resources", "<file>${project.build.testOutputDirectory}/a</file>", "", false],
    ["test", "", "", false],
    ["pre-integration-test", "<image>db</image>", "", false],
    ["test", "<file>${project.build.outputDirectory}/docs</file>", "", true],
    ["test", '<copy todir="target/generated-docs"/>', "", true],
    ["process-test-classes", "", "<phase>process-classes</phase>", true],
  ])("leave out a goal at %s with %j if it only serves tests", (phase, settings, usual, isNeeded) => {
    const tree = { "pom.xml": pom(custom(phase, settings)), ...descriptor(`<goal>run</goal>${usual}`) };
    expect(reasons(tree, "verify")).toEqual(isNeeded ? ["custom-maven-plugin:run"] : []);
  });

  test("include a goal that builds the tests if an archive packs them", () => {
    const testJar = plugin("jar", executions(execution("x", "", "test-jar")));
    const tree = (phase: string) => ({ "pom.xml": pom(custom(phase).replace("</plugins>", `${testJar}$&`)) });
    expect([reasons(tree("generate-test-sources")), reasons(tree("test"))]).toEqual([["custom-maven-plugin:run"], []]);
  });

  test.each([
    [["test"], ["maven-surefire-plugin:test"]],
    [["package", "--tests"], ["maven-surefire-plugin:test"]],
    [["package", "-Djarsmith.tests"], ["maven-surefire-plugin:test"]],
    [["integration-test", "-DskipTests"], []],
    [["deploy", "-DskipTests"], ["maven-deploy-plugin:deploy"]],
    [["install"], []],
    [
      ["package", "site", "versions:set", "-fn"],
      ["site", "versions:set", "-fn"],
    ],
  ])("follow the command line %j", (args, expected) => {
    expect(reasons({ "pom.xml": pom() }, ...args)).toEqual(expected);
  });

  test.each([
    ["no component", {}, false],
    ["another packaging", components("org.apache.maven.lifecycle.mapping.LifecycleMapping", "gadget"), false],
    ["this packaging", components("org.apache.maven.lifecycle.mapping.LifecycleMapping", "jar"), true],
    ["a participant", components("org.apache.maven.AbstractMavenLifecycleParticipant", "x"), true],
    ["a class of its own", { "META-INF/sisu/javax.inject.Named": "a.B\n", "a/B.class": "java/lang/Object" }, false],
    [
      "a listener",
      { "META-INF/sisu/javax.inject.Named": "a.B\n", "a/B.class": "org/apache/maven/eventspy/EventSpy" },
      true,
    ],
  ])("include <extensions>true</extensions> on a plugin with %s only if that acts", (_, content, acts) => {
    const tree = {
      "pom.xml": pom(plugins(plugin(CUSTOM, "<extensions>true</extensions>"))),
      ...descriptor("", content),
    };
    expect(reasons(tree)).toEqual(acts ? ["the extension custom-maven-plugin"] : []);
  });

  test("follow the plugin's own default phase and skip property", () => {
    const skip =
      "<parameters><parameter><name>skip</name></parameter></parameters><configuration><skip>${x.skip}</skip></configuration>";
    const tree = { "pom.xml": pom(custom("")), ...descriptor(`<goal>run</goal><phase>verify</phase>${skip}`) };
    expect([reasons(tree), reasons(tree, "verify"), reasons(tree, "verify", "-Dx.skip")]).toEqual([
      [],
      ["custom-maven-plugin:run"],
      [],
    ]);
  });

  test("leave out a setting of a goal that jarsmith lacks, for the goals that it has", () => {
    const mojo = "<goal>other</goal><parameters><parameter><name>extra</name></parameter></parameters>";
    const body = plugins(plugin("jar", "<version>3.9</version><configuration><extra>1</extra></configuration>"));
    expect(
      reasons({ "pom.xml": pom(body), ...descriptor(mojo, {}, "org.apache.maven.plugins:maven-jar-plugin:3.9") }),
    ).toEqual([]);
  });

  test("include a repository that only an extension can reach", () => {
    const repository =
      "<repositories><repository><id>central</id><url>s3://bucket/maven</url></repository></repositories>";
    const root = folder({
      "pom.xml": pom(`${repository}<dependencies>${dependency("example:far:1")}</dependencies>`),
      mvnw: "exit 3",
    });
    const { output } = run(process.execPath, [BIN, "package", "-Dmaven.repo.local=.repository"], {
      cwd: root,
      env: isolatedEnv(root),
    });
    expect(output).toContain("Running mvnw for maven-compiler-plugin:compile (s3: repositories)\n");
  });
});

test("goals lists who does each goal and why, and builds nothing", () => {
  const root = folder({ "pom.xml": pom(custom("package")) });
  expect(jarsmith(root, ["goals", "install"]).output.replace(/(?<=\S) {2,}/g, " | ")).toBe(`example:app (jar)
  process-resources | maven-resources-plugin:resources | jarsmith
  compile | maven-compiler-plugin:compile | jarsmith
  process-test-resources | maven-resources-plugin:testResources | skipped | nothing uses the test classes
  test-compile | maven-compiler-plugin:testCompile | skipped | nothing uses the test classes
  test | maven-surefire-plugin:test | skipped | it tests or checks, which needs --tests
  package | maven-jar-plugin:jar | jarsmith
  package | custom-maven-plugin:run (x) | Maven | jarsmith does not implement custom-maven-plugin:run
  install | maven-install-plugin:install | Maven | Maven does this whenever it runs

Of 8 goals, jarsmith does 3, Maven does 2, and 3 are skipped.
Maven runs for custom-maven-plugin:run.
`);
  const { needsMaven, modules } = JSON.parse(jarsmith(root, ["goals", "--json"]).stdout);
  expect([needsMaven, modules[0].module, modules[0].goals.at(-1)]).toEqual([
    true,
    "example:app",
    {
      plugin: CUSTOM,
      goal: "run",
      execution: "x",
      phase: "package",
      by: "maven",
      why: "jarsmith does not implement custom-maven-plugin:run",
      location: { file: join(root, "pom.xml"), line: 4 },
    },
  ]);
  expect(existsSync(join(root, "target"))).toBe(false);
});

describe("Maven's process", () => {
  function started(tree: Tree, args: string[], env: NodeJS.ProcessEnv = {}) {
    const root = folder({ ...tree, mvnw: 'echo "$*" > arguments; echo "$MAVEN_OPTS" > options' });
    const { output } = jarsmithWithMaven(root, args, { MAVEN_OPTS: "", ...env });
    const read = (name: string) => readFileSync(join(root, name), "utf8").trim().replaceAll(root, "ROOT");
    return { output, args: read("arguments"), options: read("options") };
  }

  test("gets the user's flags and extensions, and a JVM that starts quickly unless the user chose one", () => {
    const tree = {
      "pom.xml": aggregator(["a"], "<profiles><profile><id>p</id></profile></profiles>"),
      "a/pom.xml": modulePom("a", [], custom("package")),
    };
    const flags = "clean package -pl a -am -Pp -fae -T3 -e -Dk=v -Dmaven.ext.class.path=own.jar --maven-exact".split(
      " ",
    );
    const { args, options, output } = started(tree, flags);
    expect(args.replace(/:\/.*\/dist\//, ":").replace(/bridge=\d+/, "bridge=PORT")).toBe(
      "-B -o -am -fae -T 3 --projects=a --activate-profiles=p -Dmaven.repo.local=ROOT/.repository -Dk=v " +
        "-Dmaven.ext.class.path=own.jar:jarsmith-extension.jar -e -Djarsmith.bridge=PORT clean package",
    );
    expect(options).toBe("-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    expect(output).toContain("mvnw did not load jarsmith's extension");
    expect(started(tree, ["package"], { MAVEN_OPTS: "-XX:+UseG1GC" }).options).toBe(
      "-XX:TieredStopAtLevel=1 -XX:+UseG1GC",
    );
  });

  test.each([
    ["true", "<text>a</text>", true],
    ["false", "<text>a</text>", false],
    ["true", '<copy file="../a/target/a.txt"/>', false],
    ["true", '<exec executable="script.sh"/>', false],
  ])("uses every core if that is safe: threadSafe %s, with %s", (threadSafe, settings, isParallel) => {
    const tree = {
      "pom.xml": aggregator(["a", "b"]),
      "a/pom.xml": modulePom("a"),
      "b/pom.xml": modulePom("b", [], custom("package", settings)),
      ...descriptor(`<goal>run</goal><threadSafe>${threadSafe}</threadSafe>`),
    };
    expect(/-T (\d+)/.exec(started(tree, ["package"]).args)?.[1]).toBe(
      isParallel ? `${availableParallelism()}` : undefined,
    );
  });

  test("runs a goal that needs no POM, and a project whose POM only an extension can read", () => {
    expect(started({}, ["archetype:generate"]).args).toMatch(/ archetype:generate$/);
    const extensions = "<extensions><extension><artifactId>polyglot-yaml</artifactId></extension></extensions>";
    expect(started({ ".mvn/extensions.xml": extensions, "pom.yml": "" }, ["package"]).output).toContain(
      "Running mvnw for the extension polyglot-yaml\n",
    );
  });

  test("has its errors shown, and does not start under --no-compile", () => {
    const root = folder({
      "pom.xml": pom(custom("compile")),
      mvnw: "echo '[INFO] noise'; echo '[ERROR] no luck'; exit 3",
    });
    const { status, output } = jarsmithWithMaven(root);
    expect(output).toMatch(/mvnw failed \(3\).*custom-maven-plugin:run.*\n {2}\[ERROR\] no luck\n/);
    expect([status, archivesIn(root)]).toEqual([1, []]);
    expect(jarsmithWithMaven(root, ["package", "--no-compile"]).status).toBe(0);
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ] as const)("ends on %s before it has loaded the extension too", async (signal, expected) => {
    const root = folder({ "pom.xml": pom(custom("compile")), mvnw: "echo $$ > new; mv new pid; exec sleep 100" });
    const child = spawn(process.execPath, [BIN, "-o", "package"], {
      cwd: root,
      env: { ...process.env, ...isolatedEnv(root) },
    });
    await vi.waitUntil(() => existsSync(join(root, "pid")), 60_000);
    child.kill(signal);
    expect([(await once(child, "exit"))[0], archivesIn(root)]).toEqual([expected, []]);
    expect(() => process.kill(Number(readFileSync(join(root, "pid"), "utf8")), 0)).toThrow("ESRCH");
  });
});
