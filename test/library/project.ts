import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type ArchiveConfig, type BuildFailure, build, type Config, type RunOptions } from "../../src/index.ts";
import { classFile } from "../support/class-file.ts";
import { folder, type Tree, texts, unzip } from "../support/files.ts";
import { BIN, isolatedEnv } from "../support/project.ts";
import { run } from "../support/tools.ts";

export const PACKAGE = join(import.meta.dirname, "../..");
export const MANIFEST = "META-INF/MANIFEST.MF";

/** A class with a field of each of the types that it uses. */
export function javaClass(name: string, ...uses: string[]): Tree {
  return { [`${name}.class`]: classFile({ name, fields: uses.map((type, at) => [`f${at}`, `L${type};`]) }) };
}

export function manifestText(...lines: string[]) {
  return ["Manifest-Version: 1.0", ...lines, "", ""].join("\r\n");
}

export function names(archive: string | Uint8Array) {
  return Object.keys(texts(archive)).sort();
}

export function node(root: string, args: string[], env = {}) {
  return run(process.execPath, args, { cwd: root, env: { ...isolatedEnv(root), SOURCE_DATE_EPOCH: "", ...env } });
}

export function cli(root: string, ...args: string[]) {
  return node(root, [BIN, ...args]);
}

export function installPackage(root: string) {
  mkdirSync(join(root, "node_modules"));
  symlinkSync(PACKAGE, join(root, "node_modules/jarsmith"));
}

/** Builds in `root`, offline, with `root/.repository` as the local repository. */
export function buildIn(root: string, config: Config, options: RunOptions = {}) {
  const maven = { offline: true, localRepository: ".repository", settings: join(PACKAGE, "test/library/settings.xml") };
  return build(
    { ...config, maven: { ...maven, ...config.maven } },
    { cwd: root, cache: false, threads: 1, ...options },
  );
}

/** Builds one archive, by default out.jar. */
export async function pack(tree: Tree, archive: Partial<ArchiveConfig>, options: RunOptions = {}) {
  const root = folder(tree);
  const result = await buildIn(root, { archives: [{ output: "out.jar", ...archive }] }, options);
  const file = result.archives[0]?.file as string;
  return { ...result, root, file, codes: result.warnings.map(({ code }) => code), entries: () => unzip(file) };
}

export function failure(building: Promise<unknown>): Promise<BuildFailure> {
  return building.then(
    () => Promise.reject(new Error("The build succeeded")),
    (error) => error,
  );
}
