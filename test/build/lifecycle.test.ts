import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { aggregator, archivesIn, execution, executions, FILTERED, modulePom, plugin, plugins } from "./reactor-tree.ts";

const steps = (output: string) => [...output.matchAll(/^app: maven-\w+-plugin:(.*)$/gm)].map((match) => match[1]);
const content = (jar: string) => Object.keys(texts(jar)).filter((name) => !name.startsWith("META-INF/"));

function copy(id: string, phase: string, from: string, to = "target/classes") {
  const resources = `<resources><resource><directory>${from}</directory></resource></resources>`;
  return execution(id, phase, "copy-resources", `<outputDirectory>${to}</outputDirectory>${resources}`);
}

test("runs goals by phase, the packaging's own first, and each phase once", () => {
  const source = plugin("source", executions(execution("sources", "", "jar-no-fork")));
  const jar = plugin("jar", executions(execution("default-jar", "package", "jar")));
  const resources = plugin("resources", executions(copy("early", "validate", "x"), copy("off", "none", "x")));
  const { output } = jarsmith(folder({ "pom.xml": pom(plugins(source, resources, jar)) }), [
    "clean",
    "compile",
    "package",
    "-X",
  ]);
  expect(steps(output)).toEqual([
    "clean (default-clean)",
    "copy-resources (early)",
    "resources (default-resources)",
    "compile (default-compile)",
    "jar (default-jar)",
    "jar-no-fork (sources)",
  ]);
  expect(output).toContain("Skipped: surefire\n");
});

test("PLUGIN:GOAL takes default-cli or a named execution, and leaves other steps' files alone", () => {
  const named = (id: string) => execution(id, "none", "jar", `<classifier>${id}</classifier>`);
  const body = plugins(plugin("jar", executions(named("default-cli"), named("other"))));
  const root = folder({ "pom.xml": pom(body), "src/main/resources/a.txt": "a" });
  jarsmith(root, ["compile"]);
  jarsmith(root, ["jar:jar", "org.apache.maven.plugins:maven-jar-plugin:3.4.2:jar@other"]);
  expect(archivesIn(root)).toEqual(["target/app-1.0-default-cli.jar", "target/app-1.0-other.jar"]);
  expect(content(join(root, "target/app-1.0-other.jar"))).toEqual(["a.txt"]);
  expect(jarsmith(root, ["jar:jar@missing"]).output).toContain('has no execution "missing"');
});

test("what an execution wrote goes when the execution does", () => {
  const body = plugins(plugin("resources", executions(copy("extra", "validate", "extra"))));
  const root = folder({ "pom.xml": pom(body), "extra/x.txt": "", "src/main/resources/a.txt": "" });
  jarsmith(root);
  expect(content(join(root, "target/app-1.0.jar")).sort()).toEqual(["a.txt", "x.txt"]);
  writeFileSync(join(root, "pom.xml"), pom());
  jarsmith(root);
  expect(content(join(root, "target/app-1.0.jar"))).toEqual(["a.txt"]);
});

test("builds test resources only when they are needed, and keeps them when they are not", () => {
  const testJar = plugins(plugin("jar", executions(execution("tests", "", "test-jar"))));
  const body = `<profiles><profile><id>tests</id>${testJar}</profile></profiles>`;
  const root = folder({ "pom.xml": pom(body), "src/test/resources/t.txt": "" });
  const isBuilt = (...args: string[]) =>
    jarsmith(root, args).status === 0 && existsSync(join(root, "target/test-classes/t.txt"));
  expect([isBuilt("package"), isBuilt("package", "-Ptests"), isBuilt("package")]).toEqual([false, true, true]);
  expect(content(join(root, "target/app-1.0-tests.jar"))).toEqual(["t.txt"]);
});

test("refuses an unknown setting by its line before anything is built or cleaned", () => {
  const jar = plugins(plugin("jar", "<configuration>\n<clasifier>x</clasifier>\n</configuration>"));
  const root = folder({
    "pom.xml": aggregator(["a", "b"]),
    "a/pom.xml": modulePom("a"),
    "a/target/old.jar": "",
    "b/pom.xml": modulePom("b", ["a"], jar),
  });
  const { status, output } = jarsmith(root, ["clean", "package"]);
  expect(output).toBe(
    "error: b/pom.xml:5: jarsmith does not know the setting <clasifier> of maven-jar-plugin:jar [setting-unknown]\n" +
      "  5 | <clasifier>...</clasifier>\n  That needs Maven, which --no-maven rules out.\n  Did you mean <classifier>?\n",
  );
  expect([status, archivesIn(root)]).toEqual([1, ["a/target/old.jar"]]);
});

test("goes on past a setting that the real plugin lacks too, but not past one that it has", () => {
  const parameters = "<parameters><parameter><name>novelty</name></parameter></parameters>";
  const descriptor = `<plugin><mojos><mojo><goal>jar</goal>${parameters}</mojo></mojos></plugin>`;
  const build = (setting: string) => {
    const jar = plugins(
      plugin("jar", `<version>3.9</version><configuration><${setting}>x</${setting}></configuration>`),
    );
    const real = library("org.apache.maven.plugins:maven-jar-plugin:3.9", { "META-INF/maven/plugin.xml": descriptor });
    return jarsmith(folder({ "pom.xml": pom(jar), ...real }));
  };
  expect(build("obsolete")).toMatchObject({ status: 0, output: expect.stringContaining("has no setting <obsolete>") });
  expect(build("novelty")).toMatchObject({
    status: 1,
    output: expect.stringContaining("not know the setting <novelty>"),
  });
});

test("--strict keeps the earlier archive, and installs nothing", () => {
  const root = folder({ "pom.xml": pom(`<build>${FILTERED}</build>`), "src/main/resources/a.txt": "${key}" });
  jarsmith(root, ["package", "--strict", "-Dkey=first"]);
  const { status, output } = jarsmith(root, ["install", "--strict"]);
  expect(output).toContain("--strict stops app");
  expect([status, existsSync(join(root, ".repository/example"))]).toEqual([1, false]);
  expect(archivesIn(root)).toEqual(["target/app-1.0.jar"]);
  expect(texts(join(root, "target/app-1.0.jar"))["a.txt"]).toBe("first");
});

test("--no-compile packs the classes as they stand", () => {
  const root = folder({
    "pom.xml": pom(plugins(plugin("resources", executions(copy("extra", "validate", "src/main/resources"))))),
    "src/main/java/Broken.java": "not Java",
    "src/main/resources/a.txt": "source",
    "target/classes/a.txt": "built elsewhere",
  });
  expect(jarsmith(root, ["package", "--no-compile"]).status).toBe(0);
  expect(texts(join(root, "target/app-1.0.jar"))["a.txt"]).toBe("built elsewhere");
});

test("the POM's timestamp, in either form, beats SOURCE_DATE_EPOCH", () => {
  const root = folder({ "pom.xml": pom(), "src/main/resources/a.txt": "" });
  const build = (epoch: string, ...args: string[]) => {
    expect(jarsmith(root, ["package", ...args], { SOURCE_DATE_EPOCH: epoch }).status).toBe(0);
    return readFileSync(join(root, "target/app-1.0.jar")).toString("hex");
  };
  const expected = build("1700000000");
  expect(build("1600000000")).not.toBe(expected);
  expect(build("1600000000", "-Dproject.build.outputTimestamp=2023-11-14T23:13:20+01:00")).toBe(expected);
  expect(build("", "-Dproject.build.outputTimestamp=1700000000")).toBe(expected);
  expect(jarsmith(root, ["package"], { SOURCE_DATE_EPOCH: "noon" }).output).toContain("[time-invalid]");
});

test("-fae builds what does not need the failed module", () => {
  const missing = pom(`<dependencies>${dependency("example:absent:1")}</dependencies>`, "example:bad:1.0");
  const root = folder({
    "pom.xml": aggregator(["bad", "child", "free"]),
    "bad/pom.xml": missing,
    "child/pom.xml": modulePom("child", ["bad"]),
    "free/pom.xml": modulePom("free"),
  });
  expect([jarsmith(root, ["package", "-T1"]).status, archivesIn(root)]).toEqual([1, []]);
  expect([jarsmith(root, ["package", "-T1", "-fae"]).status, archivesIn(root)]).toEqual([
    1,
    ["free/target/free-1.0.jar"],
  ]);
});

test("a module that reads a sibling's folder without depending on it still comes after it", () => {
  const gather = plugins(plugin("resources", executions(copy("gather", "validate", "../b/target", "gathered"))));
  const root = folder({
    "pom.xml": aggregator(["a", "b", "dist"]),
    "a/pom.xml": modulePom("a"),
    "b/pom.xml": modulePom("b", ["a"]),
    "dist/pom.xml": modulePom("dist", [], `<packaging>pom</packaging>${gather}`),
  });
  jarsmith(root, ["package", "-T4"]);
  expect(statSync(join(root, "dist/gathered/b-1.0.jar")).size).toBe(statSync(join(root, "b/target/b-1.0.jar")).size);
});
