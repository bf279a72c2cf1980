import { join } from "node:path";
import { expect } from "vitest";
import { folder, type Tree, texts } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";

export function transformer(name: string, settings = "") {
  return `<transformer implementation="org.apache.maven.plugins.shade.resource.${name}">${settings}</transformer>`;
}

export function relocations(rules: Record<string, string>) {
  const blocks = Object.entries(rules).map(
    ([from, to]) => `<relocation><pattern>${from}</pattern><shadedPattern>${to}</shadedPattern></relocation>`,
  );
  return `<relocations>${blocks.join("")}</relocations>`;
}

export function shadePlugin(...configurations: string[]) {
  const executions = configurations.map(
    (configuration, index) =>
      `<execution><id>e${index}</id><goals><goal>shade</goal></goals>\n<configuration>${configuration}</configuration></execution>`,
  );
  return `<plugin><artifactId>maven-shade-plugin</artifactId><executions>${executions.join("")}</executions></plugin>`;
}

/** A project that depends on `example:NAME:1` for each of `libraries`, and shades with each configuration. */
export function shadeProject(libraries: Record<string, Tree>, configuration: string | string[] = "", files: Tree = {}) {
  const ids = Object.keys(libraries).map((name) => dependency(`example:${name}:1`));
  const plugin = shadePlugin(...[configuration].flat());
  return folder({
    "pom.xml": pom(`<dependencies>${ids.join("")}</dependencies><build><plugins>${plugin}</plugins></build>`),
    ...Object.assign({}, ...Object.entries(libraries).map(([name, tree]) => library(`example:${name}:1`, tree))),
    ...files,
  });
}

/** Packages the project, which must succeed, and returns what was printed. */
export function build(root: string, ...flags: string[]) {
  const { status, output } = jarsmith(root, ["package", ...flags]);
  expect(status, output).toBe(0);
  return output;
}

/** The files of a jar in `target`, without the manifest and Maven's descriptor. */
export function contentOf(root: string, name = "app-1.0.jar") {
  const files = Object.entries(texts(join(root, "target", name)));
  return Object.fromEntries(files.filter(([path]) => !/^META-INF\/(MANIFEST\.MF|maven\/example\/)/.test(path)));
}

export function manifestOf(root: string, name = "app-1.0.jar") {
  return texts(join(root, "target", name))["META-INF/MANIFEST.MF"];
}
