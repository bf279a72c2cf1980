// Real Mavens, with Debian's plugins as an offline repository.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { folder, type Tree } from "../support/files.ts";
import { BIN, isolatedEnv, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const DEBIAN = "/usr/share/maven-repo";
const MAVENS = { "3.8": "/usr/share/maven/bin", "3.9": join(import.meta.dirname, "../../.deps/maven-3.9/bin") };

const APACHE =
  "antrun assembly clean compiler dependency deploy install jar plugin resources shade source surefire war";
const PLUGINS = [
  ...APACHE.split(" ").map((name) => `org.apache.maven.plugins:maven-${name}-plugin`),
  "org.apache.felix:maven-bundle-plugin",
  "org.codehaus.mojo:build-helper-maven-plugin",
  "org.codehaus.mojo:exec-maven-plugin",
  "org.jetbrains.kotlin:kotlin-maven-plugin",
];
const folderOf = (key: string) => join(DEBIAN, ...key.split(":")[0].split("."), key.split(":")[1]);

/** Debian also keeps the versions that Maven asks for by default, as links to its one real version. */
export function versionOf(key: string) {
  const versions = readdirSync(folderOf(key)).filter((name) => /^\d+(\.\d+)+$/.test(name));
  return versions.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).at(-1);
}

function managedPlugin(key: string) {
  const [groupId, artifactId] = key.split(":");
  // Maven 3.9 no longer gives it to every plugin, which Debian's count on.
  const utilities = "<groupId>org.codehaus.plexus</groupId><artifactId>plexus-utils</artifactId><version>2.x</version>";
  return `<plugin><groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId><version>${versionOf(key)}</version>
    <dependencies><dependency>${utilities}</dependency></dependencies></plugin>`;
}

function basePom() {
  const properties =
    "<project.build.sourceEncoding>UTF-8</project.build.sourceEncoding><maven.compiler.release>8</maven.compiler.release>";
  const management = `<pluginManagement><plugins>${PLUGINS.map(managedPlugin).join("")}</plugins></pluginManagement>`;
  return pom(
    `<packaging>pom</packaging><properties>${properties}</properties><build>${management}</build>`,
    "example:base:1",
  );
}

/** A POM that inherits the versions of Debian's plugins. */
export function realPom(body = "", id = "example:app:1.0") {
  const parent = "<groupId>example</groupId><artifactId>base</artifactId><version>1</version><relativePath/>";
  return pom(`<parent>${parent}</parent>${body}`, id);
}

/** A plugin of `PLUGINS`, by the short name that Maven knows it by. */
export function real(name: string, body: string) {
  const key = PLUGINS.find((candidate) => new RegExp(`:(maven-${name}|${name}-maven)-plugin$`).test(candidate));
  const [groupId, artifactId] = (key as string).split(":");
  return `<plugin><groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId>${body}</plugin>`;
}

/** Compiles sources against Maven's API, and returns the class files. */
export function compiled(sources: Tree): Tree {
  const root = folder(sources);
  const args = ["-proc:none", "-cp", "/usr/share/maven/lib/*", "-d", "classes", ...Object.keys(sources)];
  expect(run("javac", args, { cwd: root }).output).toBe("");
  return Object.fromEntries(
    readdirSync(join(root, "classes")).map((name) => [name, readFileSync(join(root, "classes", name))]),
  );
}

/** A project in a folder of its own, and the ways to build it. */
export class Sandbox {
  readonly root: string;
  readonly env: NodeJS.ProcessEnv;
  readonly mvnPath: string;
  /** A test that deploys replaces these. */
  network = ["-o"];

  constructor(tree: Tree, bin: string, links: string) {
    this.root = folder({ ".repository/example/base/1/base-1.pom": basePom(), ...tree });
    for (const group of readdirSync(links)) symlinkSync(join(links, group), join(this.root, ".repository", group));
    this.mvnPath = join(bin, "mvn");
    this.env = { ...isolatedEnv(this.root), PATH: bin + delimiter + process.env.PATH };
  }

  get flags() {
    return ["-B", ...this.network, `-Dmaven.repo.local=${this.path(".repository")}`];
  }

  path(relative: string) {
    return join(this.root, relative);
  }

  start(command: string, args: string[], env: NodeJS.ProcessEnv = {}, cwd = "") {
    const child = spawn(command, args, { cwd: this.path(cwd), env: { ...process.env, ...this.env, ...env } });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    return { child, ended: once(child, "close").then(([status]) => ({ status, output })) };
  }

  startJarsmith(...args: string[]) {
    return this.start(process.execPath, [BIN, ...args, ...this.flags]);
  }

  jarsmith(...args: string[]) {
    return this.startJarsmith(...args).ended;
  }

  mvn(args: string[], env: NodeJS.ProcessEnv = {}, cwd = "") {
    const quick = { MAVEN_OPTS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
    return this.start(this.mvnPath, [...this.flags, ...args], { ...quick, ...env }, cwd).ended;
  }
}

/** The output of a command that must pass. */
export async function passed(ended: Promise<{ status: number | null; output: string }>) {
  const { status, output } = await ended;
  expect(status, output).toBe(0);
  return output;
}

/** Declares the same tests for each Maven. */
export function withEachMaven(declare: (sandbox: (tree: Tree) => Sandbox) => void) {
  const scratch = mkdtempSync(join(tmpdir(), "jarsmith-links-"));
  // Maven writes notes beside what it reads, so it gets a tree of links and not Debian's own folders.
  const links = join(scratch, "repository");
  beforeAll(() => {
    mkdirSync(links);
    expect(run("cp", ["-rs", `${DEBIAN}/.`, links]).status).toBe(0);
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));
  for (const [version, bin] of Object.entries(MAVENS)) {
    describe.runIf(has("javac", join(bin, "mvn"), ...PLUGINS.map(folderOf)))(`Maven ${version}`, () =>
      declare((tree) => new Sandbox(tree, bin, links)),
    );
  }
}
