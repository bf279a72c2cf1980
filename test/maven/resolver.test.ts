import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { recordInstall } from "../../src/maven/repositories/local-repository.ts";
import { compareVersions, parseRange } from "../../src/maven/resolution/version.ts";
import { dependency, library, pom } from "../support/project.ts";
import { dependencies, exclusion, failure, load, loadAt, managed } from "./session.ts";

const on = (id: string, more = "") => dependency(`g:${id}`, more);
const scope = (name: string) => `<scope>${name}</scope>`;
const lib = (id: string, ...own: string[]) => library(`g:${id}`, {}, dependencies(...own));
const listing = (name: string, ...versions: string[]) => ({
  [`.repository/g/${name}/maven-metadata-local.xml`]: `<metadata><versioning><versions>${versions.map((text) => `<version>${text}</version>`).join("")}</versions></versioning></metadata>`,
});

async function classPath(body: string, libraries: object[], wanted = "test", flags = {}) {
  const { session, project } = await load(Object.assign({ "pom.xml": pom(body) }, ...libraries), flags);
  return (await session.dependencies(project, wanted))
    .map((item) => `${basename(item.file, ".jar")} ${item.scope}`.replace(" compile", ""))
    .join(", ");
}

test("the nearest wins, then the first, and the order is depth first", async () => {
  const libraries = [
    lib("a:1", on("c:1"), on("x:1")),
    lib("b:1", on("x:2"), on("y:2")),
    lib("c:1", on("y:1"), on("a:2")),
    lib("x:1"),
    lib("y:2"),
  ];
  expect(await classPath(dependencies(on("a:1"), on("b:1")), libraries)).toBe("a-1, c-1, x-1, b-1, y-2");
});

test("scopes combine, and the widest path decides", async () => {
  const body = dependencies(on("t:1", scope("test")), on("p:1", scope("provided")), on("r:1", scope("runtime")));
  const libraries = [
    lib("t:1", on("x:1")),
    lib("p:1", on("y:1")),
    lib("r:1", on("x:2"), on("no:1", scope("provided"))),
    lib("x:1"),
    lib("y:1"),
  ];
  expect(await classPath(body, libraries)).toBe("t-1 test, x-1 runtime, p-1 provided, y-1 provided, r-1 runtime");
  expect(await classPath(body, libraries, "runtime")).toBe("x-1 runtime, r-1 runtime");
});

test("exclusions reach down, optional stops, and only the project's management is transitive", async () => {
  const body = managed(on("x:2", scope("runtime"))) + dependencies(on("a:1", exclusion("*", "gone")));
  const a = library("g:a:1", {}, managed(on("y:2")) + dependencies(on("b:1"), on("no:1", "<optional>true</optional>")));
  expect(await classPath(body, [a, lib("b:1", on("gone:1"), on("x:1"), on("y:1")), lib("x:2"), lib("y:1")])).toBe(
    "a-1, b-1, x-2 runtime, y-1",
  );
});

test("types choose files, and a war keeps its dependencies to itself", async () => {
  const body = dependencies(
    on("w:1", "<type>war</type>"),
    on("a:1", "<type>test-jar</type>"),
    on("a:1"),
    on("s:1", `${scope("system")}<systemPath>\${basedir}/s.jar</systemPath>`),
  );
  const war = library("g:w:1", {}, dependencies(on("no:1")), "war");
  expect(await classPath(body, [war, lib("a:1"), { ".repository/g/a/1/a-1-tests.jar": "", "s.jar": "" }])).toBe(
    "w-1.war, a-1-tests, a-1, s system",
  );
});

test("a deep range overrules a nearer version, and disjoint ranges fail with both paths", async () => {
  const libraries = [lib("a:1", on("x:[1,2)")), lib("x:1.10"), lib("x:2"), listing("x", "1.9", "1.10", "2")];
  expect(await classPath(dependencies(on("x:2"), on("a:1")), libraries)).toBe("a-1, x-1.10");
  expect(await failure(classPath(dependencies(on("x:[2,)"), on("a:1")), libraries))).toMatchObject({
    code: "version-conflict",
    notes: [expect.stringContaining("app:1.0 -> g:x:2"), expect.stringContaining("g:a:1 -> g:x:1.10")],
  });
});

test("a relocated artifact competes with its new name", async () => {
  const moved = library(
    "g:old:2",
    {},
    "<distributionManagement><relocation><artifactId>new</artifactId></relocation></distributionManagement>",
  );
  const libraries = [moved, lib("new:2"), lib("old:1"), lib("a:1", on("old:2"))];
  expect(await classPath(dependencies(on("a:1")), libraries)).toBe("a-1, new-2");
  expect(await classPath(dependencies(on("old:1"), on("a:1")), libraries)).toBe("old-1, a-1");
});

test("-D switches a library's profiles, but neither -P nor -D changes what it declares", async () => {
  const profiles = `<profile><id>named</id>${dependencies(on("no:1"))}</profile>
    <profile><activation><property><name>v</name></property></activation>${dependencies(on("x:${v}"))}</profile>`;
  const a = library("g:a:1", {}, `<properties><v>1</v></properties><profiles>${profiles}</profiles>`);
  expect(
    await classPath(dependencies(on("a:1")), [a, lib("x:1")], "test", { profiles: ["named"], properties: { v: "2" } }),
  ).toBe("a-1, x-1");
});

test("a missing or invalid POM warns, and a missing jar names its path", async () => {
  const tree = {
    "pom.xml": pom(dependencies(on("bare:1"), on("bad:1"))),
    ".repository/g/bare/1/bare-1.jar": "",
    ...lib("bad:1", on("x:")),
  };
  const { session, project, log } = await load(tree);
  expect(await session.dependencies(project, "compile")).toHaveLength(2);
  expect(log.warnings.map(({ code }) => code)).toEqual(["pom-missing", "pom-invalid"]);
  expect(await failure(classPath(dependencies(on("a:1")), [lib("a:1", on("no:2"))]))).toMatchObject({
    message: "The artifact g:no:jar:2 was not found",
    notes: ["Path: example:app:1.0 -> g:a:1 -> g:no:2", expect.stringContaining(".repository")],
    location: { line: 4 },
  });
});

test("coordinates cannot lead out of the repository", async () => {
  expect((await failure(classPath(dependencies(on("a:1")), [lib("a:1", on("x:../../y"))]))).code).toBe(
    "coordinates-invalid",
  );
});

test("an installed snapshot beats an older deployed one", async () => {
  const deployed = {
    ".repository/g/a/1-SNAPSHOT/maven-metadata-r.xml":
      "<metadata><versioning><snapshot><timestamp>20200101.000000</timestamp><buildNumber>3</buildNumber></snapshot><lastUpdated>20200101000000</lastUpdated></versioning></metadata>",
    ".repository/g/a/1-SNAPSHOT/a-1-20200101.000000-3.jar": "",
  };
  const body = `<repositories><repository><id>r</id><url>file:/none</url></repository></repositories>${dependencies(on("a:1-SNAPSHOT"))}`;
  const { root, session, project } = await load({ "pom.xml": pom(body), ...deployed, ...lib("a:1-SNAPSHOT") });
  expect(await session.dependencies(project, "test")).toMatchObject([
    { version: "1-20200101.000000-3", baseVersion: "1-SNAPSHOT" },
  ]);

  const files = ["jar", "pom"].map((extension) => ({
    groupId: "g",
    artifactId: "a",
    version: "1-SNAPSHOT",
    extension,
  }));
  recordInstall(session.localRepository, files, Date.UTC(2021, 0));
  const again = await loadAt(root);
  expect(await again.session.dependencies(again.project, "test")).toMatchObject([{ version: "1-SNAPSHOT" }]);
  expect(readFileSync(join(root, ".repository/g/a/maven-metadata-local.xml"), "utf8")).toContain(
    "<version>1-SNAPSHOT</version>",
  );
});

test("orders versions and reads ranges", () => {
  const order = [
    "1-alpha",
    "1-a2",
    "1-beta",
    "1-M1",
    "1-rc1",
    "1-SNAPSHOT",
    "1",
    "1-sp",
    "1-jre",
    "1.0.1",
    "1.9",
    "1.10",
  ];
  expect(order.toReversed().sort(compareVersions)).toEqual(order);
  expect(compareVersions("1.0.0.Final", "1")).toBe(0);
  expect(order.filter((version) => parseRange("(,1-beta), [1.9]").contains(version))).toEqual([
    "1-alpha",
    "1-a2",
    "1.9",
  ]);
  expect(["[2,1]", "[1", "(1)", "[1,2,3]"].map(parseRange)).toEqual([undefined, undefined, undefined, undefined]);
});
