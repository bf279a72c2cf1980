import { lstatSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { ArchiveConfig, DependencyPattern } from "../../src/index.ts";
import { folder, texts, writeTree, zip } from "../support/files.ts";
import { dependency, library } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { buildIn, failure, javaClass, MANIFEST, manifestText, names, pack } from "./project.ts";

describe("inputs", () => {
  test("folders, files, globs, generated files and an unopened jar", async () => {
    const kit = zip({ "kit.txt": "kit" });
    const tree = {
      "a/x.txt": "x",
      "a/.git/HEAD": "",
      "a/no.tmp": "",
      "conf/d/y.xml": "y",
      "m/1/out/z.txt": "z",
      "kit.jar": kit,
    };
    const { file, entries } = await pack(tree, {
      inputs: [
        { from: "a", excludes: ["*.tmp"] },
        { from: "conf/**/*.xml", into: "etc" },
        "m/*/out",
        { from: "kit.jar", unpack: false, into: "lib" },
        { from: "a/x.txt", name: "renamed.txt" },
        { name: "made.txt", content: "é" },
        { from: ["gone", "gone/*.jar"], optional: true },
      ],
    });
    expect(names(file)).toEqual([MANIFEST, "etc/d/y.xml", "lib/kit.jar", "made.txt", "renamed.txt", "x.txt", "z.txt"]);
    expect(entries()["lib/kit.jar"]).toEqual(Buffer.from(kit));
  });

  test("mappers, transform and line endings", async () => {
    const { file } = await pack(
      { "a/d/one.txt": "1\n", "a/d/two.txt": "2\n", "a/d/data.txt": "\0\n\0\0\x01", "a/other.md": "" },
      {
        output: "out.zip",
        inputs: [
          {
            from: "a",
            mappers: [
              { type: "flatten" },
              { type: "glob", from: "*.txt", to: "*.cmd" },
              (path) => (path === "two.cmd" ? undefined : `bin/${path}`),
            ],
            transform: (content, path) => (path === "d/one.txt" ? `rem\n${content}` : undefined),
            lineEndings: "crlf",
          },
        ],
      },
    );
    expect(texts(file)).toEqual({ "bin/one.cmd": "rem\r\n1\r\n", "bin/data.cmd": "\0\n\0\0\x01" });
  });

  test("an archive's includes keep its manifest", async () => {
    const { file } = await pack({ "a/x.txt": "", "a/y.md": "" }, { inputs: ["a"], includes: ["*.txt"] });
    expect(names(file)).toEqual([MANIFEST, "x.txt"]);
  });

  test("a rebuild packs none of its own outputs", async () => {
    const root = folder({ "a.txt": "a" });
    const config = {
      archives: [
        { output: ["all.zip", "all/"], inputs: ["."] },
        { output: "later.zip", inputs: ["*.zip"] },
      ],
    };
    await buildIn(root, config);
    await buildIn(root, config);
    expect(names(join(root, "all.zip"))).toEqual(["a.txt"]);
    expect(readdirSync(join(root, "all"))).toEqual(["a.txt"]);
    expect(names(join(root, "later.zip"))).toEqual(["all.zip"]);
  });

  test("a jar of the project's own files keeps its manifest and module descriptor", async () => {
    const tree = { ...javaClass("a/module-info"), [`a/${MANIFEST}`]: manifestText("Old: 1", "Kept: 2") };
    const { file } = await pack(tree, {
      inputs: ["a"],
      manifest: { entries: { Old: null, N: 3 }, sections: { "a/": { Sealed: true } } },
    });
    expect(names(file)).toEqual([MANIFEST, "module-info.class"]);
    expect(texts(file)[MANIFEST]).toBe(manifestText("Kept: 2", "N: 3", "", "Name: a/", "Sealed: true"));
  });
});

describe("assemblies", () => {
  test.runIf(has("tar", "xz", "bzip2"))("tars carry modes, owners, links and the time", async () => {
    const root = folder({ "bin/run": "x", "bin/empty/": "" });
    symlinkSync("run", join(root, "bin/link"));
    const output = ["a.tar", "a.tgz", "a.tar.bz2", "a.tar.xz"];
    const inputs = [{ from: "bin", fileMode: "750", followSymlinks: false }];
    const archive = { output, into: "app", inputs, directoryMode: "711", owner: { uname: "ops", gname: "web" } };
    await buildIn(root, { archives: [archive], timestamp: "2024-01-31T12:00:00Z" });
    for (const name of output) {
      const listing = run("tar", ["tvf", name], { cwd: root, env: { TZ: "UTC" } }).stdout.replace(/ +/g, " ");
      expect(listing).toContain("-rwxr-x--- ops/web 1 2024-01-31 12:00 app/run\n");
      expect(listing).toContain("drwx--x--x ops/web 0 2024-01-31 12:00 app/empty/\n");
      expect(listing).toContain("app/link -> run\n");
    }
  });

  test("a folder loses what the build no longer writes, and keeps the files of others", async () => {
    const root = folder({ "in/a.txt": "a", "in/b.txt": "b" });
    symlinkSync("a.txt", join(root, "in/link"));
    const config = { archives: [{ output: "dist/app/", inputs: [{ from: "in", fileMode: "600" }] }] };
    await buildIn(root, config);
    rmSync(join(root, "in/b.txt"));
    writeTree(root, { "dist/app/theirs.log": "" });
    await buildIn(root, config);
    expect(readdirSync(join(root, "dist/app"))).toEqual(["a.txt", "link", "theirs.log"]);
    expect(lstatSync(join(root, "dist/app/link")).mode).toBe(0o100600);
  });

  test("a launch script from Windows still starts", async () => {
    const { file } = await pack(
      { "run.sh": "\ufeff#!/bin/sh\r\nexit 0", "a/x": "" },
      { inputs: ["a"], launchScript: "run.sh" },
    );
    expect(readFileSync(file, "latin1")).toMatch(/^#!\/bin\/sh\nexit 0\nPK/);
    expect(statSync(file).mode & 0o100).toBe(0o100);
  });
});

describe("coordinates", () => {
  const needs = (...items: string[]) => `<dependencies>${items.join("")}</dependencies>`;
  const repository = {
    ...library(
      "org.a:top:1",
      {},
      needs(dependency("org.b:middle:1"), dependency("org.b:junit:1", "<scope>test</scope>")),
    ),
    ...library("org.b:middle:1", {}, needs(dependency("org.c:leaf:1"))),
    ...library("org.c:leaf:1"),
    ...library("org.c:leaf:2"),
    ...library("org.d:leaf:1"),
    ...library(
      "org.a:bom:1",
      {},
      `<packaging>pom</packaging><dependencyManagement>${needs(dependency("org.a:top:1"), dependency("org.c:leaf:2"))}</dependencyManagement>`,
    ),
    "local-1.jar": zip({}),
  };
  const packed = async (archive: Partial<ArchiveConfig>) =>
    names((await pack(repository, { output: "out.zip", ...archive })).file)
      .join(" ")
      .replace(/lib\/|\.jar/g, "");

  test.each<[Partial<ArchiveConfig>, string]>([
    [{ dependencies: ["org.a:top:1"] }, "leaf-1 middle-1 top-1"],
    [{ dependencies: ["org.a:top:1", { from: "org.c:leaf:2", into: "x" }] }, "middle-1 top-1 x/leaf-2"],
    [{ dependencies: [{ from: "org.a:top:1", exclusions: ["org.b:*"] }] }, "top-1"],
    [{ dependencies: [{ from: "org.a:top:1", transitive: false }] }, "top-1"],
    [{ inputs: ["org.a:top:1"] }, "top-1"],
    [{ dependencies: ["org.c:leaf:1", "org.d:leaf:1"] }, "leaf-1 org.d-leaf-1"],
  ])("%j", async (archive, expected) => expect(await packed(archive)).toBe(expected));

  test.each<[DependencyPattern, string]>([
    ["org.b", "middle-1"],
    ["org.*:leaf:1", "leaf-1"],
    ["local-*.jar", "local-1"],
    [/:(top|leaf):/g, "leaf-1 top-1"],
    [({ direct }) => direct, "local-1 top-1"],
  ])("the filter %s", async (pattern, expected) => {
    expect(await packed({ dependencies: ["org.a:top:1", "*.jar"], dependencyFilter: { includes: [pattern] } })).toBe(
      expected,
    );
  });

  test("a BOM gives versions, and settings.xml the repository", async () => {
    const root = folder(repository);
    writeTree(root, { "s.xml": `<settings><localRepository>${root}/.repository</localRepository></settings>` });
    const maven = { boms: ["org.a:bom:1"], settings: "s.xml", localRepository: undefined };
    await buildIn(root, { maven, archives: [{ output: "out.zip", dependencies: ["org.a:top"] }] });
    expect(names(join(root, "out.zip"))).toEqual(["lib/leaf-2.jar", "lib/middle-1.jar", "lib/top-1.jar"]);
  });

  test("a repository of the configuration supplies what the local one lacks", async () => {
    const root = folder(repository);
    // Under this id it takes Maven Central's place, so nothing leaves the machine.
    const maven = { repositories: { central: `file://${root}/.repository` }, localRepository: "fresh", offline: false };
    await buildIn(root, { maven, archives: [{ output: "out.zip", dependencies: ["org.c:leaf:1"] }] });
    expect(names(join(root, "out.zip"))).toEqual(["lib/leaf-1.jar"]);
  });

  test("a missing artifact is named", async () => {
    const { code, message } = await failure(pack(repository, { dependencies: ["org.a:gone:1"] }));
    expect([code, message]).toEqual(["dependency-missing", expect.stringContaining("org.a:gone")]);
  });
});
