import { statSync } from "node:fs";
import { UsageError } from "../diagnostics/diagnostic.ts";
import { ownSteps } from "./assignments.ts";
import { type BuildPlan, planBuild } from "./build-plan.ts";
import type { ModuleResult } from "./module-build.ts";
import { phasesUpTo } from "./phases.ts";
import type { BuildRequest, BuildResult } from "./request.ts";
import { Run } from "./run.ts";
import { runPlan } from "./run-plan.ts";
import { traitsOf } from "./steps.ts";
import { StrictLog } from "./strict-log.ts";
import type { Tasks } from "./tasks.ts";

/** What a command line built. */
export interface Built {
  readonly tasks: Tasks;
  readonly modules: readonly ModuleResult[];
}

function noEnvironments(): UsageError {
  return new UsageError({
    code: "environment-unknown",
    message: "--env chooses among environments, and this build has none that jarsmith builds",
    fix: "If its environments are profiles, use --each-profile.",
  });
}

function mayHaveEnvironments({ reactor, segments }: BuildPlan): boolean {
  const steps = segments.flat().flatMap(({ assignments }) => ownSteps(assignments));
  return !reactor || steps.some((step) => traitsOf(step.plugin).hasEnvironments);
}

async function buildOnce(run: Run): Promise<Built> {
  const { maven, options } = run.request;
  const log = new StrictLog(run.request.log, options.strict);
  const plan = await planBuild(run, maven, log);
  if (options.environments && !mayHaveEnvironments(plan)) throw noEnvironments();
  log.enforce("the build");
  return { tasks: plan.tasks, modules: await runPlan(run, plan) };
}

export function buildResult(run: Run, modules: readonly ModuleResult[]): BuildResult {
  const archives = modules.flatMap((module) => module.archives);
  const environments = modules
    .flatMap((module) => module.environments)
    .map((row) => ({ ...row, size: statSync(row.file, { throwIfNoEntry: false })?.size ?? 0 }));
  return { archives, environments, phases: run.phases };
}

/** Does what `mvn` would with the same request. Throws a `BuildError`, a system error or the signal's reason. */
export async function runMaven(request: BuildRequest): Promise<BuildResult> {
  const run = new Run(request);
  try {
    const { tasks, modules } = request.eachProfile
      ? await (await import("./each-profile/index.ts")).buildEachProfile(run)
      : await buildOnce(run);
    if (run.skipped.size > 0) request.log.info(`Skipped: ${[...run.skipped].sort().join(", ")}`);
    if (!tasks.tests && tasks.words.some((word) => phasesUpTo(word).includes("test"))) {
      request.log.info("Tests did not run. Add --tests to run them.");
    }
    return buildResult(run, modules);
  } finally {
    await run.close();
  }
}
