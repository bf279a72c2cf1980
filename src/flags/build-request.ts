import type { BuildRequest } from "../build/request.ts";
import { type Arguments, usageError } from "./arguments.ts";
import { engineSettings, threadCount } from "./common-flags.ts";
import { MAVEN_FLAGS } from "./maven-flags.ts";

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

function flagsForMaven(args: Arguments): Pick<BuildRequest, "mavenFlags" | "lackingFlags"> {
  const given = MAVEN_FLAGS.filter(
    ({ names: [name = ""], forMaven, lacking }) => (forMaven || lacking) && args.has(name),
  );
  return {
    mavenFlags: given.flatMap(({ names: [name = ""], value }) => (value ? [name, args.value(name) ?? ""] : name)),
    lackingFlags: given.flatMap(({ names: [name], lacking }) =>
      lacking ? { code: "usage", message: `jarsmith does not support ${name}`, fix: lacking, lacks: name } : [],
    ),
  };
}

/** What `MAVEN_FLAGS` ask for. */
export function buildRequest(
  { args, log, signal }: { readonly args: Arguments } & Pick<BuildRequest, "log" | "signal">,
  cwd = process.cwd(),
): BuildRequest {
  return {
    tasks: args.words,
    maven: {
      cwd,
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
    tests: args.has("--tests"),
    noMaven: args.has("--no-maven"),
    ...flagsForMaven(args),
    failAtEnd: args.has("-fae") && !args.has("-ff"),
    concurrency: threadCount(args, "-T"),
    log,
    signal,
  };
}
