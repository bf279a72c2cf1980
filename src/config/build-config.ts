import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checkMainClass } from "../build/main-class.ts";
import { sourceDateEpoch } from "../build/project-time.ts";
import type { BuiltEnvironment } from "../build/request.ts";
import { type RunSettings, writePlans } from "../build/write-plans.ts";
import { unknownEnvironment } from "../diagnostics/environments.ts";
import type { PublishedArchive } from "../engine/options.ts";
import { parseTime, TIME_FIX } from "../formats/output-timestamp.ts";
import type { MavenSession } from "../maven/session.ts";
import { type ArchivePlan, archivePlans } from "./archive-plans.ts";
import type { ConfigContext } from "./context.ts";
import type { RepositoryRequest } from "./coordinates.ts";
import type { Loaded } from "./load.ts";
import { Place } from "./place.ts";
import { configShape } from "./schema.ts";
import { check } from "./shapes.ts";
import { type Target, targetsOf } from "./targets.ts";
import type { Config } from "./types.ts";

export interface ConfigRequest extends RepositoryRequest {
  /** `--env`. */
  readonly environments?: readonly string[];
}

export interface ConfigResult {
  readonly archives: readonly PublishedArchive[];
  readonly environments: readonly BuiltEnvironment[];
}

function entryTime({ timestamp }: Config, place: Place, request: ConfigRequest): number | undefined {
  if (timestamp === undefined) return sourceDateEpoch(request.env);
  const time = parseTime(String(timestamp));
  if (time === undefined || Number.isNaN(time)) throw place.at("timestamp").error("this is not a time", TIME_FIX);
  return time;
}

/** The targets of each archive, before anything is written. */
function allTargets({ archives }: Config, place: Place, wanted: readonly string[] | undefined): Target[][] {
  const known = [...new Set(archives.flatMap(({ environments = {} }) => Object.keys(environments)))];
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownEnvironment("--env", unknown, known);
  const owners = new Map<string, Place>();
  return archives.map((archive, index) => {
    const at = place.at("archives", index);
    const targets = targetsOf(archive, at);
    for (const { file } of targets) {
      if (owners.has(file)) throw at.at("output").error(`${file} is written already, by ${owners.get(file)}`);
      owners.set(file, at);
    }
    return targets;
  });
}

function stateDirectoryOf({ file }: Target): string {
  return join(dirname(file), ".jarsmith");
}

async function write(context: ConfigContext, { plan, target, mainClass }: ArchivePlan): Promise<void> {
  if (plan.format === "directory") {
    // A record beside the folder lets the next build remove what it no longer writes.
    const step = basename(plan.output);
    const folder = context.begin({
      stateDirectory: stateDirectoryOf(target),
      supersedes: (earlier) => earlier === step,
    });
    folder.step = step;
    await folder.write(plan);
    await folder.commit();
    context.log.info(`Wrote the folder ${plan.output}`);
    return;
  }
  await context.outputs.write(plan);
  const name = plan.format === "zip" && target.environment === undefined ? mainClass() : undefined;
  if (name) await checkMainClass(context, plan.output, name);
}

/** Checks a configuration and writes its archives. If any fails, none is published. */
export async function buildConfig(
  loaded: Loaded,
  request: ConfigRequest,
  settings: RunSettings,
): Promise<ConfigResult> {
  const place = new Place(loaded.origin);
  const config = check(configShape, loaded.value, place);
  const time = entryTime(config, place, request);
  const possible = allTargets(config, place, request.environments);
  const isWanted = ({ environment }: Target): boolean =>
    environment === undefined || (request.environments?.includes(environment) ?? true);
  const targets = possible.map((some) => some.filter(isWanted));
  const total = targets.flat().length;

  const archives = await writePlans(settings, async (writing) => {
    await writing.lock(
      targets
        .flat()
        .filter(({ format }) => format === "directory")
        .map(stateDirectoryOf),
    );
    let session: Promise<MavenSession> | undefined;
    const context: ConfigContext = {
      ...writing,
      time,
      properties: request.properties,
      environments: request.environments,
      unwritten: new Set(possible.flat().map(({ file }) => file)),
      repositories() {
        session ??= import("./coordinates.ts").then(({ openRepositories }) =>
          openRepositories(config.maven ?? {}, place.at("maven"), request, writing.log),
        );
        return session;
      },
    };
    if (config.archives.some((archive) => archive.relocations?.length || archive.relocateDependencies))
      writing.warmUp();
    let done = 0;
    writing.log.progress("Archives", done, total);
    for (const [index, archive] of config.archives.entries()) {
      for (const plan of await archivePlans(context, archive, place.at("archives", index), targets[index] ?? [])) {
        await write(context, plan);
        writing.log.progress("Archives", ++done, total);
      }
      for (const { file } of possible[index] ?? []) context.unwritten.delete(file);
    }
  });

  const environments = targets
    .flat()
    .flatMap(({ environment: name, file, format }) =>
      name === undefined || format === "directory"
        ? []
        : [{ name, file, size: statSync(file, { throwIfNoEntry: false })?.size ?? 0 }],
    );
  return { archives, environments };
}
