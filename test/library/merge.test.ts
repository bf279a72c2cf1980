import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command } from "../../src/cli/commands/merge.ts";
import { TerminalLog } from "../../src/cli/terminal-log.ts";
import { parseArguments } from "../../src/flags/arguments.ts";
import { folder, texts, writeTree, zip } from "../support/files.ts";
import { BIN } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { cli, javaClass, MANIFEST, manifestText, names, node } from "./project.ts";

const SERVICE = "META-INF/services/kit.Part";
const inputs = () => ({
  "app.jar": zip({
    [MANIFEST]: manifestText("Main-Class: app.Main", "Built-By: me"),
    ...javaClass("app/Main", "kit/Part"),
    [SERVICE]: "app.Main",
  }),
  "classes/own.txt": "own",
  "kit.jar": zip({
    [MANIFEST]: manifestText("Main-Class: kit.Part", "Multi-Release: true"),
    ...javaClass("kit/Part"),
    ...javaClass("module-info"),
    [SERVICE]: "kit.Part\n",
    "META-INF/KIT.SF": "signature",
  }),
});

test("merges service files, keeps the first manifest and drops what would break the jar", () => {
  const root = folder(inputs());
  expect(cli(root, "merge", "--output", "out/all.jar", "--strict", "app.jar", "classes", "kit.jar").status).toBe(0);
  const file = join(root, "out/all.jar");
  expect(names(file)).toEqual([MANIFEST, SERVICE, "app/Main.class", "kit/Part.class", "own.txt"]);
  expect(texts(file)[SERVICE]).toBe("app.Main\nkit.Part\n");
  expect(texts(file)[MANIFEST]).toBe(manifestText("Main-Class: app.Main", "Built-By: me", "Multi-Release: true"));
  expect(readdirSync(join(root, "out"))).toEqual(["all.jar"]);
});

test("never takes the main class of a later input", () => {
  const root = folder(inputs());
  expect(cli(root, "merge", "-o", "all.jar", "classes", "kit.jar").output).toContain("[main-class-unset]");
  expect(texts(join(root, "all.jar"))[MANIFEST]).toBe(manifestText("Multi-Release: true"));
});

test("relocates the main class, edits the manifest and keeps it through an exclude", () => {
  const root = folder(inputs());
  const flags = "--strict --relocate app=x.app --exclude META-INF/** --manifest Built-By= --manifest A=b=c".split(" ");
  expect(cli(root, "merge", "-o", "all.jar", ...flags, "app.jar", "kit.jar").status).toBe(0);
  expect(names(join(root, "all.jar"))).toEqual([MANIFEST, "kit/Part.class", "x/app/Main.class"]);
  expect(texts(join(root, "all.jar"))[MANIFEST]).toBe(manifestText("Main-Class: x.app.Main", "A: b=c"));
});

test("a fixed time gives the same bytes, from the flag or the variable", () => {
  const root = folder(inputs());
  cli(root, "merge", "-o", "a.jar", "--timestamp", "2020-09-13T12:26:40Z", "classes", "kit.jar");
  utimesSync(join(root, "classes/own.txt"), 1e9, 1e9);
  node(root, [BIN, "merge", "-o", "b.jar", "classes", "kit.jar"], { SOURCE_DATE_EPOCH: "1600000000" });
  expect(readFileSync(join(root, "a.jar"))).toEqual(readFileSync(join(root, "b.jar")));
});

test.each([
  ["UTF-8 with a mark and CRLF", (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", " \r\n")}`)],
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Latin-1 with CR", (text: string) => Buffer.from(text.replaceAll("\n", "\r"), "latin1")],
])("reads an argument file in %s", (_, encode) => {
  const args = encode("# note\n--output\nall.jar\n\n'é x'\n@more");
  const root = folder({ args, more: "@@at", "é x/a.txt": "a", "@at/b.txt": "b" });
  expect(cli(root, "merge", "@args").status).toBe(0);
  expect(names(join(root, "all.jar"))).toEqual([MANIFEST, "a.txt", "b.txt"]);
});

test.each([
  ["app.jar", 2, "merge needs --output"],
  ["-o all.jar", 2, "at least one jar"],
  ["-o all.jar --relocate kit app.jar", 2, "--relocate takes FROM=TO"],
  ["-o all.jar --manifest a:b=c app.jar", 2, "not a valid name"],
  ["-o all.jar --timestamp noon app.jar", 2, "is not a time"],
  ["-o all.jar @gone", 2, "Cannot read the argument file"],
  ["-o all.jar @loop", 2, "includes itself"],
  ["-o all.jar @app.jar", 2, "is not text"],
  ["@joined", 2, "joined:2: An argument file holds one argument a line"],
  ["-o all.jar gone.jar", 1, "The input gone.jar does not exist"],
  ["-o all.jar loop", 1, "loop"],
  ["-o app.jar app.jar", 1, "[output-is-input]"],
  ["-o all.jar --strict --main-class app.Mian app.jar", 1, "[main-class-missing]"],
  ["-o all.jar --strict --no-smart-merge app.jar kit.jar", 1, "[registration-shadowed]"],
])("merge %s fails", (args, status, message) => {
  const root = folder({ ...inputs(), loop: "@loop", joined: "app.jar\n--output all.jar" });
  expect(cli(root, "merge", ...args.split(" "))).toMatchObject({ status, output: expect.stringContaining(message) });
  expect(existsSync(join(root, "all.jar"))).toBe(false);
});

test("runs again in one process, sees changed inputs and leaves no file open", async () => {
  const root = folder();
  const stream = { isTerminal: false, columns: 80, write() {} };
  const args = parseArguments(["-o", join(root, "all.jar"), "--no-cache", join(root, "in.jar")], command.flags);
  const open: number[] = [];
  for (const content of ["1", "2", "3"]) {
    writeTree(root, { "in.jar": zip({ "a.txt": content }) });
    const log = new TerminalLog({ stdout: stream, stderr: stream });
    expect(await command.run({ args, log, signal: new AbortController().signal })).toBe(0);
    expect(texts(join(root, "all.jar"))["a.txt"]).toBe(content);
    open.push(readdirSync("/dev/fd").length);
  }
  expect(open[2]).toBe(open[0]);
});

test("loads no library for a plain merge", () => {
  const spy = 'process.on("exit", () => console.log(JSON.stringify(Object.keys(require.cache))));';
  const root = folder({ ...inputs(), "spy.cjs": spy });
  const { stdout } = node(root, ["-r", "./spy.cjs", BIN, "merge", "-q", "-o", "all.jar", "app.jar", "kit.jar"]);
  expect(JSON.parse(stdout)).toContain(BIN);
  expect(JSON.parse(stdout).filter((file: string) => /cli\.cjs|piscina|valibot|jiti|iconv|saxes/.test(file))).toEqual(
    [],
  );
});

test.runIf(has("javac", "java"))("the result runs, relocated and with a launch script too", () => {
  const root = folder({
    "Main.java":
      "package app; public class Main { public static void main(String[] a) { System.out.print(Main.class.getName() + a[0]); } }",
    "jarsmith.config.json": '{"archives":[{"output":"run.jar","inputs":["all.jar"],"launchScript":true}]}',
  });
  run("javac", ["-d", "classes", "Main.java"], { cwd: root });
  cli(root, "merge", "-o", "all.jar", "--main-class", "app.Main", "--relocate", "app.=moved.", "classes");
  expect(run("java", ["-jar", "all.jar", "!"], { cwd: root }).stdout).toBe("moved.Main!");
  cli(root, "build");
  expect(run(join(root, "run.jar"), [" a b"]).stdout).toBe("moved.Main a b");
});
