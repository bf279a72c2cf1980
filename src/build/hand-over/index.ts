import { lstatSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { isFolder } from "../../maven/files.ts";
import type { Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { isBeforePackage, isCleanPhase } from "../phases.ts";
import type { ForeignWork, ModulePlan } from "../planner.ts";
import { type Run, stateDirectory } from "../run.ts";
import { keyOf } from "../steps.ts";
import { findMaven, type MavenExit, mavenArguments, runMavenProcess } from "./maven-process.ts";
import { ModelSpy } from "./model-spy.ts";

/** In the first phase, so that any later run of the lifecycle finds Maven's files stale. */
const STEP = "validate/maven";

/** The modules with foreign work, and all that they need, which Maven can find only in its own reactor. */
function withUpstream(session: MavenSession, plans: readonly ModulePlan[]): Set<Project> {
  const projects = new Set(plans.filter(({ foreign }) => foreign.length > 0).map(({ project }) => project));
  for (const project of projects) for (const earlier of session.upstream(project)) projects.add(earlier);
  return new Set(session.projects.filter((project) => projects.has(project)));
}

/** When each file in the module's output folders last changed. */
function stampFiles(project: Project): Map<string, number> {
  const stamps = new Map<string, number>();
  const { directory, outputDirectory, testOutputDirectory } = project.build;
  const folders = new Set([directory, outputDirectory, testOutputDirectory].filter(isFolder));
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) stamps.set(path, lstatSync(path).ctimeMs);
      else if (path !== stateDirectory(project)) folders.add(path);
    }
  }
  return stamps;
}

/** Maven never removes what it wrote in an earlier build, so each file that it writes is recorded for the next one. */
async function withFreshOutputs<T>(run: Run, projects: Iterable<Project>, work: () => Promise<T>): Promise<T> {
  const before = new Map<Project, Map<string, number>>();
  for (const project of projects) {
    const supersedes = (name: string): boolean => !name.startsWith("goal/") && isBeforePackage(name.split("/")[0]);
    await run.engine.begin({ stateDirectory: stateDirectory(project), supersedes }).commit();
    before.set(project, stampFiles(project));
  }
  try {
    return await work();
  } finally {
    for (const [project, stamps] of before) {
      const transaction = run.engine.begin({ stateDirectory: stateDirectory(project) });
      transaction.step = STEP;
      transaction.claim(
        [...stampFiles(project)].filter(([path, time]) => stamps.get(path) !== time).map(([path]) => path),
      );
      await (run.signal.aborted ? transaction.discard() : transaction.commit());
    }
  }
}

function mavenFailed(command: string, { status, errors }: MavenExit, cause: ForeignWork): BuildError {
  return new BuildError({
    code: "maven-failed",
    message: `${command} failed (${status}). jarsmith ran it because of ${cause.label}`,
    location: cause.location,
    notes: errors,
    fix: "-X shows all that Maven printed.",
  });
}

/** Lets Maven run the phases before `package` where jarsmith cannot. Returns the modules that it prepared. */
export async function handOver(run: Run, session: MavenSession, plans: readonly ModulePlan[]): Promise<Set<Project>> {
  const { log, skipPlugins = [] } = run.request;
  const foreign = plans.flatMap((plan) => plan.foreign);
  const cause = foreign[0] as ForeignWork;
  const maven = findMaven(session);
  if (!maven) {
    throw new BuildError({
      code: "maven-missing",
      message: `Only Maven can run ${cause.label}, and there is no ./mvnw and no mvn on the PATH`,
      location: cause.location,
      fix: `Install Maven, go on without the plugin (--skip-plugin ${cause.artifactId}), or package classes that were built elsewhere (--no-compile).`,
    });
  }
  const phase = [...(plans[0] as ModulePlan).phases].findLast(isBeforePackage) as string;
  const projects = withUpstream(session, plans);
  const command = `${basename(maven)} ${phase}`;
  log.info(`Running ${command} for ${[...new Set(foreign.map(({ label }) => label))].join(", ")}`);
  if (skipPlugins.length > 0) {
    log.notice({ code: "skip-plugin-handed-over", message: `--skip-plugin does not reach what ${command} runs` });
  }

  const isWholeReactor = projects.size === session.projects.length && session.request.projects.length === 0;
  const args = [
    ...mavenArguments(session.request),
    ...(isWholeReactor ? [] : ["-pl", [...projects].map(keyOf).join(",")]),
  ];
  const invoke = async (more: readonly string[]): Promise<void> => {
    const exit = await runMavenProcess(maven, [...args, ...more, phase], session.request, log, run.signal);
    if (exit.status !== 0) throw mavenFailed(command, exit, cause);
  };
  if (isCleanPhase(phase)) {
    await invoke([]);
    return projects;
  }
  const spy = new ModelSpy(session, log);
  try {
    await withFreshOutputs(run, projects, async () => invoke(await spy.install(run.signal)));
    spy.updateProjects(projects);
  } finally {
    spy.remove();
  }
  return projects;
}
