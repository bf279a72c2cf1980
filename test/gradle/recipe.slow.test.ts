import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { has, run } from "../support/tools.ts";

const CHECKOUT = join(import.meta.dirname, "../..");
const EXAMPLE = join(CHECKOUT, "examples/gradle");
const REPOSITORY = "/usr/share/maven-repo";

test("the manual shows the example's task", () => {
  const [task] = /^task fatJar.*?^}/ms.exec(readFileSync(join(EXAMPLE, "build.gradle"), "utf8")) ?? ["no task"];
  expect(readFileSync(join(CHECKOUT, "docs/gradle.md"), "utf8")).toContain(task);
});

test.runIf(has("gradle", `${REPOSITORY}/org/apache/commons/commons-text`))("Gradle hands over its class path", () => {
  const root = folder();
  const project = join(root, "my project");
  cpSync(EXAMPLE, project, { recursive: true, filter: (file) => !/\/(build|\.gradle)$/.test(file) });
  const script = join(project, "build.gradle");
  writeFileSync(script, readFileSync(script, "utf8").replace("../..", CHECKOUT));
  appendFileSync(
    script,
    `repositories { maven { url 'file:${REPOSITORY}' } }
    dependencies { runtimeOnly 'org.apache.commons:commons-text:debian' }`,
  );
  const gradle = () => {
    const args = ["--offline", "--no-daemon", "--console=plain", "--gradle-user-home", join(root, "home"), "fatJar"];
    const env = { JARSMITH_CACHE_DIR: join(root, "cache"), GRADLE_OPTS: "-XX:TieredStopAtLevel=1" };
    const { status, output } = run("gradle", args, { cwd: project, env });
    expect(status, output).toBe(0);
    return output;
  };

  gradle();
  const jar = join(project, "build/libs/tool-all.jar");
  expect(run("java", ["-jar", jar]).output).toBe('Quoted by "com.example.app.shaded.text.Quotes"\n');
  expect(texts(jar)).toHaveProperty(["org/apache/commons/text/WordUtils.class"]);
  expect(texts(jar)).toHaveProperty(["org/apache/commons/lang3/StringUtils.class"]);
  expect(gradle()).toContain(":fatJar UP-TO-DATE");
});
