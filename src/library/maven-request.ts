import { resolve } from "node:path";
import type { BuildRequest } from "../build/request.ts";
import type { RunSettings } from "../build/write-plans.ts";
import { parseArguments } from "../flags/arguments.ts";
import { buildRequest } from "../flags/build-request.ts";
import { GENERAL_FLAGS } from "../flags/common-flags.ts";
import { configuredArguments, withPropertyFlags } from "../flags/maven-config.ts";
import { MAVEN_FLAGS } from "../flags/maven-flags.ts";
import type { MavenOptions } from "./types.ts";

/** The flags of `.mvn/maven.config` with `options` on top, as typed flags would be: lists add, the rest replace. */
export function mavenRequest(options: MavenOptions, settings: RunSettings, cwd: string): BuildRequest {
  const flags = [...MAVEN_FLAGS, ...GENERAL_FLAGS];
  const words = configuredArguments(resolve(cwd, options.pom ?? "."), flags);
  const args = parseArguments(withPropertyFlags(words, flags), flags);
  const configured = buildRequest({ args, log: settings.log, signal: settings.signal }, cwd);
  const { maven, options: goals, engine } = configured;
  const added = (first: readonly string[] | undefined, second: readonly string[] | undefined): string[] | undefined =>
    first || second ? [...new Set([...(first ?? []), ...(second ?? [])])] : undefined;
  const noCache = options.cache === undefined ? goals.noCache : !options.cache;
  return {
    ...configured,
    tasks: options.goals ?? ["package"],
    maven: {
      ...maven,
      file: options.pom ?? maven.file,
      properties: new Map([...maven.properties, ...Object.entries(options.properties ?? {})]),
      profiles: [...maven.profiles, ...(options.profiles ?? [])],
      projects: [...maven.projects, ...(options.projects ?? [])],
      alsoMake: options.alsoMake ?? maven.alsoMake,
      offline: options.offline ?? maven.offline,
      settingsFile: options.settings ? resolve(cwd, options.settings) : maven.settingsFile,
    },
    options: {
      ...goals,
      strict: options.strict ?? goals.strict,
      smartMerge: options.smartMerge ?? goals.smartMerge,
      mavenExact: options.mavenExact ?? goals.mavenExact,
      environments: added(goals.environments, options.environments),
      noCompile: options.compile === undefined ? goals.noCompile : !options.compile,
      noCache,
    },
    engine: {
      ...engine,
      threads: options.threads ?? engine.threads,
      compression: options.compression ?? engine.compression,
      verify: options.verify ?? engine.verify,
      cacheDirectory: noCache ? undefined : settings.cacheDirectory,
    },
    tests: options.tests ?? configured.tests,
    noMaven: options.maven === undefined ? configured.noMaven : !options.maven,
    eachProfile: added(configured.eachProfile, options.eachProfile),
    skipPlugins: added(configured.skipPlugins, options.skipPlugins),
  };
}
