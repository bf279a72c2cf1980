// The implementation of the functions in index.ts.
import { resolve } from "node:path";
import { optional } from "valibot";
import { cacheDirectory, cacheLimit } from "../build/cache-directory.ts";
import { diagnosticsOf } from "../build/failure.ts";
import type { RunSettings } from "../build/write-plans.ts";
import type { ConfigResult } from "../config/build-config.ts";
import { Place } from "../config/place.ts";
import {
  anyText,
  block,
  callback,
  check,
  code,
  dictionary,
  flag,
  integer,
  list,
  type Shape,
  text,
} from "../config/shapes.ts";
import type { Config } from "../config/types.ts";
import { userCodeFailure } from "../config/user-code.ts";
import { kernelWarning } from "../kernel/load.ts";
import { BuildFailure } from "./build-failure.ts";
import { EventLog, toMessage } from "./event-log.ts";
import type { BuildResult, MavenOptions, RunOptions } from "./types.ts";

const someFlag = optional(flag);
const texts = optional(list(text));
const runFields = {
  cwd: optional(text),
  signal: optional(code<AbortSignal>("an AbortSignal", (value) => value instanceof AbortSignal)),
  onEvent: optional(callback<NonNullable<RunOptions["onEvent"]>>()),
  environments: optional(list(text, 1)),
  properties: optional(dictionary(anyText)),
  profiles: texts,
  offline: someFlag,
  settings: optional(text),
  strict: someFlag,
  verify: someFlag,
  compression: optional(integer(0, 9)),
  threads: optional(integer(1, 1024)),
  cache: someFlag,
};
const runShape = block<RunOptions>(runFields);
const mavenShape = block<MavenOptions>({
  ...runFields,
  pom: optional(text),
  goals: optional(list(text, 1)),
  projects: texts,
  alsoMake: someFlag,
  eachProfile: optional(list(text, 1)),
  skipPlugins: texts,
  smartMerge: someFlag,
  mavenExact: someFlag,
  compile: someFlag,
  tests: someFlag,
  maven: someFlag,
});

/** Checks the options, runs `work`, and turns its outcome into the public result or failure. */
async function call(
  shape: Shape<RunOptions>,
  options: RunOptions,
  work: (settings: RunSettings, cwd: string) => Promise<ConfigResult>,
): Promise<BuildResult> {
  const stop = new AbortController();
  const abort = (): void => stop.abort(options.signal?.reason);
  const fail = (error: unknown): void => stop.abort(userCodeFailure("onEvent", error));
  const log = new EventLog((event) => {
    try {
      // A listener that throws stops the build. Its error must not be thrown into the running engine.
      Promise.resolve(options.onEvent?.(event)).catch(fail);
    } catch (error) {
      fail(error);
    }
  });
  let signal: AbortSignal | undefined;
  try {
    ({ signal } = check(shape, options, new Place({ folder: "." }, ["options"])));
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    const slow = kernelWarning();
    if (slow) log.warn(slow);
    const { threads, compression, verify, strict, cache = true, cwd = "." } = options;
    const engine = {
      threads,
      compression,
      verify,
      cacheDirectory: cache ? cacheDirectory(process.env) : undefined,
      cacheLimit: cacheLimit(process.env),
    };
    const result = await work({ ...engine, strict, log, signal: stop.signal }, resolve(cwd));
    const archives = result.archives.map(({ file, size }) => {
      const environment = result.environments.find((built) => built.file === file)?.name;
      return environment === undefined ? { file, size } : { file, size, environment };
    });
    return { archives, warnings: log.messages("warning"), notices: log.messages("notice") };
  } catch (error) {
    signal?.throwIfAborted();
    const errors = diagnosticsOf(stop.signal.aborted ? stop.signal.reason : error);
    throw new BuildFailure(errors.map(toMessage), log.messages("warning"));
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

export function callBuild(config: Config | string, options: RunOptions): Promise<BuildResult> {
  return call(runShape, options, async (settings, cwd) => {
    const { buildConfig } = await import("../config/build-config.ts");
    const loaded =
      typeof config === "string"
        ? await (await import("../config/load.ts")).loadConfig(resolve(cwd, config))
        : { value: config, origin: { folder: cwd } };
    const { environments, profiles = [], offline = false } = options;
    const properties = new Map(Object.entries(options.properties ?? {}));
    const settingsFile = options.settings && resolve(cwd, options.settings);
    const request = { env: process.env, properties, profiles, offline, settingsFile, environments };
    return buildConfig(loaded, { ...request, signal: settings.signal }, settings);
  });
}

export function callMaven(options: MavenOptions): Promise<BuildResult> {
  return call(mavenShape, options, async (settings, cwd) => {
    const { mavenRequest } = await import("./maven-request.ts");
    const { runMaven } = await import("../build/run-maven.ts");
    return runMaven(mavenRequest(options, settings, cwd));
  });
}
