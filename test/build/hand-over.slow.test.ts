import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { jarsmith, library, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { execution, executions, plugin, plugins } from "./reactor-tree.ts";

const PLUGIN_API = "/usr/share/maven/lib/maven-plugin-api-3.x.jar";

const MOJO = `import java.nio.file.*;
public class Stamp extends org.apache.maven.plugin.AbstractMojo {
  java.util.Properties properties;
  java.io.File output;
  String name;
  public void execute() {
    properties.setProperty("stamp", "caf\\u00e9 " + name);
    try {
      Files.write(Files.createDirectories(output.toPath()).resolve(name + ".txt"), new byte[0]);
    } catch (java.io.IOException e) {
      throw new RuntimeException(e);
    }
  }
}`;

const PARAMETERS = [
  ["properties", "java.util.Properties", "${project.properties}"],
  ["output", "java.io.File", "${project.build.outputDirectory}"],
  ["name", "java.lang.String", "${stamp.name}"],
];

const DESCRIPTOR = `<plugin><groupId>example</groupId><artifactId>stamp-maven-plugin</artifactId><version>1</version>
<goalPrefix>stamp</goalPrefix><mojos><mojo><goal>stamp</goal><phase>initialize</phase><implementation>Stamp</implementation>
<language>java</language><instantiationStrategy>per-lookup</instantiationStrategy>
<parameters>${PARAMETERS.map(([name, type]) => `<parameter><name>${name}</name><type>${type}</type></parameter>`).join("")}</parameters>
<configuration>${PARAMETERS.map(([name, type, value]) => `<${name} implementation="${type}">${value}</${name}>`).join("")}</configuration>
</mojo></mojos></plugin>`;

test.runIf(has("mvn", "javac", PLUGIN_API))("a property that a plugin sets inside Maven reaches the manifest", () => {
  const sources = folder({ "Stamp.java": MOJO });
  expect(run("javac", ["-cp", PLUGIN_API, "Stamp.java"], { cwd: sources }).output).toBe("");
  const content = {
    "Stamp.class": readFileSync(join(sources, "Stamp.class")),
    "META-INF/maven/plugin.xml": DESCRIPTOR,
  };
  const archive = "<archive><manifestEntries><Stamp>${stamp}</Stamp></manifestEntries></archive>";
  // With the packaging `pom`, Maven needs no plugin but ours.
  const body = plugins(
    plugin("example:stamp-maven-plugin", executions(execution("stamp", "", "stamp"))),
    plugin("jar", `<version>3.4.2</version>${executions(execution("jar", "package", "jar", archive))}`),
  );
  const root = folder({
    "pom.xml": pom(`<packaging>pom</packaging>${body}`),
    "scratch/": "",
    ...library("example:stamp-maven-plugin:1", content),
    // Maven 3.8 adds it to every plugin.
    ...library("org.codehaus.plexus:plexus-utils:1.1"),
  });

  for (const name of ["first", "second"]) {
    const { status, output } = jarsmith(root, ["package", `-Dstamp.name=${name}`], { TMPDIR: join(root, "scratch") });
    expect(status, output).toBe(0);
    const files = texts(join(root, "target/app-1.0.jar"));
    expect(files["META-INF/MANIFEST.MF"]).toContain(`Stamp: café ${name}\r\n`);
    expect(Object.keys(files).filter((path) => path.endsWith(".txt"))).toEqual([`${name}.txt`]);
  }
  expect(readdirSync(join(root, "scratch"))).toEqual([]);
});
