import { statSync } from "node:fs";
import { UsageError } from "../diagnostics/diagnostic.ts";
import { child, childText } from "../formats/xml-element.ts";
import { loadSession } from "../maven/load.ts";
import type { MavenSession } from "../maven/session.ts";
import type { ModuleResult } from "./module-build.ts";
import type { BuildRequest, BuildResult } from "./request.ts";
import { Run } from "./run.ts";
import { type Segment, SessionBuild } from "./session-build.ts";
import { prefixOf } from "./steps.ts";
import { StrictLog } from "./strict-log.ts";
import { parseTasks, type Task } from "./tasks.ts";

const ENVIRONMENT_PLUGINS = ["multienv", "environments", "iterator", "war"];

function defaultTasks({ projects: [top] }: MavenSession): string[] {
  const words = childText(child(top?.model, "build"), "defaultGoal")?.match(/\S+/g);
  if (words) return words;
  const fix = "Try `jarsmith package`, or jarsmith --help.";
  throw new UsageError({ code: "task-missing", message: "No phase or goal is named", fix });
}

function noEnvironments(): UsageError {
  return new UsageError({
    code: "environment-unknown",
    message: "--env chooses among environments, and this build has none",
    fix: "If its environments are profiles, use --each-profile.",
  });
}

function mayHaveEnvironments({ plans }: Segment): boolean {
  return plans.some(({ steps }) => steps.some((step) => ENVIRONMENT_PLUGINS.includes(prefixOf(step.plugin))));
}

async function buildOnce(run: Run, typed: readonly Task[][]): Promise<ModuleResult[]> {
  const { maven, options } = run.request;
  const log = new StrictLog(run.request.log, options.strict);
  const session = await run.timed("load", () =>
    loadSession({ ...maven, signal: run.signal, cache: run.engine.cache }, log),
  );
  const build = new SessionBuild(run, session);
  const segments = await build.plan(typed.length > 0 ? typed : await parseTasks(defaultTasks(session)));
  if (options.environments && !segments.some(mayHaveEnvironments)) throw noEnvironments();
  log.enforce("the build");
  return build.build();
}

/** Does what `mvn` would with the same request. Throws a `BuildError`, a system error or the signal's reason. */
export async function runMaven(request: BuildRequest): Promise<BuildResult> {
  const segments = await parseTasks(request.tasks);
  const run = new Run(request);
  try {
    const modules = request.eachProfile
      ? await (await import("./each-profile/index.ts")).buildEachProfile(run, segments)
      : await buildOnce(run, segments);
    if (run.skipped.size > 0) request.log.info(`Skipped: ${[...run.skipped].sort().join(", ")}`);
    const archives = modules.flatMap((module) => module.archives);
    const environments = modules
      .flatMap((module) => module.environments)
      .map((row) => ({ ...row, size: statSync(row.file, { throwIfNoEntry: false })?.size ?? 0 }));
    return { archives, environments, phases: run.phases };
  } finally {
    await run.close();
  }
}
