import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { Header } from "tar/header";
import { describe, expect, test } from "vitest";
import { folder, type Tree, writeTree } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { bound, build, failure, filesIn } from "./projects.ts";

const LIBRARIES = {
  ...library(
    "example:web:2",
    { "same.txt": "web", "d/e/w.txt": "" },
    `<dependencies>${dependency("example:util:3")}</dependencies>`,
  ),
  ...library("example:util:3", { "same.txt": "util" }),
  ...library("example.test:mock:4"),
};
const DEPENDENCIES = `<dependencies>${dependency("example:web:2")}${dependency("example.test:mock:4", "<scope>test</scope>")}</dependencies>`;
const OUT = "target/dependency";

function project(goal: string, configuration: string, tree: Tree = {}) {
  const plugins = `<build><plugins>${bound("dependency", goal, configuration)}</plugins></build>`;
  return folder({ ...LIBRARIES, ...tree, "pom.xml": pom(`<packaging>pom</packaging>${DEPENDENCIES}${plugins}`) });
}

const on = (...names: string[]) => names.map((name) => `<${name}>true</${name}>`).join("");
const item = (body: string) =>
  `<artifactItems><artifactItem><groupId>example</groupId><artifactId>web</artifactId>${body}</artifactItem></artifactItems>`;
const mapper = (name: string, body: string) =>
  `<fileMapper implementation="org.codehaus.plexus.components.io.filemappers.${name}FileMapper">${body}</fileMapper>`;

test.each([
  ["copy-dependencies", "", "mock-4.jar util-3.jar web-2.jar"],
  [
    "copy-dependencies",
    `<excludeScope>runtime</excludeScope>${on("copyPom", "stripVersion", "prependGroupId")}`,
    "example.test.mock.jar example.test.mock.pom",
  ],
  [
    "copy-dependencies",
    `<excludeGroupIds>example.t</excludeGroupIds>${on("excludeTransitive", "useSubDirectoryPerScope", "useSubDirectoryPerType", "useSubDirectoryPerArtifact")}`,
    "compile/jars/web-2-jar/web-2.jar",
  ],
  [
    "copy-dependencies",
    `<includeArtifactIds>util</includeArtifactIds>${on("useRepositoryLayout")}`,
    "example/util/3/util-3.jar example/util/maven-metadata-local.xml",
  ],
  ["copy", item("<destFileName>w.jar</destFileName>"), "w.jar"],
  ["copy", "<artifact>example:util:3:pom</artifact>", "util-3.pom"],
  ["unpack", item("<excludes>same*, none</excludes>"), "d/e/w.txt"],
  [
    "unpack",
    item(
      `<fileMappers>${mapper("RegExp", "<pattern>^d/(e)</pattern><replacement>$1$1</replacement>")}${mapper("Suffix", "<suffix>-2</suffix>")}</fileMappers>`,
    ),
    "ee/w-2.txt same-2.txt",
  ],
])("%s %s", (goal, configuration, expected) => {
  const root = project(goal, configuration);
  build(root);
  expect(filesIn(join(root, OUT)).join(" ")).toBe(expected);
});

test("the later of two unpacked copies wins", () => {
  const root = project("unpack-dependencies", "");
  build(root);
  expect(readFileSync(join(root, OUT, "same.txt"), "utf8")).toBe("util");
});

test("build-classpath writes the class path", () => {
  const root = project(
    "build-classpath",
    "<outputFile>target/cp</outputFile><prefix>lib</prefix><includeScope>runtime</includeScope>",
  );
  build(root);
  expect(readFileSync(join(root, "target/cp"), "utf8")).toBe("lib/web-2.jar:lib/util-3.jar");
});

describe.runIf(has("tar", "xz", "bzip2"))("tars", () => {
  test.each(["tar.gz", "tar.bz2", "tar.xz"])("%s is unpacked with its modes and links", (type) => {
    const root = project("unpack", item(`<type>${type}</type>`), { "kit/bin/run": "x" });
    symlinkSync("bin/run", join(root, "kit/start"));
    run("tar", ["caf", `.repository/example/web/2/web-2.${type}`, "--mode=750", "kit"], { cwd: root });
    build(root);
    expect(statSync(join(root, OUT, "kit/bin/run")).mode & 0o777).toBe(0o750);
    expect(readlinkSync(join(root, OUT, "kit/start"))).toBe("bin/run");
  });
});

describe("an entry that would land outside the target is refused", () => {
  /** Names, each with a link's target or else an empty file. */
  type Entries = [string, string?][];
  const packers = {
    zip: (entries: Entries) =>
      zipSync(
        Object.fromEntries(
          entries.map(([name, link]) => [
            name,
            [Buffer.from(link ?? ""), { os: 3, attrs: (link ? 0o120777 : 0o100644) << 16 }],
          ]),
        ),
      ),
    tar: (entries: Entries) => {
      const bytes = Buffer.alloc(512 * (entries.length + 2));
      for (const [index, [path, linkpath]] of entries.entries()) {
        new Header({ path, linkpath, size: 0, mode: 0o644, type: linkpath ? "SymbolicLink" : "File" }).encode(
          bytes,
          512 * index,
        );
      }
      return bytes;
    },
  };
  const ways: Record<string, (outside: string) => Entries> = {
    dots: () => [["../../outside/escaped"]],
    root: (outside) => [[`${outside}/escaped`]],
    link: (outside) => [["door", outside], ["door/escaped"]],
  };

  test.each(Object.keys(packers).flatMap((type) => Object.keys(ways).map((way) => [type, way])))(
    "%s, %s",
    (type, way) => {
      const root = project("unpack", item(`<type>${type}</type>`));
      const outside = join(root, "outside");
      mkdirSync(outside);
      writeTree(root, { [`.repository/example/web/2/web-2.${type}`]: packers[type](ways[way](outside)) });
      expect(failure(root)).toMatch(/escaped|door/);
      expect(readdirSync(outside)).toEqual([]);
    },
  );

  test("by a file mapper", () => {
    const root = project("unpack", item(`<fileMappers>${mapper("Prefix", "<prefix>../../</prefix>")}</fileMappers>`));
    expect(failure(root)).toContain("leads outside the target");
    expect(existsSync(join(root, "same.txt"))).toBe(false);
  });
});

test.each(["tar", "tar.gz", "tar.xz", "tar.snappy"])("a %s that cannot be read is named", (type) => {
  const root = project("unpack", item(`<type>${type}</type>`), {
    [`.repository/example/web/2/web-2.${type}`]: "<html>",
  });
  expect(failure(root)).toContain(`web-2.${type}`);
});

test("copySignatures copies the signatures that there are", () => {
  const signature = { ".repository/example/web/2/web-2.jar.asc": "signed" };
  const root = project("copy-dependencies", on("copySignatures", "stripVersion"), signature);
  build(root);
  expect(filesIn(join(root, OUT))).toEqual(["mock.jar", "util.jar", "web.jar", "web.jar.asc"]);
});

test("an attached class path is installed with a classifier and the project's own type", () => {
  const root = project("build-classpath", `<includeArtifactIds>util</includeArtifactIds>${on("attach")}`);
  build(root, "install");
  for (const file of ["target/classpath", ".repository/example/app/1.0/app-1.0-classpath.pom"]) {
    expect(readFileSync(join(root, file), "utf8")).toBe("${M2_REPO}/example/util/3/util-3.jar");
  }
});

test("the repository layout holds a deployed snapshot under its plain name", () => {
  const version = "5-20240101.101010-3";
  const stem = `.repository/example/snap/5-SNAPSHOT/snap-${version}`;
  const plugins = `<build><plugins>${bound("dependency", "copy-dependencies", on("useRepositoryLayout"))}</plugins></build>`;
  const root = folder({
    "pom.xml": pom(`<dependencies>${dependency(`example:snap:${version}`)}</dependencies>${plugins}`),
    [`${stem}.pom`]: pom("", "example:snap:5-SNAPSHOT"),
    [`${stem}.jar`]: zipSync({}),
  });
  build(root);
  expect(filesIn(join(root, OUT, "example/snap/5-SNAPSHOT"))).toEqual(["snap-5-SNAPSHOT.jar"]);
});
