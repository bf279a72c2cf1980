import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, zip } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { command, shadePom } from "./command.ts";

function read(root: string, name = "report.json") {
  return JSON.parse(readFileSync(join(root, name), "utf8"));
}

const JARS = { "one.jar": zip({ "org/kit/a.txt": "12345", top: "1" }), "two.jar": zip({ top: "22", "b/c": "333" }) };
const MERGE = ["merge", "--output", "app.jar", "one.jar", "two.jar"];

test("describes a merge", () => {
  const root = folder(JARS);
  command(root, ...MERGE, "--relocate", "org.kit=app.kit", "--compression", "0", "--report", "new/report.json");
  const share = (name: string, files: number, size: number) => ({ name, files, size, compressedSize: size });
  const span = (name: string) => ({ name, milliseconds: expect.any(Number) });
  expect(read(root, "new/report.json")).toEqual({
    version: 1,
    succeeded: true,
    archives: [
      {
        file: "app.jar",
        format: "zip",
        size: statSync(join(root, "app.jar")).size,
        inputs: [
          expect.objectContaining({ name: "(merged)", files: 1 }),
          { ...share("one.jar", 2, 6), packages: [share("app/kit", 1, 5), share("", 1, 1)] },
          { ...share("two.jar", 1, 3), packages: [share("b", 1, 3)] },
        ],
        conflicts: [{ path: "top", winner: "one.jar", losers: ["two.jar"] }],
        relocations: [{ from: "org.kit", to: "app.kit", files: 1 }],
      },
    ],
    diagnostics: [
      {
        severity: "warning",
        code: "duplicate-entry",
        message: expect.stringContaining("Inputs differ at 1 path"),
        details: ["top: one.jar wins over two.jar"],
      },
      expect.objectContaining({ severity: "note", code: "main-class-unset" }),
    ],
    time: {
      milliseconds: expect.any(Number),
      phases: [],
      stages: ["select", "filter", "compress", "relocate", "write"].map(span),
    },
  });
});

test("follows an archive that is renamed or left alone, and times the phases", () => {
  const root = folder({ "pom.xml": shadePom(dependency("x:one:1"), ""), ...library("x:one:1", { a: "1" }) });
  for (let build = 0; build < 2; build++) {
    jarsmith(root, ["package", "--report", "report.json"]);
    const { archives, time } = read(root);
    const inputs = Object.fromEntries(
      archives.map(({ file, inputs }) => [file, inputs.map(({ name }) => name).sort()]),
    );
    expect(inputs).toEqual({
      "target/app-1.0.jar": ["app-1.0.jar", "one-1.jar"],
      "target/original-app-1.0.jar": ["pom.xml"],
    });
    expect(time.phases.map(({ name }) => name)).toEqual(expect.arrayContaining(["load", "package"]));
  }
});

test.each(["report.json", "report.html"])("%s covers each profile, and holds no property's value", (name) => {
  const profile = (id: string, value: string) =>
    `<profile><id>${id}</id><properties><password>${value}</password></properties></profile>`;
  const profiles = `<profiles>${profile("qa", "hunter2")}${profile("prod", "hunter2hunter2")}</profiles>`;
  const resources =
    "<build><resources><resource><directory>res</directory><filtering>true</filtering></resource></resources></build>";
  const root = folder({
    "pom.xml": pom("<packaging>pom</packaging><modules><module>a</module><module>b</module></modules>", "x:top:1"),
    "a/pom.xml": pom(profiles + resources, "x:a:1"),
    "a/res/db/a.properties": "${password}${token}${missing}",
    "b/pom.xml": pom(`<dependencies>${dependency("x:a:1")}</dependencies>`, "x:b:1"),
  });
  expect(jarsmith(root, ["package", "--each-profile", "qa,prod", "-Dtoken=hunter3", "--report", name]).status).toBe(0);
  const text = readFileSync(join(root, name), "utf8");
  expect(text).toContain("a/target/a-1-prod.jar");
  expect(text).not.toContain("hunter");
  if (name.endsWith(".html")) return;
  const sizes = read(root).archives.map(({ file, inputs }) => [
    file,
    inputs.flatMap(({ packages }) => packages).find(({ name }) => name === "db")?.size,
    inputs.length,
  ]);
  expect(sizes).toEqual([
    ["a/target/a-1-qa.jar", 24, 2],
    ["b/target/b-1-qa.jar", undefined, 1],
    ["a/target/a-1-prod.jar", 31, 2],
    ["b/target/b-1-prod.jar", undefined, 1],
  ]);
});

test("a tar of a configuration has no compressed sizes", () => {
  const config = { archives: [{ output: "site.tar.gz", inputs: ["site"] }] };
  const root = folder({ "jarsmith.config.json": JSON.stringify(config), "site/a": "123" });
  command(root, "build", "--report", "report.json");
  expect(read(root).archives[0].inputs).toEqual([
    { name: "site", files: 1, size: 3, packages: [{ name: "", files: 1, size: 3 }] },
  ]);
});

test("a failed build replaces the earlier report", () => {
  const root = folder({ ...JARS, "report.json": "{}" });
  expect(command(root, ...MERGE, "--strict", "--report", "report.json").status).toBe(1);
  expect(read(root)).toMatchObject({ succeeded: false, archives: [] });
  expect(read(root).diagnostics[0]).toMatchObject({ severity: "error", code: "strict" });
});

test.each([
  ["folder", 1, "Cannot write the report folder: it is a folder"],
  ["one.jar/report.json", 1, "Cannot write the report one.jar/report.json: not a directory"],
  ["two.jar", 2, "--report would write a report to two.jar"],
])("--report %s fails before the build", (file, status, message) => {
  const root = folder({ ...JARS, "folder/": "" });
  expect(command(root, ...MERGE, "--report", file)).toMatchObject({ status, output: expect.stringContaining(message) });
  expect(existsSync(join(root, "app.jar"))).toBe(false);
});
