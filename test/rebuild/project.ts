// A reactor with an annotation processor, a library that uses it, a war and an assembly.
import { execution, executions, FILTERED, plugin, plugins } from "../build/reactor-tree.ts";
import type { Tree } from "../support/files.ts";
import { dependency, pom } from "../support/project.ts";

/** For each marked class it writes a source and a resource, and then waits while a file `pause` exists. */
const PROCESSOR = `package marks;
import java.io.*;
import java.util.Set;
import javax.annotation.processing.*;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.*;
@SupportedAnnotationTypes("marks.Marked")
public class Marker extends AbstractProcessor {
  public SourceVersion getSupportedSourceVersion() { return SourceVersion.latest(); }
  public boolean process(Set<? extends TypeElement> types, RoundEnvironment round) {
    for (Element type : round.getElementsAnnotatedWith(Marked.class)) {
      Filer filer = processingEnv.getFiler();
      try {
        try (Writer out = filer.createSourceFile(type + "Info").openWriter()) {
          out.write("package lib; class " + type.getSimpleName() + "Info {}");
        }
        try (Writer out = filer.createResource(javax.tools.StandardLocation.CLASS_OUTPUT, "", "marks/" + type).openWriter()) {
          out.write("marked");
        }
        while (new File("pause").exists()) Thread.sleep(20);
      } catch (IOException | InterruptedException failure) {
        throw new RuntimeException(failure);
      }
    }
    return true;
  }
}`;

const DESCRIPTOR = `<assembly><id>bin</id><formats><format>zip</format></formats>
  <dependencySets><dependencySet><useProjectArtifact>false</useProjectArtifact></dependencySet></dependencySets></assembly>`;

export function module(name: string, needs: string[], body = "") {
  const dependencies = needs.map((other) =>
    dependency(`example:${other}:1`, other === "web" ? "<type>war</type>" : ""),
  );
  const properties = "<properties><maven.compiler.release>17</maven.compiler.release><stage>dev</stage></properties>";
  return pom(`${properties}<dependencies>${dependencies.join("")}</dependencies>${body}`, `example:${name}:1`);
}

export function aggregate(...names: string[]) {
  const modules = names.map((name) => `<module>${name}</module>`).join("");
  return pom(`<packaging>pom</packaging><modules>${modules}</modules>`, "example:top:1");
}

export const javaClass = (name: string, isMarked: boolean, body = "") =>
  `package lib; ${isMarked ? "@marks.Marked " : ""}public class ${name} { ${body} }`;

export function reactor(): Tree {
  const war = plugin("war", "<configuration><failOnMissingWebXml>false</failOnMissingWebXml></configuration>");
  const assembly = plugin(
    "assembly",
    executions(execution("bin", "package", "single", "<descriptors><descriptor>bin.xml</descriptor></descriptors>")),
  );
  return {
    "pom.xml": aggregate("marks", "lib", "web", "dist"),
    "marks/pom.xml": module(
      "marks",
      [],
      plugins(plugin("compiler", "<configuration><proc>none</proc></configuration>")),
    ),
    "marks/src/main/java/marks/Marker.java": PROCESSOR,
    "marks/src/main/java/marks/Marked.java": "package marks; public @interface Marked {}",
    "marks/src/main/resources/META-INF/services/javax.annotation.processing.Processor": "marks.Marker\n",
    "lib/pom.xml": module("lib", ["marks"], `<build>${FILTERED}</build>`),
    "lib/src/main/java/lib/Base.java": javaClass("Base", true),
    "lib/src/main/resources/stage.txt": "${stage}",
    "web/pom.xml": module(
      "web",
      ["lib"],
      `<packaging>war</packaging><build>${FILTERED}<plugins>${war}</plugins></build>`,
    ),
    "web/src/main/java/web/Page.java": "package web; class Page extends lib.Base {}",
    "web/src/main/resources/stage.txt": "${stage}",
    "web/src/main/webapp/index.html": "index",
    "dist/pom.xml": module("dist", ["web", "lib"], `<packaging>pom</packaging>${plugins(assembly)}`),
    "dist/bin.xml": DESCRIPTOR,
  };
}
