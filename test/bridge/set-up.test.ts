import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PROTOCOL } from "../../src/build/bridge/protocol.ts";
import { command } from "../inspect/command.ts";
import { folder, unzip } from "../support/files.ts";
import { BIN, jarsmith, pom } from "../support/project.ts";

const config = (root: string) => readFileSync(join(root, ".mvn/maven.config"), "latin1");

test("the extension is Java 8 bytecode, and speaks this protocol", () => {
  const classes = Object.entries(unzip(join(dirname(BIN), "jarsmith-extension.jar"))).filter(([name]) =>
    name.endsWith(".class"),
  );
  expect(new Set(classes.map(([, bytes]) => bytes.readUInt16BE(6)))).toEqual(new Set([52]));
  const source = readFileSync(join(dirname(BIN), "../src/build/bridge/extension/Bridge.java"), "utf8");
  expect(source).toContain(`int PROTOCOL = ${PROTOCOL};`);
});

test("what is committed names no path of this machine, and --remove leaves nothing", () => {
  const root = folder({ "pom.xml": pom() });
  expect(command(root, "maven-extension").output).toContain("Commit .mvn/maven.config and .mvn/jarsmith.");
  expect(config(root)).not.toMatch(/[=:;]\//);
  expect(readFileSync(join(root, ".mvn/jarsmith/.gitignore"), "utf8")).toContain("local.properties\n");
  expect(jarsmith(root).status).toBe(0);
  expect(command(root, "maven-extension", "--remove").status).toBe(0);
  expect(readdirSync(root)).not.toContain(".mvn");
  expect(command(root, "maven-extension", "--remove").output).toContain("no extension to remove");
});

test.each(["-Pci\n", "-Pci\r\n-Dname=Jos\xe9\r\n", "-Dmaven.ext.class.path=own.jar\n"])(
  "%j in maven.config is kept",
  (text) => {
    const root = folder({ "pom.xml": pom(), ".mvn/maven.config": Buffer.from(text, "latin1") });
    command(root, "maven-extension");
    const once = config(root);
    command(root, "maven-extension");
    expect(config(root)).toBe(once);
    expect(once.slice(0, text.length)).toBe(text);
    expect(once.slice(text.length).includes("path=own.jar:")).toBe(text.includes("own.jar"));
    command(root, "maven-extension", "--remove");
    expect(config(root)).toBe(text);
  },
);

test("a folder without a POM is not set up", () => {
  const root = folder();
  expect(command(root, "maven-extension")).toMatchObject({
    status: 1,
    output: expect.stringContaining("There is no POM"),
  });
  expect(readdirSync(root)).toEqual([]);
});

test("the properties that stand for flags work with the jarsmith command too", () => {
  const root = folder({ "pom.xml": pom(), ".mvn/maven.config": "-Djarsmith.report=report.json -Djarsmith.version=2" });
  expect(jarsmith(root).output).toContain("Wrote the report report.json");
  expect(jarsmith(root, ["package", "-Djarsmith.strict=yes"]).output).toContain("jarsmith.strict takes true or false");
});
