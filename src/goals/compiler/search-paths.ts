import { delimiter, dirname, join } from "node:path";
import { resolveListed } from "../dependency-list.ts";
import type { GoalContext } from "../goal.ts";
import { classPathOf, moduleOf, moduleOfSource, type SplitPath, splitPath } from "../module-path.ts";
import { isBefore } from "../plugin-version.ts";
import { type SourceFile, type SourceSet, targetRelease } from "./source-set.ts";

/** Where javac looks for classes. */
export interface SearchPaths extends SplitPath {
  readonly processorPath: readonly string[];
  readonly moduleOptions: readonly string[];
}

type ModulePaths = Omit<SearchPaths, "processorPath">;

function patchModule(name: string, paths: readonly string[]): string[] {
  return ["--patch-module", `${name}=${paths.join(delimiter)}`];
}

function moduleVersion({ settings, plugin, project }: GoalContext): string[] {
  if (isBefore(plugin, "3.8.1")) return [];
  if (!isBefore(plugin, "3.14.1") && !settings.flag("useModuleVersion", true, "maven.compiler.useModuleVersion"))
    return [];
  const own = isBefore(plugin, "3.14") ? undefined : settings.text("moduleVersion", "maven.compiler.moduleVersion");
  return ["--module-version", own ?? project.version];
}

async function mainPaths(context: GoalContext, set: SourceSet, descriptor?: string): Promise<ModulePaths> {
  const { outputs, project, settings } = context;
  const isVersioned = settings.flag("multiReleaseOutput", false);
  const own = [project.build.outputDirectory];
  for (let release = 9; isVersioned && release < targetRelease(set); release++) {
    const earlier = join(dirname(set.output), String(release));
    if (outputs.exists(earlier)) own.unshift(earlier);
  }
  const dependencies = await classPathOf(context, "compile");
  if (!descriptor) return { classPath: [...own, ...dependencies], modulePath: [], moduleOptions: [] };
  const module = moduleOfSource(descriptor);
  const { classPath, modulePath } = await splitPath(outputs, module, dependencies);
  const moduleOptions = [...(isVersioned ? patchModule(module.name, own) : []), ...moduleVersion(context)];
  return { classPath: [...own, ...classPath], modulePath, moduleOptions };
}

async function testPaths(context: GoalContext, set: SourceSet, descriptor?: string): Promise<ModulePaths> {
  const { outputs, project, settings } = context;
  const classes = project.build.outputDirectory;
  const dependencies = await classPathOf(context, "test");
  const all = [project.build.testOutputDirectory, classes, ...dependencies];
  const usesModules = targetRelease(set) >= 9 && (descriptor !== undefined || settings.flag("useModulePath", true));
  const main = usesModules ? await moduleOf(outputs, classes) : undefined;
  if (descriptor) {
    const module = moduleOfSource(descriptor);
    const { modulePath, classPath } = await splitPath(outputs, module, [classes, ...dependencies]);
    const mainRoots = project.build.sourceRoots.filter((root) => outputs.exists(root));
    return {
      modulePath,
      classPath,
      moduleOptions: main?.name === module.name ? patchModule(main.name, mainRoots) : [],
    };
  }
  if (!main) return { classPath: all, modulePath: [], moduleOptions: [] };
  // Tests without a module of their own are compiled as part of the main one, with their libraries on the class path.
  const { classPath, modulePath } = await splitPath(outputs, main, dependencies);
  const patch = patchModule(main.name, [classes, ...set.roots, set.generated]);
  return {
    classPath: [project.build.testOutputDirectory, ...classPath],
    modulePath: [classes, ...modulePath],
    moduleOptions: [...patch, "--add-reads", `${main.name}=ALL-UNNAMED`],
  };
}

export async function searchPaths(
  context: GoalContext,
  set: SourceSet,
  sources: readonly SourceFile[],
): Promise<SearchPaths> {
  const descriptor = sources.find(({ path, selected }) => selected && /(^|\/)module-info\.java$/.test(path))?.file;
  const paths = await (set.isTest ? testPaths : mainPaths)(context, set, descriptor);
  const managed = context.settings.flag("annotationProcessorPathsUseDepMgmt", false);
  const processorPath = await resolveListed(context, context.settings.blocks("annotationProcessorPaths"), managed);
  return { ...paths, processorPath };
}
