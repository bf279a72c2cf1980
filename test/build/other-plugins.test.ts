import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folder, texts, unzip } from "../support/files.ts";
import { BIN, isolatedEnv, jarsmith, library, pom } from "../support/project.ts";
import { aggregator, archivesIn, execution, executions, modulePom, plugin, plugins } from "./reactor-tree.ts";

const NO_JAVA = { JAVA_HOME: "", PATH: "" };
const custom = (phase: string, settings = "") =>
  plugins(plugin("example:custom-maven-plugin", executions(execution("x", phase, "run", settings))));

function descriptor(id: string, mojos: string) {
  return library(id, { "META-INF/maven/plugin.xml": `<plugin><mojos>${mojos}</mojos></plugin>` });
}

test("plugins that cannot change an artifact are listed in one line", () => {
  const enforcer = plugin("enforcer", executions(execution("x", "", "enforce")));
  const jacoco = plugin("org.jacoco:jacoco-maven-plugin", executions(execution("x", "verify", "report")));
  const { status, output } = jarsmith(folder({ "pom.xml": pom(plugins(enforcer, jacoco)) }), ["verify"], NO_JAVA);
  expect(status).toBe(0);
  expect(output).toContain("Skipped: enforcer, jacoco, surefire\n");
});

test.each([
  ["a plugin at package", custom("package"), "pom.xml:4: jarsmith does not implement custom-maven-plugin:run"],
  ["an early plugin without Maven", custom("compile"), "pom.xml:4: Only Maven can run custom-maven-plugin:run"],
  [
    "an extension",
    "<build><extensions><extension><artifactId>custom-maven-plugin</artifactId></extension></extensions></build>",
    "pom.xml:4: jarsmith cannot load the extension custom-maven-plugin",
  ],
])("%s is an error, and --skip-plugin goes on", (_, body, message) => {
  const root = folder({ "pom.xml": pom(body) });
  const { status, output } = jarsmith(root, ["package"], NO_JAVA);
  expect(output).toContain(message);
  expect([status, archivesIn(root)]).toEqual([1, []]);
  expect(jarsmith(root, ["package", "--skip-plugin", "custom-maven-plugin"], NO_JAVA).output).toContain(
    "Skipped: custom",
  );
  expect(archivesIn(root)).toEqual(["target/app-1.0.jar"]);
});

test("an unknown packaging and a core extension are refused by name, but can be cleaned", () => {
  const bundle = folder({ "pom.xml": pom("<packaging>bundle</packaging>") });
  expect(jarsmith(bundle).output).toContain('pom.xml:4: jarsmith does not build the packaging "bundle"');
  expect(jarsmith(bundle, ["clean"]).status).toBe(0);
  const extensions = "<extensions>\n<extension><artifactId>jgitver-maven-plugin</artifactId></extension></extensions>";
  const root = folder({ "pom.xml": pom(), ".mvn/extensions.xml": extensions });
  expect(jarsmith(root).output).toContain("extensions.xml:2: jarsmith cannot load the extension jgitver-maven-plugin");
});

test("the plugin's own descriptor gives the default phase and the skip property", () => {
  const mojo =
    "<mojo><goal>run</goal><phase>verify</phase><configuration><skip>${x.skip}</skip></configuration></mojo>";
  const root = folder({ "pom.xml": pom(custom("")), ...descriptor("example:custom-maven-plugin:1", mojo) });
  expect(jarsmith(root, ["package"], NO_JAVA).status).toBe(0);
  expect(jarsmith(root, ["verify"], NO_JAVA).output).toContain("which is bound to the verify phase");
  expect(jarsmith(root, ["verify", "-Dx.skip"], NO_JAVA).status).toBe(0);
});

test("a setting of a goal that jarsmith lacks is not refused for the goals that it has", () => {
  const mojo = "<mojo><goal>other</goal><parameters><parameter><name>extra</name></parameter></parameters></mojo>";
  const body = plugins(plugin("jar", "<version>9</version><configuration><extra>1</extra></configuration>"));
  const root = folder({ "pom.xml": pom(body), ...descriptor("org.apache.maven.plugins:maven-jar-plugin:9", mojo) });
  expect(jarsmith(root).status).toBe(0);
});

/** A Java without a compiler, since a wrapper that is not Maven has no use for the extension that reads its model. */
const jre = () => ({ JAVA_HOME: folder({ release: 'JAVA_VERSION="17"' }) });

const CLASS_PATH = execution("path", "compile", "build-classpath", "<outputFile>path.txt</outputFile>");

const WRAPPER = `for word; do echo "$word"; case $word in -Dname=*) name=\${word#*=};; esac; done > arguments
mkdir -p b/target/classes/$name && echo made > b/target/classes/$name/file.txt`;

test("the wrapper prepares the modules that need it, and what it wrote last time is not packed", () => {
  const root = folder({
    "pom.xml": aggregator(["a", "b", "c"], "<profiles><profile><id>p</id></profile></profiles>"),
    "a/pom.xml": modulePom("a"),
    "b/pom.xml": modulePom("b", ["a"], custom("generate-sources")),
    "b/src/main/java/Broken.java": "jarsmith must not compile this",
    "c/pom.xml": modulePom("c", ["b"]),
    "c/src/main/resources/own.txt": "",
    mvnw: WRAPPER,
  });
  for (const name of ["first", "second"])
    expect(jarsmith(root, ["package", "-Pp", `-Dname=${name}`], jre()).status).toBe(0);
  const words = readFileSync(join(root, "arguments"), "utf8").split("\n");
  expect(words.filter((word) => !/^-D(maven|jarsmith)/.test(word)).join(" ")).toMatch(
    /^-B -o -Pp -DskipTests -Dname=second -pl example:top,example:a,example:b prepare-package $/,
  );
  const names = Object.keys(unzip(join(root, "b/target/b-1.0.jar"))).filter((name) => !name.startsWith("META-INF"));
  expect(names).toEqual(["second/", "second/file.txt"]);
  expect(texts(join(root, "c/target/c-1.0.jar"))["own.txt"]).toBe("");
});

test("after `compile`, a later module finds the classes that Maven wrote", () => {
  const root = folder({
    "pom.xml": aggregator(["b", "c"]),
    "b/pom.xml": modulePom("b", [], custom("generate-sources")),
    "c/pom.xml": modulePom("c", ["b"], plugins(plugin("dependency", executions(CLASS_PATH)))),
    mvnw: WRAPPER,
  });
  expect(jarsmith(root, ["compile", "-Dname=x"], jre()).status).toBe(0);
  expect(readFileSync(join(root, "c/path.txt"), "utf8")).toBe(join(root, "b/target/classes"));
});

test("Maven's errors are shown, and --no-compile does not start it", () => {
  const root = folder({
    "pom.xml": pom(custom("compile")),
    mvnw: "echo '[INFO] noise'; echo '[ERROR] no luck'; exit 3",
  });
  const { status, output } = jarsmith(root, ["package"], jre());
  expect(output).toMatch(/mvnw prepare-package failed \(3\).*custom-maven-plugin:run.*\n {2}\[ERROR\] no luck\n/);
  expect([status, archivesIn(root)]).toEqual([1, []]);
  expect(jarsmith(root, ["package", "--no-compile"]).status).toBe(0);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("%s stops Maven too, and leaves no archive", async (signal, expected) => {
  const root = folder({ "pom.xml": pom(custom("compile")), mvnw: "echo $$ > new; mv new pid; exec sleep 100" });
  const child = spawn(process.execPath, [BIN, "-o", "package"], {
    cwd: root,
    env: { ...process.env, ...isolatedEnv(root), ...jre() },
  });
  await vi.waitUntil(() => existsSync(join(root, "pid")), 60_000);
  child.kill(signal);
  expect([(await once(child, "exit"))[0], archivesIn(root)]).toEqual([expected, []]);
  expect(() => process.kill(Number(readFileSync(join(root, "pid"), "utf8")), 0)).toThrow("ESRCH");
});
