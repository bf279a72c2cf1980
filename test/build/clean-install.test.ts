import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { FolderLocks } from "../../src/fs/folder-locks.ts";
import { start } from "../robustness/builds.ts";
import { folder, zip } from "../support/files.ts";
import { recordingLog } from "../support/log.ts";
import { jarsmith, pom } from "../support/project.ts";
import { execution, executions, plugin, plugins } from "./reactor-tree.ts";

const listing = (root: string) => readdirSync(root, { recursive: true, encoding: "utf8" }).sort();
const cleanPom = (settings: string) => pom(plugins(plugin("clean", `<configuration>${settings}</configuration>`)));

test("clean follows no link out of the build directory, nor one in its place", () => {
  const outside = folder({ "keep.txt": "" });
  const root = folder({ "pom.xml": cleanPom("<followSymLinks>true</followSymLinks>"), "target/classes/a.txt": "" });
  for (const link of ["target/classes/link", "target"]) {
    symlinkSync(outside, join(root, link));
    expect(jarsmith(root, ["clean"]).status).toBe(0);
    expect([listing(root), listing(outside)]).toEqual([["pom.xml"], ["keep.txt"]]);
  }
});

test("clean does not reach the output folder through a linked build directory", () => {
  const outside = folder({ "classes/keep.txt": "" });
  const root = folder({ "pom.xml": pom() });
  symlinkSync(outside, join(root, "target"));
  jarsmith(root, ["clean"]);
  expect(listing(outside)).toEqual(["classes", "classes/keep.txt"]);
});

test("clean deletes what a file set selects", () => {
  const patterns = "<includes><include>**/*.log</include></includes><excludes><exclude>keep/**</exclude></excludes>";
  const filesets = `<fileset><directory>logs</directory>${patterns}</fileset><fileset><directory>gen</directory></fileset>`;
  const root = folder({
    "pom.xml": cleanPom(`<excludeDefaultDirectories>true</excludeDefaultDirectories><filesets>${filesets}</filesets>`),
    ...Object.fromEntries(
      ["logs/old/a.log", "logs/b.txt", "logs/keep/c.log", "gen/d/e", "target/f"].map((f) => [f, ""]),
    ),
  });
  jarsmith(root, ["clean"]);
  expect(listing(root).join(" ")).toBe("logs logs/b.txt logs/keep logs/keep/c.log logs/old pom.xml target target/f");
});

test.each(["${project.basedir}", "${project.basedir}/..", "src"])("clean refuses the build directory %s", (path) => {
  const root = folder({
    "app/pom.xml": pom(`<build><directory>${path}</directory></build>`),
    "app/src/main/java/A.java": "",
  });
  const before = listing(root);
  const { status, output } = jarsmith(join(root, "app"), ["clean"]);
  expect(output).toContain("[clean-refused]");
  expect([status, listing(root)]).toEqual([1, before]);
});

test("install copies the POM and every artifact, and records them", () => {
  const body = plugins(plugin("source", executions(execution("sources", "verify", "jar-no-fork"))));
  const root = folder({ "pom.xml": pom(body), "src/main/resources/a.txt": "a" });
  expect(jarsmith(root, ["install"]).status).toBe(0);
  const installed = join(root, ".repository/example/app");
  expect(listing(installed).join(" ")).toBe(
    "1.0 1.0/_remote.repositories 1.0/app-1.0-sources.jar 1.0/app-1.0.jar 1.0/app-1.0.pom maven-metadata-local.xml",
  );
  expect(readFileSync(join(installed, "1.0/app-1.0.jar"))).toEqual(readFileSync(join(root, "target/app-1.0.jar")));
  expect(jarsmith(root, ["install:install"]).output).toContain("app has no main artifact to install");
});

test("install-file takes coordinates from flags, or from the POM inside the jar", () => {
  const inner = pom("", "vendor:inner:3");
  const root = folder({ "pom.xml": pom(), "a.jar": zip({ "META-INF/maven/vendor/inner/pom.xml": inner }) });
  jarsmith(root, ["install:install-file", "-Dfile=a.jar"]);
  jarsmith(root, ["install:install-file", "-Dfile=a.jar", "-DgroupId=vendor", "-DartifactId=named", "-Dversion=2"]);
  const read = (path: string) => readFileSync(join(root, ".repository/vendor", path));
  expect(read("inner/3/inner-3.pom").toString()).toBe(inner);
  expect(read("named/2/named-2.pom").toString()).toContain("<artifactId>named</artifactId>");
  expect(read("named/2/named-2.jar")).toEqual(readFileSync(join(root, "a.jar")));
});

test("install waits while another build updates the artifact's list of versions", async () => {
  const root = folder({ "pom.xml": pom(), ".repository/example/app/": "" });
  const artifact = join(root, ".repository/example/app");
  const locks = new FolderLocks();
  await locks.take([artifact], recordingLog(), undefined);
  const build = start(root, { args: ["install"] });
  await vi.waitUntil(() => build.output().includes("Waiting for another build"), 60_000);
  expect(readdirSync(artifact)).toEqual(["1.0"]);
  locks.release();
  expect((await build.ended).status).toBe(0);
  expect(readFileSync(join(artifact, "maven-metadata-local.xml"), "utf8")).toContain("<version>1.0</version>");
});
