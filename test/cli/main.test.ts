import { join } from "node:path";
import { expect, test } from "vitest";
import { archivesIn, FILTERED } from "../build/reactor-tree.ts";
import { folder, texts } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

const APP = { "pom.xml": pom(`<build>${FILTERED}</build>`), "src/main/resources/a.txt": "${a} ${b} ${c}" };

test("--version names the kernel, and --help has examples", () => {
  const root = folder();
  expect(jarsmith(root, ["--version"], { JARSMITH_KERNEL: "portable" }).stdout).toMatch(
    /^jarsmith \d.*\nportable kernel, /,
  );
  const help = jarsmith(root, ["--help"]);
  expect(help.status).toBe(0);
  expect(help.stdout).toContain("  jarsmith package --each-profile dev,qa,prod");
});

test.each([
  [["pakage"], "Did you mean package?"],
  [["package", "--smart-marge"], "Did you mean --smart-merge?"],
  [["package", "--compression", "10"], "from 0 to 9"],
  [["package", "-rf", ":app"], "jarsmith does not support -rf"],
  [["site"], "jarsmith does not run site"],
  [["jar:jra"], "Did you mean jar:jar?"],
  [["package", "spring-boot:repackage"], "does not implement spring-boot:repackage"],
  [["package", "--env", "dev"], "this build has none"],
  [[], "No phase or goal is named"],
])("%j is wrong usage", (args, message) => {
  const root = folder(APP);
  const { status, output } = jarsmith(root, args);
  expect(output).toContain(message);
  expect([status, archivesIn(root)]).toEqual([2, []]);
});

test("the command line beats MAVEN_ARGS, which beats maven.config, and -q prints nothing", () => {
  const root = folder({ ...APP, ".mvn/maven.config": "-Da=config -Db=config -Dc=config" });
  const { status, output } = jarsmith(root, ["-Dc=typed", "package", "-q"], { MAVEN_ARGS: "-Db=env -Dc=env" });
  expect([status, output]).toEqual([0, ""]);
  expect(texts(join(root, "target/app-1.0.jar"))["a.txt"]).toBe("config env typed");
});

test("a file in the place of the build directory gives a message and no stack trace", () => {
  const { status, output } = jarsmith(folder({ ...APP, target: "" }));
  expect(status).toBe(1);
  expect(output).toMatch(/^error: .*target/m);
  expect(output).not.toMatch(/^\s+at |internal-error/m);
});
