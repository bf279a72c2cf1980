// What else may happen to a build folder or the cache between two builds.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { execution, executions, FILTERED, plugin, plugins } from "../build/reactor-tree.ts";
import { start } from "../robustness/builds.ts";
import { classFile } from "../support/class-file.ts";
import { folder, settle, texts, writeTree } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { has } from "../support/tools.ts";
import { aggregate, javaClass, module, reactor } from "./project.ts";

function build(root: string, ...flags: string[]) {
  const { status, output } = jarsmith(root, ["package", ...flags]);
  expect(status, output).toBe(0);
  return output;
}

const filesOf = (root: string, archive = "target/app-1.0.jar") =>
  Object.keys(texts(join(root, archive))).filter((name) => !name.startsWith("META-INF/"));

test("a file that another tool left among the classes is packed, and named in every build", async () => {
  const root = folder({ "pom.xml": pom(), "src/main/resources/a.txt": "", "target/classes/dev-only.txt": "" });
  await settle(root);
  for (const _ of [1, 2, 3]) expect(build(root)).toMatch(/\[stray-files\]\n {2}target\/classes\/dev-only\.txt\n/);
  expect(filesOf(root)).toEqual(["a.txt", "dev-only.txt"]);
  expect(build(root, "--no-compile")).not.toContain("stray-files");
});

test("a module's files in another module's classes are no strays", async () => {
  const settings =
    "<outputDirectory>../web/target/classes</outputDirectory><resources><resource><directory>site</directory></resource></resources>";
  const root = folder({
    "pom.xml": aggregate("front", "web"),
    "front/pom.xml": module(
      "front",
      [],
      plugins(plugin("resources", executions(execution("x", "compile", "copy-resources", settings)))),
    ),
    "front/site/app.js": "",
    "web/pom.xml": module("web", []),
  });
  for (const _ of [1, 2, 3]) {
    await settle(root);
    build(root, "--strict");
  }
  expect(filesOf(root, "web/target/web-1.jar")).toEqual(["app.js"]);
});

test.each(["target", "../elsewhere"])("the record that release 0.1.0 wrote in %s is honoured", (directory) => {
  const root = join(folder({ "app/pom.xml": pom(`<build><directory>${directory}</directory></build>`) }), "app");
  const line =
    '["process-resources/resources:resources@default-resources",[["classes","folder",0,0],["classes/old.txt","file",3,1000000]],"classes"]';
  const confirmation = '["process-resources/resources:resources@default-resources",[],"classes"]';
  writeTree(join(root, directory), {
    ".jarsmith/written-v1.jsonl": `\n${line}\n${confirmation}`,
    "classes/old.txt": "old",
  });
  utimesSync(join(root, directory, "classes/old.txt"), 1000, 1000);
  writeTree(root, { "src/main/resources/new.txt": "" });
  build(root, "--strict");
  expect(filesOf(root, `${directory}/app-1.0.jar`)).toEqual(["new.txt"]);
  expect(readdirSync(join(root, directory, "classes"))).toEqual(["new.txt"]);
});

test("modules that share a build directory keep each other's files", () => {
  const shared = (name: string) =>
    module(name, [], `<build><directory>../out</directory><outputDirectory>../out/${name}</outputDirectory></build>`);
  const root = folder({
    "pom.xml": aggregate("a", "b"),
    "a/pom.xml": shared("a"),
    "a/src/main/resources/a.txt": "",
    "b/pom.xml": shared("b"),
    "b/src/main/resources/b.txt": "",
  });
  build(root);
  build(root, "-pl", "b");
  expect(["a/a.txt", "b/b.txt"].map((path) => existsSync(join(root, "out", path)))).toEqual([true, true]);
});

test("classes outside the build directory lose a deleted resource, but not one that the user has edited", () => {
  const root = folder({
    "pom.xml": pom("<build><outputDirectory>web/classes</outputDirectory></build>"),
    "src/main/resources/gone.txt": "a",
    "src/main/resources/edited.txt": "a",
  });
  build(root);
  rmSync(join(root, "src/main/resources"), { recursive: true });
  writeTree(root, { "web/classes/edited.txt": "b" });
  utimesSync(join(root, "web/classes/edited.txt"), 1000, 1000);
  build(root);
  expect(readdirSync(join(root, "web/classes"))).toEqual(["edited.txt"]);
});

test("resources that are their own output are never taken for stale", () => {
  const root = folder({
    "pom.xml": pom("<build><outputDirectory>src/main/resources</outputDirectory></build>"),
    "src/main/resources/a.txt": "a",
  });
  build(root);
  build(root, "-Dmaven.resources.skip");
  expect(filesOf(root)).toEqual(["a.txt"]);
});

test("the copy of a resource of over 32 MiB is kept while it is equal", () => {
  const content = Buffer.alloc(33 << 20);
  const root = folder({ "pom.xml": pom(), "src/main/resources/large.bin": content });
  const copy = join(root, "target/classes/large.bin");
  jarsmith(root, ["compile"]);
  const { ino } = statSync(copy);
  jarsmith(root, ["compile"]);
  expect(statSync(copy).ino).toBe(ino);
  writeFileSync(join(root, "src/main/resources/large.bin"), content.fill(1, content.length - 1));
  jarsmith(root, ["compile"]);
  expect(readFileSync(copy).at(-1)).toBe(1);
});

test("the webapp folder that another tool refilled loses to the sources, and is brought up to date", async () => {
  const war = plugin("war", "<configuration><failOnMissingWebXml>false</failOnMissingWebXml></configuration>");
  const root = folder({
    "pom.xml": pom(`<packaging>war</packaging><build>${FILTERED}<plugins>${war}</plugins></build>`),
    "src/main/resources/stage.txt": "${stage}",
    "src/main/webapp/host.txt": "prod",
  });
  build(root, "--exploded", "-Dstage=first");
  writeTree(root, { "target/app-1.0/WEB-INF/classes/stage.txt": "dev", "target/app-1.0/host.txt": "dev" });
  await settle(root);
  build(root, "-Dstage=prod");
  expect(texts(join(root, "target/app-1.0.war"))).toMatchObject({
    "WEB-INF/classes/stage.txt": "prod",
    "host.txt": "prod",
  });
  expect(readFileSync(join(root, "target/app-1.0/WEB-INF/classes/stage.txt"), "utf8")).toBe("prod");
});

test("a cache entry that is damaged, though its checksum fits, is made again", async () => {
  const relocation =
    "<relocations><relocation><pattern>kit.</pattern><shadedPattern>inner.</shadedPattern></relocation></relocations>";
  const root = folder({
    "pom.xml": pom(
      `<dependencies>${dependency("example:kit:1")}</dependencies>${plugins(plugin("shade", executions(execution("x", "", "shade", relocation))))}`,
    ),
    ...library("example:kit:1", { "kit/A.class": classFile({ name: "kit/A" }) }),
  });
  await settle(root);
  build(root);
  const expected = readFileSync(join(root, "target/app-1.0.jar"));
  const damages = {
    "resolved-v1": () => Buffer.from('{"example:kit:1":{"contents":7}}'),
    // The first record's position lies before the JSON and the two lengths.
    "relocated-v1": (bytes: Buffer) => {
      bytes.writeDoubleLE(99, bytes.length - 8 - bytes.readUInt32LE(bytes.length - 4) - 48);
      return bytes;
    },
  };
  for (const [name, damage] of Object.entries(damages)) {
    const files = readdirSync(join(root, ".cache", name)).map((entry) => join(root, ".cache", name, entry));
    expect(files).not.toEqual([]);
    for (const file of files) {
      const bytes = damage(readFileSync(file).subarray(0, -4));
      writeFileSync(file, Buffer.concat([bytes, Buffer.from(Uint32Array.of(crc32(bytes)).buffer)]));
    }
  }
  rmSync(join(root, "target"), { recursive: true });
  build(root);
  expect(readFileSync(join(root, "target/app-1.0.jar"))).toEqual(expected);
});

test.runIf(has("/proc/self/stat"))(
  "the temporary file of a killed build that nobody has reaped is removed",
  async () => {
    const root = folder({ "pom.xml": pom() });
    // The shell becomes a program that never waits for its child.
    const parent = spawn("sh", ["-c", "sleep 0.2 & echo $! > new; mv new pid; exec sleep 100"], { cwd: root });
    onTestFinished(() => void parent.kill());
    const pid = await vi.waitUntil(
      () => existsSync(join(root, "pid")) && Number(readFileSync(join(root, "pid"), "utf8")),
      60_000,
    );
    await vi.waitUntil(() => readFileSync(`/proc/${pid}/stat`, "latin1").includes(") Z "), 60_000);
    writeTree(root, { [`target/.jarsmith-${pid}-1-0.tmp`]: "" });
    build(root);
    expect(readdirSync(join(root, "target")).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  },
);

test.runIf(has("/proc/self/stat") && has("javac"))("a forked javac ends when jarsmith is killed", async () => {
  const root = folder({ "pom.xml": module("app", []), "src/main/java/A.java": "class A {}" });
  const script = "#!/bin/sh\necho $$ > new; mv new pid; exec sleep 100\n";
  writeFileSync(join(root, "javac"), script, { mode: 0o755 });
  const { child } = start(root, {
    args: ["package", "-Dmaven.compiler.fork=true", `-Dmaven.compiler.executable=${join(root, "javac")}`],
  });
  await vi.waitUntil(() => existsSync(join(root, "pid")), 60_000);
  const status = `/proc/${Number(readFileSync(join(root, "pid"), "utf8"))}/stat`;
  const isRunning = () => existsSync(status) && !readFileSync(status, "latin1").includes(") Z ");
  expect(isRunning()).toBe(true);
  child.kill("SIGKILL");
  await expect.poll(isRunning, { timeout: 30_000 }).toBe(false);
});

test.runIf(has("javac"))(
  "the compiler keeps a class that this build unpacked, and names a generated source that it did not make",
  async () => {
    const item =
      "<artifactItem><groupId>example</groupId><artifactId>parts</artifactId><version>1</version></artifactItem>";
    const unpack = execution(
      "x",
      "generate-resources",
      "unpack",
      `<artifactItems>${item}</artifactItems><outputDirectory>target/classes</outputDirectory>`,
    );
    const root = folder({
      "pom.xml": module("app", [], plugins(plugin("dependency", executions(unpack)))),
      "src/main/java/lib/Part.java": javaClass("Part", false),
      "src/main/java/lib/Main.java": javaClass("Main", false),
      ...library("example:parts:1", { "lib/Part.class": classFile({ name: "lib/Part" }) }),
    });
    build(root);
    rmSync(join(root, "src/main/java/lib/Part.java"));
    writeTree(root, { "target/generated-sources/annotations/lib/Old.java": javaClass("Old", false) });
    await settle(root);
    expect(build(root)).toMatch(/\[stray-files\]\n {2}target\/generated-sources\/annotations\/lib\/Old\.java\n/);
    expect(filesOf(root, "target/app-1.jar")).toEqual(["lib/Main.class", "lib/Part.class"]);
  },
);

test.runIf(has("javac"))("a generated source outside the build directory stays once the user has edited it", () => {
  const generated =
    "<configuration><generatedSourcesDirectory>src/generated</generatedSourcesDirectory></configuration>";
  const root = folder({
    ...reactor(),
    "pom.xml": aggregate("marks", "lib"),
    "lib/pom.xml": module("lib", ["marks"], plugins(plugin("compiler", generated))),
  });
  writeTree(root, { "lib/src/main/java/lib/Other.java": javaClass("Other", true) });
  build(root);
  writeTree(root, {
    "lib/src/main/java/lib/Base.java": javaClass("Base", false),
    "lib/src/main/java/lib/Other.java": javaClass("Other", false),
    "lib/src/generated/lib/BaseInfo.java": "package lib; class BaseInfo { int byHand; }",
  });
  build(root);
  expect(readdirSync(join(root, "lib/src/generated/lib"))).toEqual(["BaseInfo.java"]);
});
