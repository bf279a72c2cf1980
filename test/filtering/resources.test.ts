import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jarsmith } from "../support/project.ts";
import { execution, FILTERED, failure, packaged, plugin, project, RESOURCES, resource, tags } from "./project.ts";

const properties = { a: "1" };

test("selects by includes, excludes and the default excludes, and filters by extension", () => {
  const names = ["a.txt", "b.txt", "sub/c.PNG", "d.tpl", "e.xml", "a.txt~", ".svn/f.txt"];
  const selection = tags({ excludes: tags({ exclude: "b.*" }) + tags({ exclude: "*.xml" }), targetPath: "in/side/" });
  const root = project(Object.fromEntries(names.map((name) => [`r/${name}`, "${a}"])), {
    properties,
    resources: resource("r", FILTERED + selection) + resource("r", tags({ includes: tags({ include: "*.xml" }) })),
    plugins: plugin(RESOURCES, "", tags({ nonFilteredFileExtensions: tags({ item: "tpl" }) })),
  });
  expect(packaged(root).files).toEqual({
    "in/side/a.txt": "1",
    "in/side/sub/c.PNG": "${a}",
    "in/side/d.tpl": "${a}",
    "e.xml": "${a}",
  });
});

test.each([
  ["3.3.1", "", { "all.txt": "two", "all.png": "one", "plain.txt": "one", "later.txt": "one" }],
  ["3.3.1", "<overwrite>true</overwrite>", { "all.txt": "3", "all.png": "3", "plain.txt": "3", "later.txt": "4" }],
  ["3.5.0", "", { "all.txt": "3", "all.png": "3", "plain.txt": "3", "later.txt": "4" }],
  ["3.5.1", "", { "all.txt": "one", "all.png": "one", "plain.txt": "one", "later.txt": "one" }],
])("version %s %s picks Maven's winner of a path, in a rebuild too", (version, configuration, winners) => {
  const files = {
    ...{ "1/all.txt": "one", "1/all.png": "one", "1/plain.txt": "one", "1/later.txt": "one" },
    ...{ "2/all.txt": "two", "2/all.png": "two" },
    ...{ "3/all.txt": "3", "3/all.png": "3", "3/plain.txt": "3", "4/later.txt": "4" },
  };
  const copy = tags({ outputDirectory: "target/classes", resources: resource("4") });
  const later = execution("copy-resources", copy, { phase: "prepare-package" });
  const root = project(files, {
    resources: resource("1") + resource("2", FILTERED) + resource("3"),
    plugins: plugin(`${RESOURCES}:${version}`, later, configuration),
  });
  expect(packaged(root).files).toEqual(winners);
  expect(packaged(root).files).toEqual(winners);
});

test.each([
  ["3.3.1", [".gitignore"]],
  ["3.4.0", []],
])("version %s copies %j", (version, copied) => {
  const plugins = plugin(`${RESOURCES}:${version}`) + plugin("org.apache.maven.plugins:maven-jar-plugin:3.3.0");
  expect(Object.keys(packaged(project({ "r/.gitignore": "" }, { plugins })).files)).toEqual(copied);
});

test("a targetPath may leave the output folder, and empty folders come on request", () => {
  const root = project(
    { "r/x.txt": "${a}", "r/empty/": "" },
    {
      properties,
      resources: resource("r", FILTERED + tags({ targetPath: "../conf" })),
      plugins: plugin(RESOURCES, "", tags({ includeEmptyDirs: true })),
    },
  );
  expect(packaged(root).files).toEqual({});
  expect(readFileSync(join(root, "target/conf/x.txt"), "utf8")).toBe("1");
  expect(existsSync(join(root, "target/conf/empty"))).toBe(true);
});

test("filters file names, but not out of the output folder", () => {
  const plugins = plugin(RESOURCES, "", tags({ fileNameFiltering: true }));
  const root = project({ "r/${to}/x-@a@.txt": "${a}" }, { properties, plugins, resources: resource("r") });
  expect(packaged(root, ["-Dto=a/b"]).files).toEqual({ "a/b/x-1.txt": "${a}" });
  expect(packaged(root, ["-Dto="]).files).toEqual({ "x-1.txt": "${a}" });
  for (const to of ["../..", "a/../..", "..\\.."]) {
    expect(failure(root, ["package", `-Dto=${to}`])).toContain("no file inside the output folder");
  }
  expect(existsSync(join(root, "x-1.txt"))).toBe(false);
});

test("copy-resources adds its own filter files, or uses only those", () => {
  const copy = (id: string, more = "") => {
    const settings = { outputDirectory: `target/classes/${id}`, resources: resource("t", FILTERED) };
    const configuration = tags({ ...settings, filters: tags({ filter: "own" }) }) + more;
    return execution("copy-resources", configuration, { id, phase: "validate" });
  };
  const plugins = plugin(RESOURCES, copy("both") + copy("own", tags({ useBuildFilters: false })));
  const root = project({ "t/x": "${p} ${q}", own: "p=own" }, { filters: { build: "p=build\nq=build" }, plugins });
  expect(packaged(root).files).toEqual({ "both/x": "own build", "own/x": "own ${q}" });
});

test("test resources go to the test classes, unless tests are skipped", () => {
  const root = project({ "src/test/resources/t.txt": "t" });
  const copied = (args: string[]) => {
    expect(jarsmith(root, ["resources:testResources", ...args]).status).toBe(0);
    return existsSync(join(root, "target/test-classes/t.txt"));
  };
  expect(copied(["-Dmaven.test.skip"])).toBe(false);
  expect(copied([])).toBe(true);
});

test("a misspelt setting of a resource is refused", () => {
  const copy = tags({ outputDirectory: "target/x", resources: resource("r", tags({ filterng: true })) });
  const plugins = plugin(RESOURCES, execution("copy-resources", copy, { phase: "validate" }));
  expect(failure(project({}, { plugins }))).toContain("Did you mean <filtering>?");
});
