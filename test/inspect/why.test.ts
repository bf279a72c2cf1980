import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { classFile } from "../support/class-file.ts";
import { folder, writeTree, zip } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { has } from "../support/tools.ts";
import { command, lines, shadePom } from "./command.ts";

function shaded(more = "") {
  const configuration = `<relocations><relocation><pattern>org.kit</pattern><shadedPattern>app.kit</shadedPattern></relocation></relocations>
    <filters><filter><artifact>x:two</artifact><excludes><exclude>**/*.md</exclude></excludes></filter></filters>
    <transformers><transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
      <resource>all.txt</resource></transformer></transformers>${more}`;
  const tool = { "org/kit/Tool$Part.class": classFile({ name: "org/kit/Tool$Part" }) };
  return folder({
    "pom.xml": shadePom(dependency("x:one:1") + dependency("x:two:1"), configuration),
    ...library("x:one:1", { ...tool, "a.conf": "1", "all.txt": "1", "META-INF/ONE.SF": "" }),
    ...library("x:two:1", { ...tool, "a.conf": "2", "all.txt": "2", "org/kit/notes.md": "" }),
  });
}

function why(root: string, ...args: string[]) {
  return jarsmith(root, ["why", ...args]);
}

function archives(root: string) {
  const names = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    /target.*\.(.ar|tmp)$/.test(name),
  );
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name))]));
}

test.each(["org.kit.Tool.Part", "app.kit.Tool$Part", "org/kit/Tool$Part.class", "/app/kit/Tool$Part.class"])(
  "finds a moved class as %s",
  (name) => {
    const moved = "                there it is org/kit/Tool$Part.class, moved by the relocation org.kit -> app.kit";
    expect(why(shaded(), name)).toMatchObject({
      status: 0,
      output: lines(
        "target/app-1.0.jar",
        "  app/kit/Tool$Part.class",
        "    from      one-1.jar",
        moved,
        "    shadows   two-1.jar",
        "                with the same content",
        moved,
      ),
    });
  },
);

test.each([
  ["a.conf", "", "  a.conf\n    from      one-1.jar\n    shadows   two-1.jar\n +with other content\n$"],
  ["all.txt", "", "    from      the merger .*\n    merges    one-1.jar\n    merges    two-1.jar\n$"],
  ["app/kit/notes.md", "", "notes.md \\(left out\\)\n    excluded  two-1.jar\n +by the pattern \\*\\*/\\*.md\n"],
  ["META-INF/ONE.SF", "", "    dropped   one-1.jar\n +by the merger .*, which takes META-INF/\\*"],
  ["org.kit.Tool$Part", "<minimizeJar>true</minimizeJar>", "\\(left out\\)\n    minimized one-1.jar\n"],
])("names the rule for %s", (path, more, expected) => {
  expect(why(shaded(more), path).output).toMatch(new RegExp(expected));
});

test.each([
  ["a.cnof", "a.conf"],
  ["notes.md", "app/kit/notes.md"],
  ["org.kid.Tool$Part", "org/kit/Tool$Part.class"],
])("for %s it suggests %s", (path, nearest) => {
  expect(why(shaded(), path)).toMatchObject({ status: 1, output: expect.stringContaining(`Did you mean ${nearest}?`) });
});

test("follows a war's resources, overlays and libraries, and changes no archive", () => {
  const root = folder({
    "pom.xml": pom(`<packaging>war</packaging>
      <dependencies>${dependency("x:one:1")}${dependency("x:two:1")}${dependency("x:theme:1", "<type>war</type>")}</dependencies>
      <build><resources><resource><directory>res</directory><filtering>true</filtering><excludes><exclude>*.key</exclude></excludes></resource></resources>
      <plugins><plugin><artifactId>maven-war-plugin</artifactId><version>3.4.0</version>
        <configuration><packagingExcludes>*.psd,WEB-INF/lib/two-*</packagingExcludes></configuration></plugin>
      <plugin><artifactId>maven-clean-plugin</artifactId><executions><execution>
        <phase>initialize</phase><goals><goal>clean</goal></goals></execution></executions></plugin></plugins></build>`),
    "res/app.properties": "",
    "res/secret.key": "",
    "src/main/webapp/index.html": "own",
    "src/main/webapp/logo.psd": "",
    "src/main/webapp/WEB-INF/web.xml": "<web-app/>",
    ...library("x:one:1", { "org/kit/Tool.class": classFile({ name: "org/kit/Tool" }) }),
    ...library("x:two:1"),
    ...library("x:theme:1", { "index.html": "theme" }, "<packaging>war</packaging>", "war"),
  });
  const built = jarsmith(root);
  expect(built.status, built.output).toBe(0);
  const before = archives(root);
  writeTree(root, { "src/main/webapp/index.html": "edited" });
  expect(why(root, "app.properties").output).toBe(
    lines(
      ...["target/classes/", "  app.properties", "    from      res", "                filtered", ""],
      ...["target/app-1.0.war", "  WEB-INF/classes/app.properties", "    from      target/classes"],
      "                there it is app.properties",
    ),
  );
  expect(why(root, "secret.key").output).toMatch(/excluded {2}res\n +by the pattern \*\.key\n/);
  expect(why(root, "logo.psd").output).toMatch(/excluded {2}src\/main\/webapp\n +by the pattern \*\.psd\n/);
  expect(why(root, "WEB-INF/lib/two-1.jar").output).toMatch(/left out.*by the pattern WEB-INF\/lib\/two-\*\n/s);
  expect(why(root, "index.html").output).toContain("    from      src/main/webapp\n    shadows   overlay x:theme");
  expect(why(root, "org.kit.Tool").output).toContain("  WEB-INF/lib/one-1.jar!org/kit/Tool.class\n");
  expect(Object.keys(before)).toEqual(["target/app-1.0.war"]);
  expect(archives(root)).toEqual(before);
});

test.runIf(has("javac"))("compiles against a sibling's jar that it never publishes", () => {
  const root = folder({
    "pom.xml": pom("<packaging>pom</packaging><modules><module>a</module><module>b</module></modules>", "x:top:1"),
    "a/pom.xml": pom("", "x:a:1"),
    "a/src/main/java/A.java": "public class A {}",
    "b/pom.xml": pom(`<dependencies>${dependency("x:a:1")}</dependencies>`, "x:b:1"),
    "b/src/main/java/B.java": "class B extends A {}",
  });
  const result = why(root, "B", "-Dmaven.compiler.source=17", "-Dmaven.compiler.target=17");
  expect(result.output).toBe(lines("b/target/b-1.jar", "  B.class", "    from      b/target/classes"));
  expect(archives(root)).toEqual({});
});

test("asks a configuration, and writes none of its outputs", () => {
  const config = {
    archives: [
      { output: "out/app.jar", inputs: ["one.jar", "two.jar"] },
      { output: "out/site", format: "directory", inputs: ["site"] },
    ],
  };
  const root = folder({
    "jarsmith.config.json": JSON.stringify(config),
    "one.jar": zip({ a: "1" }),
    "two.jar": zip({ a: "2" }),
    "site/a": "",
  });
  expect(command(root, "why", "a").output).toBe(
    lines(
      ...["out/site/", "  a", "    from      site", ""],
      ...["out/app.jar", "  a", "    from      one.jar", "    shadows   two.jar", "                with other content"],
    ),
  );
  expect(readdirSync(join(root, "out"))).toEqual([]);
  expect(command(root, "why", "a", "-pl", "x")).toMatchObject({
    status: 2,
    output: expect.stringContaining("-pl is for Maven"),
  });
});
