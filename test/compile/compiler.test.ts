import { readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, unzip, writeTree } from "../support/files.ts";
import { dependency, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { build, content, execution, failure, plugin, project } from "./poms.ts";

const A = "src/main/java/a/A.java";
const JAR = "target/app-1.0.jar";
const compiled = (root: string, ...args: string[]) =>
  build(root, ["-X", ...args]).match(/Compiling \d+ source/g)?.length ?? 0;

describe.runIf(has("javac"))("compiler", () => {
  test("a rebuild equals a clean build, and compiles only after a change", () => {
    const root = folder({
      "pom.xml": project(),
      [A]: 'package a; class A { String s = "one"; }',
      "src/main/java/b/B.java": "package b; class B { class Inner {} }",
    });
    expect(compiled(root)).toBe(1);
    expect(compiled(root)).toBe(0);
    expect(content(root)).toEqual(["a/", "a/A.class", "b/", "b/B$Inner.class", "b/B.class"]);

    const { mtime } = statSync(join(root, A));
    writeTree(root, { [A]: 'package a; class A { String s = "two"; }' });
    utimesSync(join(root, A), mtime, mtime);
    expect(compiled(root)).toBe(1);
    expect(unzip(join(root, JAR))["a/A.class"]?.includes("two")).toBe(true);

    rmSync(join(root, "src/main/java/b"), { recursive: true });
    build(root, ["--no-compile"]);
    expect(content(root)).toContain("b/B.class");
    build(root);
    expect(content(root)).toEqual(["a/", "a/A.class"]);

    const jar = readFileSync(join(root, JAR));
    writeTree(root, { "target/classes/a/A.class": "damaged" });
    build(root, [], { TZ: "Asia/Tokyo" });
    expect(readFileSync(join(root, JAR))).toEqual(jar);

    rmSync(join(root, "src"), { recursive: true });
    build(root);
    expect(content(root)).toEqual([]);
  });

  test("an error names its file and line, and leaves nothing wrong behind", () => {
    const broken = "src/main/java/z/Z.java";
    const root = folder({
      "pom.xml": project(),
      [A]: "package a; class A {}",
      [broken]: "package z;\nclass Z { int i = missing; }",
    });
    expect(failure(root)).toMatch(/Z\.java:2[\s\S]*variable missing/);
    rmSync(join(root, "src"), { recursive: true });
    writeTree(root, { "src/main/java/c/C.java": "package c; class C {}" });
    build(root);
    expect(content(root)).toEqual(["c/", "c/C.class"]);
  });

  test("a module is compiled again for its sibling's classes, but not for its resources", () => {
    const library = (value: number) => `package l; public class L { public static final int N = ${value}; }`;
    const root = folder({
      "pom.xml": pom(
        "<packaging>pom</packaging><modules><module>lib</module><module>app</module></modules>",
        "example:root:1",
      ),
      "lib/pom.xml": project("", "", "example:lib:1"),
      "lib/src/main/java/l/L.java": library(1),
      "app/pom.xml": project("", `<dependencies>${dependency("example:lib:1")}</dependencies>`),
      [`app/${A}`]: "package a; class A { int n = l.L.N; }",
    });
    expect(compiled(root)).toBe(2);
    writeTree(root, { "lib/src/main/resources/new.txt": "" });
    expect(compiled(root)).toBe(0);
    writeTree(root, { "lib/src/main/java/l/L.java": library(2) });
    expect(compiled(root)).toBe(2);
  });

  test.each([
    ["in the shared JVM", ""],
    ["forked", "<fork>true</fork><executable>javac</executable>"],
  ])("odd file names stay file names, %s", (_, configuration) => {
    const names = ["-dash", "@at", 'say "hi"', "it's é", "back\\slash #1"];
    const sources = names.map((name, index) => [`src/main/java/${name}.java`, `class C${index} {}`]);
    const root = folder({
      "pom.xml": project(plugin("compiler", "3.13.0", configuration)),
      ...Object.fromEntries(sources),
    });
    build(root, [], { LC_ALL: "C" });
    expect(content(root)).toEqual(names.map((_name, index) => `C${index}.class`));
  });

  test("a modular jar knows its version, packages and main class, and its tests compile", () => {
    const main = "<archive><manifest><mainClass>a.A</mainClass></manifest></archive>";
    const root = folder({
      "pom.xml": project(plugin("jar", "3.4.2", main, execution("tests", "test-jar"))),
      "src/main/java/module-info.java": "module app { requires java.logging; }",
      "src/main/java/b/package-info.java": "package b;",
      [A]: `package a; public class A { public static void main(String[] args) {
        System.out.print(A.class.getModule().getDescriptor().toNameAndVersion() + new java.util.TreeSet<>(A.class.getModule().getPackages())); } }`,
      "src/test/java/a/ATest.java": "package a; class ATest { A a; }",
    });
    build(root, ["-Dproject.build.outputTimestamp=1700000000"]);
    expect(run("java", ["-p", JAR, "-m", "app"], { cwd: root }).output).toBe("app@1.0[a, b]");
    expect(content(root, "target/app-1.0-tests.jar")).toEqual(["META-INF/jpms.args", "a/", "a/ATest.class"]);
  });

  test("another compiler is refused with the way out", () => {
    const root = folder({
      "pom.xml": project(plugin("compiler", "3.13.0", "<compilerId>eclipse</compilerId>")),
      [A]: "",
    });
    expect(failure(root)).toMatch(/eclipse[\s\S]*--no-compile/);
  });
});

test("only a module with sources needs a JDK", () => {
  const root = folder({ "pom.xml": project() });
  const env = { PATH: root, JAVA_HOME: "" };
  build(root, [], env);
  writeTree(root, { [A]: "package a; class A {}" });
  expect(failure(root, [], env)).toMatch(/no JDK was found[\s\S]*JAVA_HOME/);
});
