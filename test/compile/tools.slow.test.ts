import { existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, texts, unzip, writeTree } from "../support/files.ts";
import { dependency, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { build, content, execution, failure, plugin, project } from "./poms.ts";

const A = "src/main/java/a/A.java";

/** Generates a class that is named by the resource name.txt. */
const PROCESSOR = `package p;
import java.util.Set;
import javax.annotation.processing.*;
import javax.lang.model.element.TypeElement;
@SupportedAnnotationTypes("*") @SupportedSourceVersion(javax.lang.model.SourceVersion.RELEASE_11)
public class P extends AbstractProcessor {
  boolean done;
  public boolean process(Set<? extends TypeElement> types, RoundEnvironment round) {
    if (done) return false;
    done = true;
    System.out.println("chatter");
    try {
      Filer filer = processingEnv.getFiler();
      String name = filer.getResource(javax.tools.StandardLocation.CLASS_OUTPUT, "", "name.txt").getCharContent(true).toString();
      if (name.equals("throw")) throw new UnsupportedOperationException("out of ideas");
      try (java.io.Writer out = filer.createSourceFile(name).openWriter()) { out.write("class " + name + " {}"); }
      if (name.equals("Exit")) System.exit(3);
    } catch (java.io.IOException e) { throw new RuntimeException(e); }
    return false;
  }
}`;

describe.runIf(has("javac", "javadoc"))("JDK tools", () => {
  test("what a processor generates follows the resources that it reads, also after it fails", () => {
    const plugins =
      plugin("compiler", "3.13.0", "<annotationProcessors><p>p.P</p></annotationProcessors>") +
      plugin("source", "3.2.1", "", execution("sources", "jar"));
    const name = "app/src/main/resources/name.txt";
    const root = folder({
      "pom.xml": pom(
        "<packaging>pom</packaging><modules><module>tool</module><module>app</module></modules>",
        "example:root:1",
      ),
      "tool/pom.xml": project("", "", "example:tool:1"),
      "tool/src/main/java/p/P.java": PROCESSOR,
      "app/pom.xml": project(plugins, `<dependencies>${dependency("example:tool:1")}</dependencies>`),
      [`app/${A}`]: "package a; class A {}",
      [name]: "First",
    });
    build(root);
    expect(build(root, ["-X"])).not.toContain("Compiling");
    expect(content(root, "app/target/app-1.0-sources.jar")).toEqual(["First.java", "a/", "a/A.java", "name.txt"]);
    writeTree(root, { [name]: "throw" });
    expect(failure(root)).toContain("UnsupportedOperationException: out of ideas");
    writeTree(root, { [name]: "Exit" });
    expect(failure(root)).toContain("exit code 3");
    writeTree(root, { [name]: "Second" });
    build(root);
    expect(content(root, "app/target/app-1.0.jar")).toEqual(["Second.class", "a/", "a/A.class", "name.txt"]);
    expect(content(root, "app/target/app-1.0-sources.jar")).toEqual(["Second.java", "a/", "a/A.java", "name.txt"]);
  });

  test("two executions share the classes folder", () => {
    const base = execution("base", "compile", "<release>8</release><excludes><e>module-info.java</e></excludes>");
    const root = folder({
      "pom.xml": project(plugin("compiler", "3.13.0", "", base)),
      "src/main/java/module-info.java": "module app {}",
      [A]: "package a; class A {}",
    });
    for (let round = 0; round < 2; round++) {
      build(root);
      const classes = unzip(join(root, "target/app-1.0.jar"));
      expect([classes["a/A.class"]?.[7], classes["module-info.class"]?.[7]]).toEqual([52, 55]);
    }
  });

  test("a warning fails the build only with failOnWarning", () => {
    const root = folder({
      "pom.xml": project(plugin("compiler", "3.13.0", "<compilerArgs><a>-Xlint:rawtypes</a></compilerArgs>")),
      [A]: "package a;\nclass A { java.util.List list; }",
    });
    expect(build(root, ["--strict"])).toContain("raw type");
    expect(failure(root, ["-Dmaven.compiler.failOnWarning"])).toMatch(/A\.java:2.*raw type/);
  });

  test("the JDK's own release gives the classes that javac gives for it", () => {
    const release = /javac (\d+)/.exec(run("javac", ["-version"]).output)?.[1] ?? "";
    const root = folder({
      "pom.xml": project(),
      [A]: 'package a; class A { Runnable r = () -> System.out.print("a" + this); }',
    });
    build(root, [`-Dmaven.compiler.release=${release}`]);
    run("javac", ["-g", "--release", release, "-d", "own", A], { cwd: root });
    expect(unzip(join(root, "target/app-1.0.jar"))["a/A.class"]).toEqual(readFileSync(join(root, "own/a/A.class")));
    expect(failure(root, ["-Dencoding=UTF-9"])).toContain("unsupported encoding: UTF-9");
  });

  test("a toolchain supplies the JDK", () => {
    const home = join(realpathSync(run("sh", ["-c", "command -v javac"]).stdout.trim()), "../..");
    const toolchain = (version: string, path: string) =>
      `<toolchain><type>jdk</type><provides><version>${version}</version></provides><configuration><jdkHome>${path}</jdkHome></configuration></toolchain>`;
    const root = folder({
      "pom.xml": project(plugin("compiler", "3.13.0", "<jdkToolchain><version>[11,)</version></jdkToolchain>")),
      ".home/.m2/toolchains.xml": `<toolchains>${toolchain("1.8", "nowhere")}${toolchain("17", home)}</toolchains>`,
      [A]: "package a; class A {}",
    });
    build(root, [], { PATH: root, JAVA_HOME: "" });
    expect(content(root)).toEqual(["a/", "a/A.class"]);
  });

  test("a javadoc jar follows its settings, and has the same bytes every time", () => {
    const settings = `<doctitle>It's "ours"</doctitle><excludePackageNames>*.internal</excludePackageNames>
      <links><link>https://docs.example.invalid/api</link></links>
      <tags><tag><name>note</name><head>Take note:</head></tag></tags>`;
    const root = folder({
      "pom.xml": project(plugin("javadoc", "3.6.3", settings, execution("docs", "jar"))),
      [A]: "package a;\n/** Café.\n@note well */ public class A { private void hidden() {} }",
      "src/main/java/a/internal/B.java": "package a.internal; public class B {}",
      "src/main/javadoc/a/doc-files/figure.txt": "figure",
    });
    const jar = join(root, "target/app-1.0-javadoc.jar");
    expect(build(root)).toContain("no links to other sites");
    const [pages, bytes] = [texts(jar), readFileSync(jar)];
    expect(pages["a/A.html"]).toMatch(/Café[\s\S]*Take note:/);
    expect(pages["a/A.html"]).not.toContain("hidden()");
    expect(pages["a/doc-files/figure.txt"]).toBe("figure");
    expect(Object.keys(pages).filter((name) => /internal|maven/.test(name))).toEqual([]);
    expect(existsSync(join(root, "target/apidocs/a/A.html"))).toBe(true);
    rmSync(join(root, "target"), { recursive: true });
    build(root, [], { TZ: "Asia/Tokyo", LC_ALL: "C" });
    expect(readFileSync(jar).equals(bytes)).toBe(true);
    writeTree(root, { [A]: "package a;\n/** {@link Missing} */ public class A {}" });
    expect(failure(root)).toMatch(/A\.java:2/);
    expect(readFileSync(jar).equals(bytes)).toBe(true);
  });
});
