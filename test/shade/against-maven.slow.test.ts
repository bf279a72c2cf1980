import { mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, unzip } from "../support/files.ts";
import { dependency, jarsmith, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const REPOSITORY = "/usr/share/maven-repo";
const ASM = "/usr/share/java/asm.jar";
const PLUGINS = ["resources", "compiler", "surefire", "jar", "shade"];
const pluginFolder = (name: string) => `${REPOSITORY}/org/apache/maven/plugins/maven-${name}-plugin`;

const LIBRARIES = ["com.google.guava:guava:debian", "com.fasterxml.jackson.core:jackson-databind:2.x"];
const SHADE = `
<executions><execution><goals><goal>shade</goal></goals></execution></executions>
<configuration>
  <createDependencyReducedPom>false</createDependencyReducedPom>
  <relocations>
    <relocation><pattern>com.google.common.base.Optional</pattern><shadedPattern>app.Maybe</shadedPattern></relocation>
    <relocation><pattern>com.google</pattern><shadedPattern>app.google</shadedPattern>
      <excludes><exclude>com.google.common.collect.Immutable*Map</exclude><exclude>com.google.common.io.*</exclude></excludes>
    </relocation>
    <relocation><pattern>jackson/databind/(ser|deser)/</pattern><shadedPattern>$1/</shadedPattern><rawString>true</rawString></relocation>
    <relocation><pattern>com.fasterxml.</pattern></relocation>
    <relocation><pattern>get</pattern><shadedPattern>got</shadedPattern></relocation>
  </relocations>
</configuration>`;

test.runIf(has("mvn", ASM, ...PLUGINS.map(pluginFolder)))("every relocated class equals Shade's", () => {
  const plugins = PLUGINS.map((name) => {
    const version = readdirSync(pluginFolder(name)).find((entry) => /^\d+\.\d+\.\d+$/.test(entry));
    return `<plugin><artifactId>maven-${name}-plugin</artifactId><version>${version}</version>${name === "shade" ? SHADE : ""}</plugin>`;
  });
  const dependencies = LIBRARIES.map((id) => dependency(id)).join("");
  const root = folder({
    "pom.xml": pom(`<dependencies>${dependencies}</dependencies><build><plugins>${plugins.join("")}</plugins></build>`),
  });
  mkdirSync(join(root, ".repository"));
  for (const group of readdirSync(REPOSITORY)) symlinkSync(join(REPOSITORY, group), join(root, ".repository", group));
  const maven = run("mvn", ["-o", "-B", "-q", "-DskipTests", `-Dmaven.repo.local=${root}/.repository`, "package"], {
    cwd: root,
  });
  expect(maven.status, maven.output).toBe(0);
  renameSync(join(root, "target"), join(root, "maven"));
  const [theirs, ours] = ["maven", "target"].map((name) => join(root, name, "app-1.0.jar")) as [string, string];

  for (const kernel of ["native", "portable"]) {
    const built = jarsmith(root, ["package", "--maven-exact", "--no-cache"], { JARSMITH_KERNEL: kernel });
    expect(built.status, built.output).toBe(0);
    expect(Object.keys(unzip(ours)).sort()).toEqual(Object.keys(unzip(theirs)).sort());
    const lines = run("java", ["-cp", ASM, join(import.meta.dirname, "SameClasses.java"), theirs, ours])
      .output.trim()
      .split("\n");
    expect(lines.slice(0, -1)).toEqual([]);
    expect(Number(lines.at(-1))).toBeGreaterThan(2500);
  }
});
