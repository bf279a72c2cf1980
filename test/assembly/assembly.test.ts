import { createHash } from "node:crypto";
import { chmodSync, existsSync, readFileSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, texts, unzip } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { assemblyPlugin, assemblyProject, bound, build, descriptor, failure, filesIn } from "./projects.ts";

const ZIP = "target/app-1.0-x.zip";
const fileSets = (...sets: string[]) =>
  `<fileSets>${sets.map((set) => `<fileSet>${set}</fileSet>`).join("")}</fileSets>`;
const dependencySets = (...sets: string[]) =>
  `<dependencySets>${sets.map((set) => `<dependencySet>${set}</dependencySet>`).join("")}</dependencySets>`;
const dependencies = (...items: string[]) => `<dependencies>${items.join("")}</dependencies>`;
const names = (archive: string) => Object.keys(texts(archive)).sort();

const LIBRARIES = {
  ...library(
    "example:web:2",
    { "same.txt": "web", "META-INF/services/a.B": "web.B\nshared.B" },
    dependencies(dependency("example:util:3")),
  ),
  ...library("example:util:3", {
    "same.txt": "util",
    "META-INF/services/a.B": "shared.B\r\nutil.B\n",
    "META-INF/UTIL.SF": "",
  }),
  ...library("example.test:mock:4", { "mock.txt": "" }),
};
const DEPENDENCIES = dependencies(
  dependency("example:web:2"),
  dependency("example.test:mock:4", "<scope>test</scope>"),
);

describe.runIf(has("tar", "unzip", "jar", "xz", "bzip2"))("formats", () => {
  test("GNU tar, unzip and jar read modes, links and the owner", () => {
    const xml = descriptor(
      fileSets("<directory>t</directory><outputDirectory>a/b</outputDirectory><directoryMode>750</directoryMode>"),
      "tar tgz tbz2 txz zip jar dir",
    );
    const root = assemblyProject(
      xml,
      { "t/run.sh": "x", "t/empty/": "", "t/junk~": "" },
      "",
      "<overrideUid>1876543210</overrideUid>",
    );
    chmodSync(join(root, "t/run.sh"), 0o755);
    symlinkSync("run.sh", join(root, "t/link"));
    build(root);
    for (const format of ["tar", "tgz", "tbz2", "txz"]) {
      const lines = run("tar", ["tvf", `target/app-1.0-x.${format}`], { cwd: root })
        .output.trim()
        .split("\n");
      expect(lines.map((line) => line.replace(/ +\d+ \S+ \d\d:\d\d/, "")).sort()).toEqual([
        "-rwxr-xr-x 1876543210/0 a/b/run.sh",
        "drwxr-x--- 1876543210/0 a/b/",
        "drwxr-x--- 1876543210/0 a/b/empty/",
        "lrwxrwxrwx 1876543210/0 a/b/link -> run.sh",
      ]);
    }
    const listing = run("unzip", ["-Z", ZIP], { cwd: root }).output;
    for (const entry of ["drwxr-xr-x.* a/", "drwxr-x---.* a/b/", "-rwxr-xr-x.* a/b/run.sh", "l.* a/b/link"]) {
      expect(listing).toMatch(new RegExp(`^${entry}$`, "m"));
    }
    expect(run("jar", ["tf", "target/app-1.0-x.jar"], { cwd: root }).output).toMatch(/^META-INF\/MANIFEST.MF$/m);
    expect(filesIn(join(root, "target/app-1.0-x"))).toEqual(["a/b/link", "a/b/run.sh"]);
  });
});

test("files win over file sets, components come last, and expressions reach names and content", () => {
  const xml = `<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0"><id>\${stage}</id><formats><format>zip</format></formats>
    <componentDescriptors><componentDescriptor>part.xml</componentDescriptor></componentDescriptors>
    ${fileSets("<directory>${project.basedir}/conf</directory><filtered>true</filtered>")}
    <files><file><sources><source>1</source><source>2</source></sources><destName>conf/b</destName></file></files></assembly>`;
  const part = `<component>${fileSets("<directory>more</directory><outputDirectory>/conf/</outputDirectory>")}</component>`;
  const tree = { "part.xml": part, "conf/a": "${stage}", "conf/b": "", "more/a": "", "more/c": "c", 1: "1", 2: "2" };
  const root = assemblyProject(xml, tree);
  build(root, "-Dstage=live");
  expect(texts(join(root, "target/app-1.0-live.zip"))).toEqual({
    "app-1.0/conf/a": "live",
    "app-1.0/conf/b": "12",
    "app-1.0/conf/c": "c",
  });
});

test("line endings change in text of any encoding, and not in binaries", () => {
  const wide = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  const binary = Buffer.from("\0\x01\xff\n\r", "latin1");
  const tree = {
    "t/a": "1\r2\r\n3\n4",
    "t/wide": wide("\u0a0d\n"),
    "t/old": Buffer.of(0xe9, 10),
    "t/bin": binary,
    "t/b.keep": "\n",
  };
  const skip =
    "<nonFilteredFileExtensions><nonFilteredFileExtension>keep</nonFilteredFileExtension></nonFilteredFileExtensions>";
  const root = assemblyProject(
    descriptor(fileSets(`<directory>t</directory><outputDirectory/><lineEnding>dos</lineEnding>${skip}`)),
    tree,
  );
  expect(build(root)).toContain("C4");
  expect(unzip(join(root, ZIP))).toEqual({
    a: Buffer.from("1\r\n2\r\n3\r\n4"),
    wide: wide("\u0a0d\r\n"),
    old: Buffer.of(0xe9, 13, 10),
    bin: binary,
    "b.keep": Buffer.from("\n"),
  });
});

test("dependency sets pick by scope, pattern and depth", () => {
  const set = (folder: string, body: string) => `<outputDirectory>${folder}</outputDirectory>${body}`;
  const only = (pattern: string) => `<includes><include>${pattern}</include></includes>`;
  const sets = dependencySets(
    set("all", ""),
    set(
      "direct",
      "<scope>test</scope><useTransitiveDependencies>false</useTransitiveDependencies><useProjectArtifact>false</useProjectArtifact>",
    ),
    set("tree", `<useTransitiveFiltering>true</useTransitiveFiltering>${only("*:web")}`),
    set(
      "${artifact.groupId}",
      `${only("example:*:*:*:[3,)")}<outputFileNameMapping>\${artifact.build.finalName}.lib</outputFileNameMapping>`,
    ),
  );
  const root = assemblyProject(descriptor(sets), LIBRARIES, DEPENDENCIES);
  build(root);
  expect(names(join(root, ZIP)).join(" ")).toBe(
    "all/app-1.0.jar all/util-3.jar all/web-2.jar direct/mock-4.jar direct/web-2.jar example/util-3.lib tree/util-3.jar tree/web-2.jar",
  );
});

test("jar-with-dependencies keeps the first copy and drops signatures", () => {
  const configuration = `<descriptorRefs><descriptorRef>jar-with-dependencies</descriptorRef></descriptorRefs>
    <archive><manifest><mainClass>a.Main</mainClass></manifest></archive>`;
  const plugins = `<build><plugins>${bound("assembly", "single", configuration)}</plugins></build>`;
  const root = folder({ ...LIBRARIES, "pom.xml": pom(DEPENDENCIES + plugins), "src/main/resources/own": "own" });
  expect(build(root)).toMatch(/C1/);
  const jar = texts(join(root, "target/app-1.0-jar-with-dependencies.jar"));
  expect(jar).toMatchObject({
    own: "own",
    "same.txt": "web",
    "META-INF/MANIFEST.MF": expect.stringContaining("Main-Class: a.Main"),
  });
  expect(Object.keys(jar).filter((name) => /mock|\.SF/.test(name))).toEqual([]);
});

test("handlers join files at the root", () => {
  const handlers = `<containerDescriptorHandlers>
    <containerDescriptorHandler><handlerName>metaInf-services</handlerName></containerDescriptorHandler>
    <containerDescriptorHandler><handlerName>file-aggregator</handlerName>
      <configuration><filePattern>same\\.txt</filePattern><outputPath>all.txt</outputPath></configuration>
    </containerDescriptorHandler></containerDescriptorHandlers>`;
  const set = "<outputDirectory>u</outputDirectory><unpack>true</unpack><useProjectArtifact>false</useProjectArtifact>";
  const root = assemblyProject(descriptor(handlers + dependencySets(set)), LIBRARIES, DEPENDENCIES);
  build(root);
  expect(texts(join(root, ZIP))).toEqual({
    "META-INF/services/a.B": "web.B\nshared.B\nutil.B\n",
    "all.txt": "# Aggregated from:\n# same.txt\n# same.txt\n\n\nweb\nutil",
    "u/META-INF/UTIL.SF": "",
  });
});

test("a module set gathers binaries, their dependencies, and sources", () => {
  const sets = `<moduleSets><moduleSet><useAllReactorProjects>true</useAllReactorProjects>
    <includes><include>example:core</include></includes><sources/>
    <binaries><outputDirectory>\${module.artifactId}-lib</outputDirectory><unpack>false</unpack></binaries></moduleSet></moduleSets>`;
  const root = folder({
    ...LIBRARIES,
    "pom.xml": pom(
      "<packaging>pom</packaging><modules><module>core</module><module>dist</module></modules>",
      "example:all:1.0",
    ),
    "core/pom.xml": pom(DEPENDENCIES, "example:core:1.0"),
    "core/src/notes.txt": "",
    "dist/pom.xml": pom(`<packaging>pom</packaging>${dependencies(dependency("example:core:1.0"))}${assemblyPlugin()}`),
    "dist/a.xml": descriptor(sets),
  });
  build(root);
  expect(names(join(root, "dist", ZIP)).join(" ")).toBe(
    "core-lib/core-1.0.jar core-lib/util-3.jar core-lib/web-2.jar core/notes.txt",
  );
});

test("a repository holds POMs, parents, checksums, metadata and aligned versions", () => {
  const parent = "<parent><groupId>example</groupId><artifactId>base</artifactId><version>1</version></parent>";
  const tree = {
    ...LIBRARIES,
    ...library("example:util:5", {}, parent),
    ...library("example:base:1", {}, "<packaging>pom</packaging>"),
  };
  const xml =
    descriptor(`<repositories><repository><outputDirectory>m2</outputDirectory><includeMetadata>true</includeMetadata>
    <groupVersionAlignments><groupVersionAlignment><id>example</id><version>5</version>
    <excludes><exclude>web</exclude></excludes></groupVersionAlignment></groupVersionAlignments></repository></repositories>`);
  const root = assemblyProject(xml, tree, DEPENDENCIES);
  build(root);
  const entries = unzip(join(root, ZIP));
  expect(
    names(join(root, ZIP))
      .filter((name) => /\.(jar|pom)$/.test(name))
      .map((name) => name.slice("m2/example/".length)),
  ).toEqual(["base/1/base-1.pom", "util/5/util-5.jar", "util/5/util-5.pom", "web/2/web-2.jar", "web/2/web-2.pom"]);
  const jar = "m2/example/web/2/web-2.jar";
  expect(String(entries[`${jar}.sha1`])).toBe(createHash("sha1").update(entries[jar]).digest("hex"));
  expect(String(entries["m2/example/util/maven-metadata.xml"])).toContain("<release>5</release>");
});

test("a descriptorRef comes from the plugin's dependencies, and a descriptor from the POM itself", () => {
  const shared = library("example:shared:1", {
    "assemblies/kit.xml": descriptor(fileSets("<directory>t</directory>")),
  });
  const configuration = `<descriptorRefs><descriptorRef>kit</descriptorRef></descriptorRefs><inlineDescriptors><inlineDescriptor>
    <id>in</id><formats><format>zip</format></formats>${fileSets("<directory>${project.basedir}/t</directory><outputDirectory/>")}
    </inlineDescriptor></inlineDescriptors>`;
  const plugin = bound("assembly", "single", configuration, dependencies(dependency("example:shared:1")));
  const root = folder({ ...shared, "t/a": "", "pom.xml": pom(`<build><plugins>${plugin}</plugins></build>`) });
  build(root);
  expect([names(join(root, ZIP)), names(join(root, "target/app-1.0-in.zip"))]).toEqual([["t/a"], ["app-1.0/a"]]);
});

test("test resources are built for a descriptor that packs them, and a rebuild forgets deleted files", () => {
  const xml = descriptor(
    fileSets("<directory>${project.build.testOutputDirectory}</directory><outputDirectory/>"),
    "dir",
  );
  const root = assemblyProject(xml, { "src/test/resources/a": "", "src/test/resources/b": "" });
  build(root);
  expect(filesIn(join(root, "target/app-1.0-x"))).toEqual(["a", "b"]);
  rmSync(join(root, "src/test/resources/b"));
  build(root);
  expect(filesIn(join(root, "target/app-1.0-x"))).toEqual(["a"]);
});

test("a tar.gz has the same bytes on any number of threads", () => {
  const numbers = Array.from({ length: 600_000 }, (_, index) => index * 7919).join();
  const root = assemblyProject(descriptor(fileSets("<directory>t</directory>"), "tar.gz"), { "t/a": numbers });
  const [one, three] = ["1", "3"].map((threads) => {
    rmSync(join(root, "target"), { recursive: true, force: true });
    build(root, "--threads", threads);
    return readFileSync(join(root, "target/app-1.0-x.tar.gz"));
  });
  expect(one.equals(three)).toBe(true);
});

test.each([
  [descriptor("<fileSet/>"), "a.xml:2", "Did you mean <fileSets>?"],
  [descriptor("<id>y</id>"), "a.xml:2", "<id> occurs twice"],
  [descriptor("", "tar.gzip"), "a.xml:1", 'Unknown assembly format "tar.gzip"'],
  [descriptor(fileSets("<fileMode>rwx</fileMode>")), "a.xml:2", "octal"],
  [descriptor(fileSets("<lineEnding>mac</lineEnding>")), "a.xml:2", '"mac"'],
  [descriptor("<files><file><source>gone</source></file></files>"), "a.xml:2", "gone is not a file"],
  [descriptor(fileSets("<directory>gone</directory>")), "a.xml:1", "would be empty"],
  [
    descriptor(
      dependencySets("<useStrictFiltering>true</useStrictFiltering><excludes><exclude>a:b</exclude></excludes>"),
    ),
    "a.xml:2",
    "a:b",
  ],
])("a bad descriptor names its place: %s", (xml, place, message) => {
  const root = assemblyProject(xml);
  const output = failure(root);
  expect(output).toContain(place);
  expect(output).toContain(message);
  expect(existsSync(join(root, ZIP))).toBe(false);
});

test.runIf(has("tar"))("a reproducible build clears write permission for group and others", () => {
  const xml = descriptor("<files><file><source>a.xml</source><fileMode>0777</fileMode></file></files>", "tar");
  const root = assemblyProject(xml, {}, "", "<outputTimestamp>2020-01-02T03:04:00Z</outputTimestamp>");
  build(root);
  const { output } = run("tar", ["tvf", "target/app-1.0-x.tar", "--utc"], { cwd: root });
  expect(output).toMatch(/^-rwxr-xr-x 0\/0 +\d+ 2020-01-02 03:04 a.xml\n$/);
});

test.runIf(has("tar"))("a jar of the same build is dated by its content, not by the clock", () => {
  const jars = "<directory>target</directory><includes><include>*.jar</include></includes>";
  const xml = descriptor(fileSets(jars, "<directory>target/classes</directory>") + dependencySets(""), "tar");
  const root = assemblyProject(xml, { "src/main/resources/a": "" });
  const time = new Date("2020-01-02T03:04:00Z");
  for (const file of ["pom.xml", "src/main/resources/a"]) utimesSync(join(root, file), time, time);
  build(root);
  const { output } = run("tar", ["tvf", "target/app-1.0-x.tar", "--utc"], { cwd: root });
  expect(output.match(/\S+ \d\d:\d\d/g)).toEqual(Array(4).fill("2020-01-02 03:04"));
});

describe("when no archive is wanted", () => {
  const xml = descriptor("<files><file><source>a.xml</source></file></files>");

  test("a dry run writes none", () => {
    const root = assemblyProject(xml);
    expect(build(root, "-Dassembly.dryRun")).toContain("Dry run");
    expect(existsSync(join(root, ZIP))).toBe(false);
  });

  test("runOnlyAtExecutionRoot writes one for the POM that the build starts with", () => {
    const body = "<packaging>pom</packaging>";
    const part = { "part/pom.xml": pom(body + assemblyPlugin(), "example:part:1"), "part/a.xml": xml };
    const root = assemblyProject(xml, part, `${body}<modules><module>part</module></modules>`);
    const written = () => [ZIP, "part/target/part-1-x.zip"].map((file) => existsSync(join(root, file)));
    build(root, "-Dassembly.runOnlyAtExecutionRoot");
    expect(written()).toEqual([true, false]);
    build(root, "-Dassembly.runOnlyAtExecutionRoot", "-f", "part");
    expect(written()).toEqual([true, true]);
  });
});
