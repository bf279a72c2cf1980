// Installs jarsmith as its users do. Unlike the other tests, these need the npm registry and Debian's packages.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { isolatedEnv } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const CHECKOUT = join(import.meta.dirname, "../..");
const OLDEST_NODE = "20.19.0";
const CURRENT_NODE = "26";
const ARM_ROOT = "/usr/aarch64-linux-gnu";
/** These builds are checked for what they do, not for their speed. */
const QUICK_COMPILE = { CXXFLAGS: "-O0" };

let scratch: string;
let source: string;
let tarball: string;
let nodes: string[];

function succeed(cwd: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const result = run(command, args, { cwd, env: { npm_config_prefer_offline: "true", ...env } });
  expect(result.status, `${command} ${args.join(" ")}\n${result.output}`).toBe(0);
  return result.stdout;
}

function fetchNode(architecture: string, major: string) {
  const place = join(scratch, `node-${architecture}-${major}`);
  mkdirSync(place);
  const file = succeed(place, "npm", ["pack", "--silent", `node-linux-${architecture}@${major}`]).trim();
  succeed(place, "tar", ["-xf", file, "package/bin/node"]);
  return join(place, "package/bin/node");
}

/** A project outside the checkout, with a space in its path, that has jarsmith as a dependency. */
function install(specifier: string, flags: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const project = join(folder({ "my project/package.json": "{}" }), "my project");
  succeed(project, "npm", ["install", specifier, ...flags], env);
  return project;
}

/** Builds and runs the fat jar example with `node`, which may be a command line. Returns the jar's bytes. */
function mainJob(project: string, node: string[], version: string) {
  const resource = `${"A line that is longer than one vector register. ".repeat(9)}\${project.artifactId}`;
  const root = folder({ "app/src/main/resources/name.txt": resource });
  cpSync(join(CHECKOUT, "examples/fat-jar"), root, { recursive: true, filter: (file) => !file.endsWith("target") });
  const pom = join(root, "app/pom.xml");
  const filtered = "<resource><directory>src/main/resources</directory><filtering>true</filtering></resource>";
  writeFileSync(pom, readFileSync(pom, "utf8").replace("<build>", `<build><resources>${filtered}</resources>`));

  const [command, ...start] = [...node, join(project, "node_modules/.bin/jarsmith")];
  const env = { ...isolatedEnv(root), JARSMITH_KERNEL: "native", SOURCE_DATE_EPOCH: "1700000000" };
  expect(succeed(root, command, [...start, "--version"], env)).toMatch(new RegExp(version, "s"));
  succeed(root, command, [...start, "package", "-o"], env);
  const jar = join(root, "app/target/app-1.0.jar");
  expect(succeed(root, "java", ["-Xverify:all", "-jar", jar])).toBe(
    "Bonjour from com.example.app.French\nHello from com.example.app.shaded.greetings.English\n",
  );
  expect(texts(jar)["name.txt"]).toMatch(/register\. app$/);
  return readFileSync(jar);
}

function mainJobOnEachNode(project: string) {
  return ["20", CURRENT_NODE].map((major, index) =>
    mainJob(project, [nodes[index]], `native kernel, libdeflate.*Node v${major}\\.`),
  );
}

const tools = ["git", "javac", "x86_64-linux-gnu-g++", "aarch64-linux-gnu-g++", "qemu-aarch64", ARM_ROOT];

describe.runIf(has(...tools))("installing", () => {
  beforeAll(() => {
    scratch = mkdtempSync(join(tmpdir(), "jarsmith-install-"));
    // Packing rewrites dist/, which other tests are running, so it is done in a copy.
    source = join(scratch, "the source");
    const listed = succeed(CHECKOUT, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const file of listed.split("\0").filter((name) => name && existsSync(join(CHECKOUT, name)))) {
      mkdirSync(dirname(join(source, file)), { recursive: true });
      cpSync(join(CHECKOUT, file), join(source, file));
    }
    const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgSign=false"];
    for (const args of [["init"], ["add", "."], ["commit", "-m", "Copy"]])
      succeed(source, "git", [...settings.flatMap((setting) => ["-c", setting]), ...args]);
    symlinkSync(join(CHECKOUT, "node_modules"), join(source, "node_modules"));
    tarball = join(source, succeed(source, "npm", ["pack", "--silent"]).trim());
    const node20 = process.version.startsWith("v20.") ? process.execPath : fetchNode(process.arch, "20");
    nodes = [node20, fetchNode(process.arch, CURRENT_NODE)];
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  test("the tarball holds every file under src/ that is not bundled, and libdeflate's licence", () => {
    const packed = succeed(source, "tar", ["-tf", tarball])
      .replaceAll(/^package\//gm, "")
      .split("\n");
    const unbundled = succeed(source, "git", ["ls-files", "src", ":!*ts"]).trim().split("\n");
    expect(packed.filter((file) => file.startsWith("src/")).sort()).toEqual(unbundled.sort());
    expect(packed).toEqual(expect.arrayContaining(["dist/config.schema.json", "dist/index.d.cts", "dist/worker.cjs"]));
    for (const name of ["linux-x64", "linux-arm64"]) {
      const license = succeed(source, "tar", ["-xOf", tarball, `package/prebuilds/${name}/libdeflate-license.txt`]);
      expect(license).toContain("Permission is hereby granted");
    }
  });

  test.each(["x64", "arm64"])("the %s addon is stripped, and asks no more of the system than Node 20", (name) => {
    const elf = succeed(source, "readelf", ["-WSdV", `prebuilds/linux-${name}/jarsmith.node`]);
    const newest = (prefix: string) =>
      Math.max(
        ...elf
          .split(`Name: ${prefix}`)
          .slice(1)
          .map((rest) => Number.parseInt(rest, 10)),
      );
    expect(newest("GLIBC_2.")).toBeGreaterThan(0);
    expect(newest("GLIBC_2.")).toBeLessThanOrEqual(28);
    expect(newest("GLIBCXX_3.4.")).toBeLessThanOrEqual(25);
    expect(newest("CXXABI_1.3.")).toBeLessThanOrEqual(11);
    expect(elf).not.toMatch(/\.symtab|libdeflate\.so/);
  });

  test("the tarball needs no script or compiler, and writes the same bytes on two Nodes and two processors", () => {
    const project = install(tarball, ["--ignore-scripts"]);
    const [first, second] = mainJobOnEachNode(project);
    expect(second).toEqual(first);
    const emulated = ["qemu-aarch64", "-L", ARM_ROOT, fetchNode("arm64", "20")];
    expect(mainJob(project, emulated, "native kernel, libdeflate.*linux-arm64")).toEqual(first);

    // From a lock file, npm compiles every package that has a binding.gyp in its root.
    succeed(project, "npm", ["ci", "--ignore-scripts=false"], { CXX: "false" });
    expect(existsSync(join(project, "node_modules/jarsmith/build"))).toBe(false);
  });

  test("another Node 20 runs the tarball, and a clone that holds this Node's bytecode", () => {
    const other = fetchNode(process.arch, process.version === `v${OLDEST_NODE}` ? "20" : OLDEST_NODE);
    mainJob(install(tarball, ["--ignore-scripts"]), [other], "Node v20\\.");
    expect(succeed(source, "tar", ["-tf", tarball])).not.toContain(".bytecode");
    expect(existsSync(join(source, "dist/cli.bytecode"))).toBe(true);
    expect(succeed(source, other, ["dist/jarsmith.cjs", "--version"])).not.toContain(process.version);
  });

  test("where no addon is prebuilt, the command in the warning builds one", () => {
    const project = install(tarball, ["--ignore-scripts"]);
    rmSync(join(project, "node_modules/jarsmith/prebuilds"), { recursive: true });
    const { output } = run(join(project, "node_modules/.bin/jarsmith"), ["--version"]);
    expect(output).toContain("portable kernel");
    const [, command] = /Build it with: (.*)/.exec(output) ?? [];
    succeed(project, "sh", ["-c", command], { ...QUICK_COMPILE, JARSMITH_LIBDEFLATE: "none" });
    mainJob(project, [process.execPath], "native kernel, zlib");
    expect(existsSync(join(project, "node_modules/jarsmith/binding.gyp"))).toBe(false);
  });

  test("a git URL builds the addon, which two Nodes load", () => {
    const repository = join(scratch, "jarsmith.git");
    succeed(scratch, "git", ["clone", "--bare", source, repository]);
    mainJobOnEachNode(install(`git+${pathToFileURL(repository)}`, [], QUICK_COMPILE));
  });
});
