import { existsSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { MANIFEST_PATH } from "../../formats/manifest.ts";
import { isFolder } from "../../fs/files.ts";
import type { Jdk } from "../../maven/settings/jdk.ts";
import type { GoalContext } from "../goal.ts";
import { moduleOf, readMember } from "../module-path.ts";
import { digest, type FileFacts } from "./file-facts.ts";
import { ownExecutable } from "./javac.ts";
import type { Finish } from "./products.ts";
import type { SearchPaths } from "./search-paths.ts";
import type { SourceFile, SourceSet } from "./source-set.ts";

/** All that decides what javac writes. */
export interface Compilation {
  readonly set: SourceSet;
  readonly sources: readonly SourceFile[];
  readonly paths: SearchPaths;
  readonly options: readonly string[];
  readonly jdk: Jdk;
  readonly finish: Finish;
}

const PROCESSOR_SERVICE = "META-INF/services/javax.annotation.processing.Processor";
const CLASSES = [{ includes: ["**/*.class"] }];
/** Options whose value is a list of jars or folders that javac reads. */
const PATH_OPTION =
  /^-(?:cp|classpath|-class-path|p|-module-path|processorpath|-processor-(?:module-)?path|bootclasspath|-boot-class-path|Xbootclasspath(?:\/[ap])?|extdirs|endorseddirs|sourcepath|-source-path|-upgrade-module-path|-patch-module)(?:[=:](.*))?$/;

/** Whether code other than javac's may run, and read any file. */
async function mayRunProcessors(context: GoalContext, compilation: Compilation, facts: FileFacts): Promise<boolean> {
  const { options, paths } = compilation;
  if (options.some((option) => /^(-Xplugin|@)/.test(option))) return true;
  if (options.findLast((option) => option.startsWith("-proc:")) === "-proc:none") return false;
  if (options.some((option) => /^--?processor/.test(option))) return true;
  for (const element of [...paths.classPath, ...paths.modulePath]) {
    const find = async (): Promise<string> =>
      (await readMember(context.outputs, element, PROCESSOR_SERVICE)) ? "yes" : "";
    if (await (isFolder(element) ? find() : facts.ofJar("processors", element, find))) return true;
  }
  return false;
}

/** A digest of what javac sees in a jar: its classes, and the manifest headers that affect their lookup. */
async function classesDigest({ outputs }: GoalContext, jar: string): Promise<string> {
  const manifest = Buffer.from((await outputs.readEntry(jar, MANIFEST_PATH)) ?? []).toString();
  const parts = [(await moduleOf(outputs, jar))?.name, manifest.match(/^(Multi-Release|Class-Path):.*(\r?\n .*)*/gim)];
  for (const { path, size, crc } of await outputs.listArchive(jar, CLASSES)) parts.push(`${path} ${size} ${crc}`);
  return digest(parts.join("\n"));
}

/** The jars, folders and `@files` that the options name, whether jarsmith or the POM put them there. */
function namedPaths({ session, project }: GoalContext, options: readonly string[]): Set<string> {
  const named = options.flatMap((option, index) => {
    if (option.startsWith("@")) return [resolve(project.basedir, option.slice(1))];
    const match = PATH_OPTION.exec(option);
    const list = match ? (match[1] ?? options[index + 1] ?? "") : "";
    return (option.startsWith("--patch-module") ? list.replace(/^[^=]*=/, "") : list).split(delimiter);
  });
  return new Set(named.filter((path) => path !== "").map((path) => resolve(session.request.cwd, path)));
}

function lombokConfigs(roots: readonly string[]): Set<string> {
  const files = new Set<string>();
  for (let folder of roots) {
    for (; folder !== dirname(folder); folder = dirname(folder)) files.add(join(folder, "lombok.config"));
  }
  return files;
}

/** A digest that changes if javac could write something else. `products` are its own earlier files. */
export async function inputsDigest(
  context: GoalContext,
  compilation: Compilation,
  facts: FileFacts,
  products: ReadonlySet<string>,
): Promise<string> {
  const { set, sources, options, jdk, finish } = compilation;
  const { session, project, outputs } = context;
  const readsAll = await mayRunProcessors(context, compilation, facts);
  const matters = (file: string): boolean => readsAll || /\.(class|java|jar)$/.test(file);
  const executable = ownExecutable(context);
  const parts: unknown[] = [
    options,
    jdk,
    finish,
    executable,
    executable && facts.identity(resolve(project.basedir, executable)),
  ];
  for (const { file, selected } of sources) if (matters(file)) parts.push(file, selected, facts.content(file));
  if (readsAll) for (const file of lombokConfigs(set.roots)) parts.push(facts.content(file));
  const siblingFolders = new Set(session.projects.map(({ build }) => build.directory));
  for (const path of new Set([set.output, ...namedPaths(context, options)])) {
    if (set.roots.includes(path) || !existsSync(path)) continue;
    if (isFolder(path)) {
      for (const entry of await outputs.listFolder(path)) {
        const file = join(path, entry.path);
        if (!entry.isDirectory && matters(file) && !products.has(file)) parts.push(file, facts.content(file));
      }
    } else if (!siblingFolders.has(dirname(path))) parts.push(path, facts.identity(path));
    else if (readsAll) parts.push(facts.content(path));
    else parts.push(await facts.ofJar("classes", path, () => classesDigest(context, path)));
  }
  return digest(JSON.stringify(parts));
}
