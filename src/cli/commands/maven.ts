import type { BuildRequest } from "../../build/request.ts";
import { type Arguments, usageError } from "../arguments.ts";
import type { Command, Invocation } from "../command.ts";
import { engineSettings, GENERAL_FLAGS, threadCount } from "../flags.ts";
import { configuredArguments, environmentArguments } from "../maven-config.ts";
import { MAVEN_FLAGS } from "../maven-flags.ts";
import { reporting } from "../reporting.ts";
import { printSummary } from "../summary.ts";
import { printVersion, warnOfKernel } from "../version.ts";

export function readProperty(definition: string): [string, string] {
  const equals = definition.indexOf("=");
  const key = (equals < 0 ? definition : definition.slice(0, equals)).trim();
  if (key === "") throw usageError("-D needs a key", "Write -Dkey=value, or -Dkey for true.");
  return [key, equals < 0 ? "true" : definition.slice(equals + 1)];
}

export function names(args: Arguments, flag: string): string[] | undefined {
  if (!args.has(flag)) return undefined;
  const items = [...new Set(args.list(flag))];
  if (items.length === 0) throw usageError(`${flag} needs at least one name`, `Write ${flag} A,B.`);
  return items;
}

export function buildRequest({ args, log, signal }: Invocation): BuildRequest {
  return {
    tasks: args.words,
    maven: {
      cwd: process.cwd(),
      env: process.env,
      file: args.value("-f"),
      profiles: args.list("-P"),
      properties: new Map(args.values("-D").map(readProperty)),
      projects: args.list("-pl"),
      alsoMake: args.has("-am"),
      alsoMakeDependents: args.has("-amd"),
      nonRecursive: args.has("-N"),
      offline: args.has("-o"),
      updateSnapshots: args.has("-U"),
      settingsFile: args.value("-s"),
      globalSettingsFile: args.value("-gs"),
    },
    options: {
      strict: args.has("--strict"),
      smartMerge: args.has("--smart-merge"),
      mavenExact: args.has("--maven-exact"),
      noCompile: args.has("--no-compile"),
      noCache: args.has("--no-cache"),
      exploded: args.has("--exploded"),
      environments: names(args, "--env"),
    },
    engine: engineSettings(args),
    eachProfile: names(args, "--each-profile"),
    skipPlugins: args.list("--skip-plugin"),
    failAtEnd: args.has("-fae") && !args.has("-ff"),
    concurrency: threadCount(args, "-T"),
    log,
    signal,
  };
}

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  const request = buildRequest(invocation);
  if (args.has("-V")) printVersion(log);
  const { runMaven } = await import("../../build/run-maven.ts");
  const result = await reporting(invocation, (watching) =>
    runMaven({ ...request, log: watching.log, engine: { ...request.engine, observer: watching.observer } }),
  );
  if (result.archives.length > 0) warnOfKernel(log);
  for (const [phase, time] of result.phases) log.debug(`${phase}: ${time.toFixed(1)} ms`);
  printSummary(log, result.archives, result.environments);
  return 0;
}

export const command: Command = {
  usage: [
    "jarsmith reads a pom.xml and writes what `mvn package` writes.",
    "",
    "Usage:",
    "  jarsmith [clean] package|install|PLUGIN:GOAL [flags]   Build a Maven project",
    "  jarsmith merge --output OUT JAR|DIR|@FILE...           Make a fat jar without a POM",
    "  jarsmith build [CONFIG]                                Build from jarsmith.config",
    "  jarsmith diff A B                                      Compare two archives by content",
    "  jarsmith why PATH                                      Say where an entry came from",
    "  jarsmith cache info|clean                              Show or empty the cache",
    "",
    "jarsmith COMMAND --help describes the other commands.",
  ],
  flags: MAVEN_FLAGS,
  examples: [
    "jarsmith package",
    "jarsmith clean package -Pprod -Drevision=2.1.0",
    "jarsmith package -pl shop -am",
    "jarsmith package --each-profile dev,qa,prod --strict",
    "jarsmith war:exploded",
  ],
  defaultArguments: (typed) => [
    ...configuredArguments(typed.value("-f") ?? ".", [...MAVEN_FLAGS, ...GENERAL_FLAGS]),
    ...environmentArguments(),
  ],
  run,
};
