import { readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { isRegexPattern, type Selector } from "../../formats/glob.ts";
import type { GoalContext } from "../goal.ts";
import type { Contents } from "./contents.ts";
import { entryPath, joinPaths, type Lookup } from "./expressions.ts";
import type { Section } from "./section.ts";

/** Where a module's sources go, in place of what their file set says. */
export interface FileSetPlacement {
  readonly directory: string;
  readonly outputDirectory: string;
  readonly excludes: readonly string[];
  readonly scope: readonly Lookup[];
}

function relativePattern(pattern: string): string {
  return isRegexPattern(pattern) ? pattern : pattern.replace(/^\.?[\\/]/, "");
}

/** The includes, excludes and default excludes of a file set or of `<unpackOptions>`. */
export function selectorsOf(section: Section | undefined, moreExcludes: readonly string[] = []): Selector[] {
  const includes = section?.list("includes").map(relativePattern) ?? [];
  const excludes = [...(section?.list("excludes").map(relativePattern) ?? []), ...moreExcludes];
  const own = includes.length + excludes.length > 0 ? [{ includes, excludes }] : [];
  return section?.flag("useDefaultExcludes", true) === false ? own : [...own, DEFAULT_EXCLUDES];
}

export function fileSetDirectory({ settings, project }: GoalContext, fileSet: Section): string {
  const directory = fileSet.text("directory") || project.basedir;
  const base = settings.path("archiveBaseDirectory");
  return base === undefined || !fileSet.text("directory") ? resolve(project.basedir, directory) : join(base, directory);
}

export async function addFileSet(
  contents: Contents,
  fileSet: Section | undefined,
  placement: FileSetPlacement,
): Promise<void> {
  const { directory, outputDirectory, excludes, scope } = placement;
  const modes = { fileMode: fileSet?.mode("fileMode"), directoryMode: fileSet?.mode("directoryMode") };
  const conversion = contents.conversion(fileSet);
  const stats = statSync(directory, { throwIfNoEntry: false });
  if (!stats) {
    if (statSync(directory.replaceAll("\\", "/"), { throwIfNoEntry: false })) {
      const message = `As in Maven, ${directory} adds nothing, because a backslash separates folders only on Windows`;
      const location = fileSet?.locate("directory");
      contents.context.log.warn({ code: "directory-backslash", message, location, fix: "Write forward slashes." });
    }
    return;
  }
  if (!stats.isDirectory() && fileSet) {
    throw fileSet.error("directory", `${directory} is not a folder`, "List a single file under <files>.");
  }
  const into = contents.folder(outputDirectory, scope);
  const select = selectorsOf(fileSet, excludes);
  await contents.addTree(
    { kind: "folder", path: directory, into, select, followSymlinks: false, ...modes, ...conversion },
    true,
  );
}

export function addOwnFileSet(contents: Contents, fileSet: Section): Promise<void> {
  return addFileSet(contents, fileSet, {
    directory: fileSetDirectory(contents.context, fileSet),
    outputDirectory: fileSet.text("outputDirectory") ?? fileSet.text("directory") ?? "",
    excludes: [],
    scope: [],
  });
}

export async function addSite(contents: Contents, assembly: Section): Promise<void> {
  const { session, project } = contents.context;
  const configured = session.modelValue(project, "project.reporting.outputDirectory");
  const directory = resolve(project.basedir, configured ?? join(project.build.directory, "site"));
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    const fix = "Generate it first with `mvn site`, or remove <includeSiteDirectory>.";
    throw assembly.error("includeSiteDirectory", `The site ${directory} does not exist`, fix);
  }
  await addFileSet(contents, undefined, { directory, outputDirectory: "site", excludes: [], scope: [] });
}

/** The sources of a `<file>`: one, or several to be joined. */
export function fileSources({ settings }: GoalContext, file: Section): string[] {
  const [source, sources] = [file.text("source"), file.list("sources")];
  if (Boolean(source) === sources.length > 0) {
    throw file.error("source", "A <file> needs either <source> or <sources>", "Give exactly one of them.");
  }
  return (source ? [source] : sources).map((path) => settings.resolvePath(path));
}

export async function addFile(contents: Contents, file: Section): Promise<void> {
  const { outputs } = contents.context;
  const sources = fileSources(contents.context, file);
  for (const source of sources) {
    if (!outputs.exists(source) || statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
      throw file.error("source", `The <source> ${source} is not a file`, "Correct the path, or use a <fileSet>.");
    }
  }
  const path = sources[0] as string;
  const destName = sources.length > 1 ? file.required("destName") : file.text("destName") || basename(path);
  const name = joinPaths(contents.folder(file.text("outputDirectory") ?? ""), entryPath(destName));
  const options = { name, fileMode: file.mode("fileMode"), ...contents.conversion(file) };
  if (sources.length === 1) {
    contents.layers.push({ kind: "file", path, ...options });
    return;
  }
  const files = await Promise.all(sources.map((source) => outputs.locate(source)));
  contents.layers.push({
    ...options,
    kind: "bytes",
    label: path,
    content: Buffer.concat(files.map((source) => readFileSync(source))),
    time: Math.max(...files.map((source) => statSync(source).mtimeMs)),
    fileMode: options.fileMode ?? statSync(files[0] as string).mode & 0o7777,
  });
}
