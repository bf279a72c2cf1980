import { join } from "node:path";
import { type Tree, zip } from "./files.ts";
import { run } from "./tools.ts";

export const BIN = join(import.meta.dirname, "../../dist/jarsmith.cjs");

function coordinates(id: string) {
  const [groupId, artifactId, version] = id.split(":");
  return `<groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId><version>${version}</version>`;
}

export function pom(body = "", id = "example:app:1.0") {
  return `<project>\n<modelVersion>4.0.0</modelVersion>\n${coordinates(id)}\n${body}\n</project>\n`;
}

export function dependency(id: string, more = "") {
  return `<dependency>${coordinates(id)}${more}</dependency>`;
}

/** The files of one library in the local repository that `jarsmith()` uses. */
export function library(id: string, content: Tree = {}, pomBody = "", extension = "jar"): Tree {
  const [groupId = "", artifactId, version] = id.split(":");
  const stem = `.repository/${groupId.replaceAll(".", "/")}/${artifactId}/${version}/${artifactId}-${version}`;
  return { [`${stem}.pom`]: pom(pomBody, id), [`${stem}.${extension}`]: zip(content) };
}

/** Keeps a run away from the user's own cache and settings. */
export function isolatedEnv(root: string) {
  return { JARSMITH_CACHE_DIR: join(root, ".cache"), HOME: join(root, ".home"), NODE_EXTRA_CA_CERTS: "" };
}

/** Runs a Maven command line in `root`, offline, with `root/.repository` as the local repository. No Maven starts. */
export function jarsmith(root: string, args: string[] = ["package"], env: NodeJS.ProcessEnv = {}) {
  return jarsmithWithMaven(root, [...args, "--no-maven"], env);
}

export function jarsmithWithMaven(root: string, args: string[] = ["package"], env: NodeJS.ProcessEnv = {}) {
  const flags = ["-o", `-Dmaven.repo.local=${join(root, ".repository")}`];
  return run(process.execPath, [BIN, ...flags, ...args], { cwd: root, env: { ...isolatedEnv(root), ...env } });
}
