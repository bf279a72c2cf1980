import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { PomFiles } from "../../src/maven/model/pom-files.ts";
import { folder, settle, type Tree, writeTree } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { dependencies, type Flags, loadAt, managed } from "./session.ts";

afterEach(() => vi.restoreAllMocks());

const on = (id: string, more = "") => dependency(`g:${id}`, more);
const lib = (id: string, body = "") => library(`g:${id}`, {}, body);
const parentOf = (version: string) =>
  `<parent><groupId>g</groupId><artifactId>parent</artifactId><version>${version}</version></parent>`;
const parent = (version: string, x: string) =>
  lib(`parent:${version}`, `<packaging>pom</packaging><properties><x>${x}</x></properties>`);
const bomBody = (y: string) => `<packaging>pom</packaging>${managed(on(`y:${y}`))}`;
const profile = (activation: string, id: string) =>
  `<profile><id>${id}</id><activation>${activation}</activation>${dependencies(on(`${id}:1`))}</profile>`;
const IMPORT = managed(on("bom:1", "<type>pom</type><scope>import</scope>"));
const UNVERSIONED = "<dependency><groupId>g</groupId><artifactId>y</artifactId></dependency>";
const MOVED = "<distributionManagement><relocation><artifactId>z</artifactId></relocation></distributionManagement>";

/** A project that has been resolved once, and a way to resolve it again with the same cache. */
async function resolvedOnce(more: (root: string) => Tree = () => ({})) {
  const root = folder();
  const profiles =
    profile("<property><name>extra</name></property>", "p") +
    profile(`<file><exists>${root}/flag</exists></file>`, "f");
  const own = dependencies(on("x:${x}"), UNVERSIONED, on("old:1"), on("t:1", "<scope>test</scope>"));
  writeTree(root, {
    "pom.xml": pom(dependencies(on("a:1"))),
    ...lib("a:1", `${parentOf("1")}${IMPORT}${own}<profiles>${profiles}</profiles>`),
    ...parent("1", "1"),
    ...lib("bom:1", bomBody("1")),
    ...lib("old:1", MOVED),
    ...Object.assign({}, ...["x:1", "x:2", "y:1", "y:2", "z:1", "p:1", "f:1"].map((id) => lib(id))),
    ...more(root),
  });
  const texts = new Map<string, string>();
  const cache = { read: (key: string) => texts.get(key), write: (key: string, text: string) => texts.set(key, text) };
  const resolve = async (flags: Flags = {}) => {
    await settle(root);
    const spy = vi.spyOn(PomFiles.prototype, "read").mockClear();
    const { session } = await loadAt(root, { cache, ...flags });
    const project = session.projects.find(({ artifactId }) => artifactId === "app");
    const files = await session.dependencies(project, "test");
    session.remember();
    const read = spy.mock.calls.map(([file]) => basename(file, ".pom")).filter((name) => name !== "pom.xml");
    return { path: files.map(({ file }) => basename(file, ".jar")).join(" "), read: [...new Set(read)] };
  };
  return { root, resolve, first: await resolve() };
}

test("a second run reads no library's POM", async () => {
  const { first, resolve } = await resolvedOnce();
  expect(first).toEqual({ path: "a-1 x-1 y-1 z-1", read: expect.arrayContaining(["a-1", "parent-1", "bom-1"]) });
  expect(await resolve()).toEqual({ path: first.path, read: [] });
});

test("a new dependency is added to what is known", async () => {
  const { root, resolve } = await resolvedOnce();
  writeTree(root, { "pom.xml": pom(dependencies(on("a:1"), on("x:2"))) });
  expect(await resolve()).toEqual({ path: "a-1 y-1 z-1 x-2", read: ["x-2"] });
  expect((await resolve()).read).toEqual([]);
  writeTree(root, parent("1", "2"));
  expect((await resolve()).read).toContain("a-1");
});

test.each<[string, Tree, Flags, string]>([
  ["a library's POM", lib("x:1", dependencies(on("p:1"))), {}, "a-1 x-1 p-1 y-1 z-1"],
  ["its parent", parent("1", "2"), {}, "a-1 x-2 y-1 z-1"],
  ["a BOM", lib("bom:1", bomBody("2")), {}, "a-1 x-1 y-2 z-1"],
  ["a relocation", lib("old:1"), {}, "a-1 x-1 y-1 old-1"],
  ["a profile's property", {}, { properties: { extra: "on" } }, "a-1 x-1 y-1 z-1 p-1"],
  ["a profile's file", { flag: "" }, {}, "a-1 x-1 y-1 z-1 f-1"],
  [
    "a module that stands in for the BOM",
    {
      "pom.xml": pom(`<packaging>pom</packaging><modules><module>bom</module></modules>${dependencies(on("a:1"))}`),
      "bom/pom.xml": pom(bomBody("2"), "g:bom:1"),
    },
    {},
    "a-1 x-1 y-2 z-1",
  ],
])("a change of %s is seen", async (_, tree, flags, path) => {
  const { root, resolve } = await resolvedOnce();
  writeTree(root, tree);
  expect((await resolve(flags)).path).toBe(path);
});

test("a snapshot is read each time, and so is what inherits from one", async () => {
  const direct = await resolvedOnce(() => ({ ...parent("1", "3-SNAPSHOT"), ...lib("x:3-SNAPSHOT") }));
  expect((await direct.resolve()).read).toEqual(["x-3-SNAPSHOT"]);
  const heir = await resolvedOnce(() => ({ ...parent("2-SNAPSHOT", "1"), ...lib("z:1", parentOf("2-SNAPSHOT")) }));
  expect((await heir.resolve()).read).toContain("parent-2-SNAPSHOT");
});

test("a library's own repository still serves a jar that has gone", async () => {
  const remote = Object.fromEntries(Object.entries(lib("p:1")).map(([path, content]) => [`remote/${path}`, content]));
  const repository = (root: string) =>
    `<repositories><repository><id>own</id><url>${pathToFileURL(join(root, "remote/.repository"))}</url></repository></repositories>`;
  const nowhere = (root: string) =>
    `<repositories><repository><id>central</id><url>${pathToFileURL(join(root, "empty"))}</url></repository></repositories>`;
  const { root, resolve } = await resolvedOnce((place) => ({
    ...remote,
    "pom.xml": pom(nowhere(place) + dependencies(on("x:1"))),
    ...lib("x:1", repository(place) + dependencies(on("p:1"))),
  }));
  rmSync(join(root, ".repository/g/p/1/p-1.jar"));
  expect(await resolve({ offline: false })).toEqual({ path: "x-1 p-1", read: ["x-1"] });
});
