// The library. Everything exported here has to keep working in later versions.
import type { Config } from "./config/types.ts";
import type { BuildResult, MavenOptions, RunOptions } from "./library/types.ts";

export type * from "./config/types.ts";
export { BuildFailure } from "./library/build-failure.ts";
export type * from "./library/types.ts";

/** Gives a configuration its type. */
export function defineConfig(config: Config): Config {
  return config;
}

/**
 * Writes the archives of a configuration: an object, or the path of a file or of the folder that holds a
 * jarsmith.config. Rejects with a `BuildFailure`.
 */
export async function build(config: Config | string, options: RunOptions = {}): Promise<BuildResult> {
  return (await import("./library/calls.ts")).callBuild(config, options);
}

/** Does what `jarsmith package` does. Rejects with a `BuildFailure`. */
export async function packageMaven(options: MavenOptions = {}): Promise<BuildResult> {
  return (await import("./library/calls.ts")).callMaven(options);
}
