import { delimiter } from "node:path";
import type { Jdk } from "../../maven/settings/jdk.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { ownExecutable } from "./javac.ts";
import type { SearchPaths } from "./search-paths.ts";
import type { SourceSet } from "./source-set.ts";

function option(name: string, value: string | undefined): string[] {
  return value ? [name, value] : [];
}

/** A switch with the property `maven.compiler.NAME`, which versions before `since` do not read. */
export function compilerFlag({ settings, plugin }: GoalContext, name: string, fallback: boolean, since = "0"): boolean {
  return isBefore(plugin, since) ? false : settings.flag(name, fallback, `maven.compiler.${name}`);
}

export function showsWarnings(context: GoalContext): boolean {
  return (
    compilerFlag(context, "showWarnings", !isBefore(context.plugin, "3.11")) ||
    compilerFlag(context, "showDeprecation", false) ||
    compilerFlag(context, "failOnWarning", false, "3.6")
  );
}

function levelOptions(context: GoalContext, set: SourceSet, jdk: Jdk): string[] {
  // Java 8 has no --release. Newer plugins leave it out there; with older ones javac says so.
  const lacksRelease = jdk.major < 9 && !isBefore(context.plugin, "3.13") && ownExecutable(context) === undefined;
  if (set.release !== undefined && !lacksRelease) return ["--release", set.release];
  return ["-target", set.target, "-source", set.source];
}

function ownOptions({ settings }: GoalContext, { isTest }: SourceSet): string[] {
  const useTest = (name: string): boolean => isTest && settings.has(name);
  const named = settings.map(useTest("testCompilerArguments") ? "testCompilerArguments" : "compilerArguments");
  const pairs = [...named]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([key, value]) => {
      const name = key.startsWith("-") ? key : `-${key}`;
      if (value === undefined) return [name];
      return name.startsWith("-A") ? [`${name}=${value}`] : [name, value];
    });
  const single = (isTest ? settings.text("testCompilerArgument") : undefined) ?? settings.text("compilerArgument");
  // A forked Maven build hands this one to a shell-like parser, so there it may hold several options.
  const forks = settings.flag("fork", false, "maven.compiler.fork");
  const singles = single === undefined ? [] : forks && /\s-/.test(single) ? single.split(/\s+/) : [single];
  return [...pairs, ...singles, ...settings.list("compilerArgs")];
}

/** Everything on javac's command line but the source files, in Maven's order, since the last of a kind wins. */
export function javacOptions(context: GoalContext, set: SourceSet, paths: SearchPaths, jdk: Jdk): string[] {
  const { settings, plugin } = context;
  const text = (name: string): string | undefined => settings.text(name, `maven.compiler.${name}`);
  const when = (condition: boolean, name: string): string[] => (condition ? [name] : []);
  const proc = isBefore(plugin, "3.13") ? settings.text("proc") : text("proc");
  const debugLevel = text("debuglevel");
  const implicit = isBefore(plugin, "3.11") ? undefined : text("implicit");
  const sourcePath = isBefore(plugin, "3.15") ? [...set.roots, set.generated] : set.roots;
  return [
    ...option("-d", set.output),
    ...option("-classpath", paths.classPath.join(delimiter)),
    ...option("--module-path", paths.modulePath.join(delimiter)),
    ...option("-sourcepath", sourcePath.join(delimiter)),
    ...option("-s", set.generated),
    ...when(proc !== undefined, `-proc:${proc}`),
    ...option("-processor", settings.list("annotationProcessors").join(",")),
    ...option("-processorpath", paths.processorPath.join(delimiter)),
    ...when(compilerFlag(context, "debug", true), debugLevel ? `-g:${debugLevel}` : "-g"),
    ...when(compilerFlag(context, "parameters", false, "3.6.2"), "-parameters"),
    ...when(compilerFlag(context, "enablePreview", false, "3.10.1"), "--enable-preview"),
    ...when(implicit !== undefined, `-implicit:${implicit}`),
    ...when(compilerFlag(context, "showDeprecation", false), "-deprecation"),
    ...when(!showsWarnings(context), "-nowarn"),
    ...when(compilerFlag(context, "failOnWarning", false, "3.6"), "-Werror"),
    ...levelOptions(context, set, jdk),
    ...option("-encoding", sourceEncoding(context)),
    ...ownOptions(context, set),
    ...paths.moduleOptions,
  ];
}

export function sourceEncoding({ settings }: GoalContext): string | undefined {
  return settings.text("encoding", "encoding") ?? settings.text("encoding", "project.build.sourceEncoding");
}
