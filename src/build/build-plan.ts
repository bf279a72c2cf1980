// Loads the reactor and plans a command line. The plan says whether jarsmith can do it alone.
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError, type Diagnostic, type Log, UsageError } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import { child, childText, listItems } from "../formats/xml-element.ts";
import type { Step } from "../goals/goal.ts";
import { loadSession, requestedPom } from "../maven/load.ts";
import type { PomFiles } from "../maven/model/pom-files.ts";
import type { Project } from "../maven/project.ts";
import type { LoadedSession, MavenRequest, MavenSession } from "../maven/session.ts";
import { topFolder } from "../maven/settings/top-folder.ts";
import { ownSteps, reasonsOf } from "./assignments.ts";
import { buildExtensions, coreExtensions, type Extension } from "./extensions.ts";
import { lacksOf } from "./failure.ts";
import { lackingExtensions, type ModulePlan, Planner } from "./planner.ts";
import type { Run } from "./run.ts";
import { stateDirectory } from "./state-directory.ts";
import { namesOf } from "./steps.ts";
import { isCleaning, parseTasks, type Tasks } from "./tasks.ts";

const MANY_MODULES = 8;
const MANY_DEPENDENCIES = 8;

export interface BuildPlan {
  readonly request: MavenRequest;
  readonly tasks: Tasks;
  /** Undefined if only Maven can read the POMs. */
  readonly reactor?: { readonly session: LoadedSession; readonly planner: Planner };
  /** For each segment of the tasks, every module's plan. */
  readonly segments: readonly (readonly ModulePlan[])[];
  /** What jarsmith lacks for this build. With none, no Maven starts. */
  readonly reasons: readonly Diagnostic[];
}

function defaultTasks({ projects: [top] }: MavenSession): string[] {
  const words = childText(child(top?.model, "build"), "defaultGoal")?.match(/\S+/g);
  if (words) return words;
  const fix = "Try `jarsmith package`, or jarsmith --help.";
  throw new UsageError({ code: "task-missing", message: "No phase or goal is named", fix });
}

function checkSkippedNames(run: Run, session: MavenSession, core: readonly Extension[]): void {
  const { skipPlugins = [], log } = run.request;
  if (skipPlugins.length === 0) return;
  const plugins = session.projects.flatMap((project) => [...project.build.plugins, ...buildExtensions(project)]);
  const known = new Set([...plugins, ...core].flatMap(namesOf));
  for (const name of skipPlugins.filter((candidate) => !known.has(candidate))) {
    const suggestion = nearest(name, known);
    const message = `--skip-plugin ${name} names no plugin of this build`;
    log.notice({ code: "skip-plugin-unknown", message, fix: suggestion && `Did you mean ${suggestion}?` });
  }
}

/** Nothing is written. Plans of one run that are given the same `poms` parse each file once. */
export async function planBuild(run: Run, maven: MavenRequest, log: Log, poms?: PomFiles): Promise<BuildPlan> {
  const request = { ...maven, signal: run.signal, cache: run.engine.cache };
  const { tests, lackingFlags = [] } = run.request;
  let tasks = await parseTasks(run.request.tasks, tests);
  const core = coreExtensions(topFolder(dirname(requestedPom(request))));
  const onlyCleans = tasks.words.length > 0 && tasks.segments.flat().every(isCleaning);
  const general = [...lackingFlags, ...(onlyCleans ? [] : lackingExtensions(run, core))];
  let session: LoadedSession;
  try {
    session = await run.timed("load", () => loadSession(request, log, poms));
  } catch (error) {
    // An extension may be what makes the POM readable, and some goals need no POM.
    const reasons = [...tasks.lacking, ...general, ...lacksOf(error)];
    if (reasons.length === 0 || !(error instanceof BuildError)) throw error;
    return { request, tasks, segments: [], reasons };
  }
  if (tasks.words.length === 0) tasks = await parseTasks(defaultTasks(session), tests);
  checkSkippedNames(run, session, core);
  const planner = new Planner(run, session, tasks.tests);
  const segments: ModulePlan[][] = [];
  for (const segment of tasks.segments) {
    const plans: ModulePlan[] = [];
    for (const project of session.projects) plans.push(await planner.plan(project, segment));
    segments.push(plans);
  }
  const ofModules = segments.flat().flatMap(({ lacking, assignments }) => [...lacking, ...reasonsOf(assignments)]);
  const reasons = [...tasks.lacking, ...general, ...ofModules];
  return { request, tasks, reactor: { session, planner }, segments, reasons };
}

/** Whether this module relocates enough classes to start the workers early. */
export function relocatesMany(project: Project, steps: readonly Step[]): boolean {
  return (
    project.dependencies.length >= MANY_DEPENDENCIES &&
    steps.some((step) => listItems(step.configuration, "relocations").length > 0)
  );
}

/** Whether to start the workers while dependencies resolve. */
export function isLarge(run: Run, { segments }: BuildPlan): boolean {
  const isCached = run.request.engine.cacheDirectory !== undefined;
  // A rebuild will most likely find its outputs in place, and its relocated dependencies in the cache.
  const isNew = ({ phases, project }: ModulePlan): boolean =>
    phases.has("package") && !(isCached && existsSync(stateDirectory(project)));
  const packaged = segments.flat().filter(isNew);
  return (
    packaged.length >= MANY_MODULES ||
    packaged.some(({ project, assignments }) => relocatesMany(project, ownSteps(assignments)))
  );
}
