import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { dependencies, failure, load } from "./session.ts";

function reactor(modules: Record<string, string[]>) {
  const names = Object.keys(modules);
  const poms = names.map((name) => [
    `${name}/pom.xml`,
    pom(dependencies(...modules[name].map((other) => dependency(`g:${other}:1`))), `g:${name}:1`),
  ]);
  const listed = names.map((name) => `<module>${name}</module>`).join("");
  return {
    "pom.xml": pom(`<packaging>pom</packaging><modules>${listed}</modules>`, "g:root:1"),
    ...Object.fromEntries(poms),
  };
}

const TREE = reactor({ app: ["web"], tool: [], web: ["core"], core: [] });
const names = (projects) => projects.map(({ artifactId }) => artifactId).join(" ");

test.each([
  [{}, "root core web app tool"],
  [{ nonRecursive: true }, "root"],
  [{ file: "web" }, "web"],
  [{ projects: ["app,:tool"] }, "app tool"],
  [{ projects: ["g:web"], alsoMake: true }, "core web"],
  [{ projects: ["./web/"], alsoMakeDependents: true }, "web app"],
  [{ projects: ["!web", "?none", "-tool"] }, "root core app"],
])("%j builds %s", async (flags, expected) => {
  expect(names((await load(TREE, flags)).session.projects)).toBe(expected);
});

test("order holds across a module that is left out", async () => {
  const { session, project } = await load(TREE, { projects: ["app,core"] });
  expect(names(session.upstream(project))).toBe("core");
});

test("a sibling gives its classes and then its jar, never the installed copy", async () => {
  const { session, root } = await load({ ...TREE, ...library("g:core:1") });
  const [, core, web] = session.projects;
  const files = async () => (await session.dependencies(web, "compile")).map(({ file }) => file);
  expect(await files()).toEqual([join(root, "core/target/classes")]);
  core.artifact = { ...core, baseVersion: "1", type: "jar", extension: "jar", classifier: "", file: "core.jar" };
  expect(await files()).toEqual(["core.jar"]);
});

test("a goal run without the compile phase gets a sibling's installed copy", () => {
  const root = folder({ ...reactor({ core: [], web: ["core"] }), ...library("g:core:1", { "installed.txt": "" }) });
  expect(jarsmith(root, ["dependency:copy-dependencies"]).status).toBe(0);
  expect(texts(join(root, "web/target/dependency/core-1.jar"))).toEqual({ "installed.txt": "" });
});

test("suggests -am for a module that -pl left out", async () => {
  const { session, project } = await load(TREE, { projects: ["web"] });
  expect((await failure(session.dependencies(project, "compile"))).fix).toContain("-am");
});

test("names a cycle, and the module nearest to an unknown one", async () => {
  expect((await failure(load(reactor({ a: ["b"], b: ["c"], c: ["a"] })))).message).toContain("a -> b -> c -> a");
  expect((await failure(load(TREE, { projects: ["cor"] }))).fix).toBe("Did you mean :core?");
});
