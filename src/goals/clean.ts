import { lstatSync, readdirSync, realpathSync, rmdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import { compileDescent, compileSelectors, type Selector } from "../formats/glob.ts";
import { isInside } from "../fs/paths.ts";
import type { GoalContext, Goals } from "./goal.ts";
import type { Settings } from "./settings.ts";

interface Fileset {
  readonly directory: string;
  /** Without it the whole folder goes. */
  readonly selector?: Selector;
  readonly followsLinks: boolean;
}

function readFileset(block: Settings, followsLinks: boolean): Fileset {
  block.allow(["directory", "includes", "excludes", "followSymlinks", "useDefaultExcludes"]);
  const includes = block.list("includes");
  const excludes = block.list("excludes");
  if (block.flag("useDefaultExcludes", false)) excludes.push(...(DEFAULT_EXCLUDES.excludes ?? []));
  return {
    directory: block.resolvePath(block.required("directory")),
    selector: includes.length + excludes.length > 0 ? { includes, excludes } : undefined,
    followsLinks: block.flag("followSymlinks", followsLinks),
  };
}

/** An undefined property in a path easily makes it the project's folder or the root, and nothing brings those back. */
function refuseSources(context: GoalContext, directory: string, sources: readonly string[]): void {
  const real = realpathSync(directory);
  const source = sources.find(
    (path) => lstatSync(path, { throwIfNoEntry: false }) && isInside(real, realpathSync(join(path, "."))),
  );
  if (source === undefined) return;
  throw new BuildError({
    code: "clean-refused",
    message: `clean will not delete ${directory}, because it holds ${source}`,
    location: context.location ?? { file: context.project.pomFile },
    fix: "Point <directory> and <outputDirectory> at folders that hold only what the build writes.",
  });
}

function deleteFileset(context: GoalContext, fileset: Fileset): void {
  const { settings, log } = context;
  const failOnError = settings.flag("failOnError", true, "maven.clean.failOnError");
  const verbose = settings.flag("verbose", false, "maven.clean.verbose");
  const selected = compileSelectors(fileset.selector && [fileset.selector]);
  const worthEntering = compileDescent(fileset.selector && [fileset.selector]);

  function remove(file: string, path: string, kind: { isDirectory(): boolean; isSymbolicLink(): boolean }): boolean {
    if (kind.isDirectory()) {
      if (path !== "" && !selected(path) && !worthEntering(path)) return false;
      const gone = readdirSync(file, { withFileTypes: true }).map((entry) =>
        attempt(join(file, entry.name), path === "" ? entry.name : `${path}/${entry.name}`, entry),
      );
      if (gone.includes(false)) return false;
    }
    if (!selected(path)) return false;
    if (kind.isSymbolicLink() && fileset.followsLinks) {
      const message = "clean removed this symbolic link and kept what it points to, in spite of <followSymLinks>";
      log.notice({ code: "clean-link-not-followed", message, location: { file } });
    }
    if (verbose) log.info(`Deleting ${file}`);
    (kind.isDirectory() ? rmdirSync : unlinkSync)(file);
    return true;
  }

  function attempt(...entry: Parameters<typeof remove>): boolean {
    try {
      return remove(...entry);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") return true;
      if (failOnError || code === undefined) throw error;
      log.notice({
        code: "clean-failed",
        message: `clean could not delete this (${code})`,
        location: { file: entry[0] },
      });
      return false;
    }
  }

  const root = lstatSync(fileset.directory, { throwIfNoEntry: false });
  // Patterns speak of what is inside a folder, so a link that stands in for one is not theirs to delete.
  if (root && !(root.isSymbolicLink() && fileset.selector)) attempt(fileset.directory, "", root);
}

async function clean(context: GoalContext): Promise<void> {
  const { settings, project, session } = context;
  if (settings.flag("skip", false, "maven.clean.skip") || settings.flag("skip", false, "clean.skip")) return;
  const { build } = project;
  const followsLinks = settings.flag("followSymLinks", false, "maven.clean.followSymLinks");
  const keepsDefaults = settings.flag("excludeDefaultDirectories", false, "maven.clean.excludeDefaultDirectories");
  const defaults = keepsDefaults ? [] : [build.directory, build.outputDirectory, build.testOutputDirectory];
  const filesets: Fileset[] = [
    ...defaults.map((directory) => ({ directory, followsLinks })),
    ...settings.blocks("filesets").map((block) => readFileset(block, followsLinks)),
  ];

  const ownSources = [...build.sourceRoots, ...build.testSourceRoots, join(project.basedir, "src")].filter(
    (root) => isInside(join(project.basedir, "src"), root) && !defaults.includes(root),
  );
  for (const { directory, selector } of filesets) {
    const entry = lstatSync(directory, { throwIfNoEntry: false });
    if (!entry || entry.isSymbolicLink()) continue;
    if (!entry.isDirectory()) {
      throw settings.error("filesets", `clean expected a folder at ${directory}, but it is a file`, "Remove the file.");
    }
    const poms = session.projects.map((module) => module.pomFile).filter((pom) => isInside(directory, pom));
    if (!selector) {
      refuseSources(context, directory, [
        project.pomFile,
        ...poms,
        ...(defaults.includes(directory) ? ownSources : []),
      ]);
    }
  }
  for (const fileset of filesets) deleteFileset(context, fileset);
}

export const goals: Goals = {
  clean: {
    supported: ["skip", "excludeDefaultDirectories", "filesets", "failOnError", "verbose", "followSymLinks"],
    // The folders are read-only settings: Maven takes them from <build>.
    harmless: [
      ...["retryOnError", "fast", "fastDir", "fastMode", "force"],
      ...["directory", "outputDirectory", "testOutputDirectory", "reportDirectory"],
    ],
    run: clean,
  },
};
