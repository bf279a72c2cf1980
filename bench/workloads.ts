import { basename, join } from "node:path";
import { copyProject } from "./comparisons/checkout.ts";
import type { Session } from "./comparisons/comparison.ts";
import { mergeJars, relocateJar } from "./comparisons/jars.ts";
import { ProjectComparison, totalSize } from "./comparisons/projects.ts";
import { findMaven, type Peer } from "./inputs/peers.ts";
import { GENERATORS } from "./inputs/projects.ts";
import { prepareRepository, type Repository } from "./inputs/repository.ts";
import { timeKernels } from "./kernels.ts";
import { PROJECTS, type ProjectName } from "./options.ts";
import { formatBytes } from "./report/figures.ts";
import { progress } from "./runner.ts";
import { growFatJar, growProject, timeThreads } from "./scaling.ts";

/** One step of an invocation. It adds to the session's results. */
export type Step = () => Promise<unknown>;

const SCALABLE: readonly ProjectName[] = ["filtering", "monorepo", "environments"];

async function ownProject(session: Session, source: string, maven: Peer): Promise<void> {
  const name = basename(source);
  const copy = join(session.runner.scratch, "project", name);
  copyProject(source, copy);
  session.results.workloads.push(await new ProjectComparison(session, copy).clean(name, "A clean build", maven));
}

async function generatedProject(
  session: Session,
  repository: Repository,
  name: ProjectName,
  maven: Peer,
): Promise<void> {
  const { options, runner, results } = session;
  const folder = join(runner.scratch, name);
  const description = GENERATORS[name](folder, options);
  const suffix = options.scale > 1 && SCALABLE.includes(name) ? ` ×${options.scale}` : "";
  const comparison = new ProjectComparison(session, folder, repository.folder);
  const clean = await comparison.clean(name + suffix, description, maven);
  results.workloads.push(clean);
  const rebuild = `${name}-rebuild`;
  if (options.workloads.has(rebuild)) results.workloads.push(await comparison.rebuild(rebuild + suffix, clean));
  comparison.dispose();
}

/** Sets up what the chosen workloads share. Those that run inside this process come last, as they make it large. */
export async function planSteps(session: Session): Promise<Step[]> {
  const { options, runner, results } = session;
  const { workloads, project } = options;
  const projects = PROJECTS.filter((name) => workloads.has(name) || workloads.has(`${name}-rebuild`));
  const usesMaven = options.runs.maven > 0 && (projects.length > 0 || project !== undefined);
  const maven = usesMaven ? findMaven(options.maven) : { absent: "it is left out" };
  if (project !== undefined) return [() => ownProject(session, project, maven)];

  progress("Setting up the repository");
  const repository = await prepareRepository(runner.scratch, options, "words" in maven);
  const { jars } = repository;
  results.versions.libraries = `${jars.length} jars, ${formatBytes(totalSize(jars))}`;
  if ("words" in maven) results.versions.plugins = repository.plugins;
  const when = (name: string, step: Step): Step[] => (workloads.has(name) ? [step] : []);
  return [
    ...projects.map((name) => () => generatedProject(session, repository, name, maven)),
    ...when("jars-merge", async () => results.workloads.push(await mergeJars(session, jars))),
    ...when("jars-relocate", async () => results.workloads.push(await relocateJar(session, jars))),
    ...SCALABLE.flatMap((name) =>
      when(`growth-${name}`, async () => results.growth.push(await growProject(session, repository, name))),
    ),
    ...when("threads", async () => {
      results.threads = await timeThreads(session, repository);
    }),
    ...when("growth-fat-jar", async () => results.growth.push(...(await growFatJar(session, jars)))),
    ...when("kernels", async () => results.kernels.push(...(await timeKernels(session, jars)))),
  ];
}
