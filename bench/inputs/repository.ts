import { copyFileSync, existsSync, mkdirSync, readdirSync, realpathSync, symlinkSync, unlinkSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { Log } from "../../src/diagnostics/diagnostic.ts";
import { loadSession } from "../../src/maven/load.ts";
import type { Project } from "../../src/maven/project.ts";
import { type Options, oneOf } from "../options.ts";
import { BenchError } from "../results.ts";
import { LIBRARIES, libraries } from "./libraries.ts";
import { GENERATORS, pomText, tag, write } from "./projects.ts";

const DEBIAN = "/usr/share/maven-repo";
const USER = join(homedir(), ".m2/repository");

/** The versions that jarsmith's behaviour is compared with. */
const PREFERRED: Readonly<Record<string, string>> = {
  resources: "3.3.1",
  compiler: "3.13.0",
  surefire: "2.22.3",
  jar: "3.4.2",
  war: "3.3.2",
  shade: "3.6.2",
  assembly: "3.4.2",
};

const ignore = (): void => {};
export const SILENT: Log = { warn: ignore, notice: ignore, info: ignore, debug: ignore, progress: ignore };

export interface Repository {
  readonly folder: string;
  /** The libraries with all that they need, in class path order. */
  readonly jars: readonly string[];
  readonly plugins: string;
}

function holds(repository: string, id: string): boolean {
  const [group = "", artifact = "", version = ""] = id.split(":");
  return existsSync(join(repository, ...group.split("."), artifact, version, `${artifact}-${version}.jar`));
}

function pluginVersions(repository: string, name: string): string[] {
  const folder = join(repository, `org/apache/maven/plugins/maven-${name}-plugin`);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((version) => holds(repository, `org.apache.maven.plugins:maven-${name}-plugin:${version}`))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
}

/** Debian's come before the user's others, because a package brings all that its plugin needs offline. */
function choosePlugin(name: string, wanted: string | undefined): string | undefined {
  const present = [...pluginVersions(DEBIAN, name), ...pluginVersions(USER, name)];
  if (wanted) return oneOf(wanted, present, `installed maven-${name}-plugin`);
  return present.find((version) => version === PREFERRED[name]) ?? present[0];
}

/** Links each file that `target` lacks. Maven's notes of where a file came from would make it refuse the file. */
function linkTree(source: string, target: string): void {
  mkdirSync(target, { recursive: true });
  const present = new Set(readdirSync(target));
  for (const child of readdirSync(source, { withFileTypes: true })) {
    const [from, to] = [join(source, child.name), join(target, child.name)];
    if (child.isDirectory()) linkTree(from, to);
    else if (/\.(jar|pom)$|^maven-metadata.*\.xml$/.test(child.name) && !present.has(child.name)) symlinkSync(from, to);
  }
}

function parentPom(plugins: ReadonlyMap<string, string>): string {
  const managed = [...plugins].map(([name, version]) =>
    tag("plugin", tag("artifactId", `maven-${name}-plugin`), tag("version", version)),
  );
  return pomText("parent", "pom", [
    tag("properties/project.build.sourceEncoding", "UTF-8"),
    tag("build/pluginManagement/plugins", managed),
  ]);
}

async function resolveJars(project: string, repository: string): Promise<string[]> {
  const session = await loadSession(
    {
      cwd: project,
      env: process.env,
      profiles: [],
      properties: new Map([["maven.repo.local", repository]]),
      projects: [],
      alsoMake: false,
      alsoMakeDependents: false,
      nonRecursive: false,
      offline: true,
      updateSnapshots: false,
    },
    SILENT,
  );
  return (await session.dependencies(session.projects[0] as Project, "runtime")).map(({ file }) => file);
}

/** An offline repository in `scratch`, of links into Debian's and the user's. Neither is changed. */
export async function prepareRepository(scratch: string, options: Options, needsPlugins: boolean): Promise<Repository> {
  for (const name of options.plugins.keys()) oneOf(name, Object.keys(PREFERRED), "plugin");
  const missing = libraries(options.quick).flatMap((id) => (holds(DEBIAN, id) ? [] : [LIBRARIES[id]]));
  const plugins = new Map<string, string>();
  for (const [name, preferred] of Object.entries(PREFERRED)) {
    const version = choosePlugin(name, options.plugins.get(name));
    if (!version && needsPlugins)
      missing.push(name === "surefire" ? "libsurefire-java" : `libmaven-${name}-plugin-java`);
    plugins.set(name, version ?? preferred);
  }
  if (missing.length > 0) {
    throw new BenchError(`The workloads need more Debian packages:\n  apt install ${[...new Set(missing)].join(" ")}`);
  }

  const folder = join(scratch, "repository");
  write(join(folder, "bench/parent/1/parent-1.pom"), parentPom(plugins));
  for (const source of needsPlugins && existsSync(USER) ? [USER, DEBIAN] : [DEBIAN]) linkTree(source, folder);
  const project = join(scratch, "libraries");
  GENERATORS.merge(project, options);
  const jars = await resolveJars(project, folder);
  // Maven's assembly plugin would pack a link as a link.
  for (const jar of jars.filter((file) => file.startsWith(folder))) {
    const real = realpathSync(jar);
    unlinkSync(jar);
    copyFileSync(real, jar);
  }
  return { folder, jars, plugins: [...plugins].map((pair) => pair.join(" ")).join(", ") };
}
