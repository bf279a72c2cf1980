import { existsSync, mkdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { emptyPackageInfo, setPlatformVersion } from "../../formats/module-info.ts";
import { outputTime } from "../archive/output-time.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { moduleArguments } from "./module-arguments.ts";
import { compilerFlag } from "./options.ts";
import type { SearchPaths } from "./search-paths.ts";
import { type SourceFile, type SourceSet, targetRelease } from "./source-set.ts";

/** Removes files, and the package folders that this leaves empty. */
export function removeProducts({ output, generated }: SourceSet, files: Iterable<string>): void {
  for (const file of files) {
    rmSync(file, { force: true });
    const isInside = (folder: string): boolean => folder.startsWith(output + sep) || folder.startsWith(generated + sep);
    try {
      for (let folder = dirname(file); isInside(folder); folder = dirname(folder)) rmdirSync(folder);
    } catch {
      // Stops at the first folder that is not empty.
    }
  }
}

/** The classes that Maven recorded for this execution, which it would remove itself before compiling again. */
export function mavenProducts({ project, executionId }: GoalContext, set: SourceSet): string[] {
  const goal = set.isTest ? "testCompile" : "compile";
  const list = join(
    project.build.directory,
    "maven-status/maven-compiler-plugin",
    goal,
    executionId,
    "createdFiles.lst",
  );
  const paths = existsSync(list) ? readFileSync(list, "utf8").split(/\r?\n/) : [];
  const files = paths.map((path) => join(set.output, path));
  return files.filter((file) => file.endsWith(".class") && file.startsWith(set.output + sep));
}

/** Describes the plugin's changes to javac's output, for the digest of the inputs. */
export interface Finish {
  readonly packageInfo: boolean;
  readonly moduleArguments: readonly string[];
  /** Whether the JDK's own version is taken out of the module descriptor, and for what. */
  readonly platformVersion?: { readonly replacement?: string };
}

export async function finishOf(context: GoalContext, set: SourceSet, paths: SearchPaths): Promise<Finish> {
  const { plugin } = context;
  const isReproducible = !isBefore(plugin, "3.12") && outputTime(context) !== undefined;
  return {
    moduleArguments: await moduleArguments(context, set, paths),
    packageInfo: compilerFlag(context, "createMissingPackageInfoClass", true, "3.10"),
    platformVersion: isReproducible ? { replacement: isBefore(plugin, "3.13") ? undefined : set.release } : undefined,
  };
}

export function finishClasses(finish: Finish, set: SourceSet, sources: readonly SourceFile[]): void {
  if (finish.moduleArguments.length > 0) {
    mkdirSync(join(set.output, "META-INF"), { recursive: true });
    writeFileSync(join(set.output, "META-INF/jpms.args"), `${finish.moduleArguments.join("\n")}\n`);
  }
  for (const { path, selected } of sources) {
    if (!selected || !path.endsWith("-info.java")) continue;
    const name = path.slice(0, -".java".length);
    const file = join(set.output, `${name}.class`);
    if (finish.packageInfo && /(^|\/)package-info$/.test(name) && !existsSync(file)) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, emptyPackageInfo(name, targetRelease(set)));
    } else if (finish.platformVersion && name === "module-info" && existsSync(file)) {
      writeFileSync(file, setPlatformVersion(readFileSync(file), { file }, finish.platformVersion.replacement));
    }
  }
}

/** Dates what a tool wrote like its sources, so that a jar's bytes do not depend on when the tool ran. */
export function dateFiles(files: Iterable<string>, time: number): void {
  const seconds = Math.ceil(time) / 1000;
  for (const file of files) {
    if (Math.abs(statSync(file).mtimeMs / 1000 - seconds) > 0.001) utimesSync(file, seconds, seconds);
  }
}
