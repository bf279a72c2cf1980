// Carries out a build's plan: with jarsmith alone if it can, and otherwise inside Maven.
import { BuildError, type Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { ownSteps, reasonsOf, repeatedSteps } from "./assignments.ts";
import { type BuildPlan, isLarge } from "./build-plan.ts";
import { lacksOf, throwAll } from "./failure.ts";
import { type Diversion, ModuleBuild, type ModuleResult } from "./module-build.ts";
import type { ModulePlan, Planner } from "./planner.ts";
import { buildOrder, buildReactor } from "./reactor.ts";
import type { Run } from "./run.ts";
import type { PlacedStep } from "./steps.ts";

/** What `--each-profile` changes in a build. */
export interface Variation {
  omits(session: MavenSession, project: Project, step: PlacedStep): boolean;
  divert(project: Project, isReadLater: boolean): Diversion;
  /** The build starts over, so what it has written does not count. */
  restart(): void;
}

async function buildModule(
  run: Run,
  planner: Planner,
  early: ModulePlan,
  variation: Variation | undefined,
  isReadLater: boolean,
): Promise<ModuleResult> {
  // Whether a goal packs the tests may depend on a file that an earlier module wrote after planning.
  const mayNeedTests = ownSteps(early.assignments).some(({ implementation }) => implementation.needsTests);
  const plan = mayNeedTests ? await planner.plan(early.project, early.tasks) : early;
  throwAll(reasonsOf(plan.assignments).map((reason) => new BuildError(reason)));
  const { project, runner, phases } = plan;
  const steps = ownSteps(plan.assignments).filter((step) => !variation?.omits(runner.session, project, step));
  const supersedes = repeatedSteps(phases, steps, plan.buildsTests);
  const build = new ModuleBuild(
    run,
    project,
    { supersedes, fillsClasses: () => phases.has("compile") },
    variation?.divert(project, isReadLater),
  );
  project.compiled ||= plan.compiles;
  try {
    for (const [index, step] of steps.entries()) await build.runStep(runner, step, steps.slice(index + 1));
    return await build.finish(phases.size > 0);
  } catch (error) {
    await build.outputs.discard();
    throw error;
  }
}

async function buildAlone(run: Run, { reactor, segments }: BuildPlan, variation?: Variation): Promise<ModuleResult[]> {
  const { session, planner } = reactor as NonNullable<typeof reactor>;
  const results: ModuleResult[] = [];
  for (const plans of segments) {
    const order = buildOrder(session, plans);
    const awaited = new Set(variation ? [...order.values()].flatMap((earlier) => [...earlier]) : []);
    const byProject = new Map(plans.map((plan) => [plan.project, plan]));
    const built = await buildReactor(run, session, order, (project) =>
      buildModule(run, planner, byProject.get(project) as ModulePlan, variation, awaited.has(project)),
    );
    results.push(...built);
  }
  session.remember();
  return results;
}

export async function runPlan(run: Run, plan: BuildPlan, variation?: Variation): Promise<ModuleResult[]> {
  const withMaven = async (reasons: readonly Diagnostic[]): Promise<ModuleResult[]> =>
    (await import("./bridge/drive-maven.ts")).driveMaven(run, plan, reasons, variation);
  if (isLarge(run, plan)) run.engine.warmUp();
  // Such a goal may start another build of the same project, as release:prepare does.
  if (plan.tasks.lacking.length === 0) {
    const folders = plan.reactor?.session.projects.map((project) => project.basedir) ?? [];
    await run.locks.take(folders, run.request.log, run.signal);
  }
  if (plan.reasons.length > 0) return withMaven(plan.reasons);
  try {
    return await buildAlone(run, plan, variation);
  } catch (error) {
    // Some things show only while a goal runs, such as a method that a template calls.
    const reasons = lacksOf(error);
    if (reasons.length === 0) throw error;
    variation?.restart();
    return withMaven(reasons);
  }
}
