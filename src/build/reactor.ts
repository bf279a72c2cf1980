import { sep } from "node:path";
import type { XmlElement } from "../formats/xml-element.ts";
import { reachable } from "../maven/model/reactor-order.ts";
import type { Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import type { Assignment } from "./assignments.ts";
import { throwAll } from "./failure.ts";
import type { ModulePlan } from "./planner.ts";
import type { Run } from "./run.ts";
import { prefixOf, traitsOf } from "./steps.ts";

const OUTWARD = /(^|[/\\])\.\.([/\\]|$)|parent\.|RootDirectory|rootDirectory|multiModuleProjectDirectory/;

/** Whether a setting names a place in the reactor outside the module's own folder. */
function leadsOut(element: XmlElement | undefined, isOutside: (path: string) => boolean): boolean {
  if (!element) return false;
  const texts = [element.text, ...Object.values(element.attributes)];
  return texts.some(isOutside) || element.children.some((inner) => leadsOut(inner, isOutside));
}

/** The artifact ids in a configuration, whether as an element or inside `groupId:artifactId:version`. */
function namedArtifacts(element: XmlElement | undefined): string[] {
  if (!element) return [];
  const own = element.name === "artifactId" ? element.text : element.text.split(":")[1];
  return [...(own ? [own] : []), ...element.children.flatMap(namedArtifacts)];
}

/**
 * For each module, the earlier ones that it waits for. Maven builds one module at a time, and many reactors rely on
 * that order without declaring it, so a module whose settings reach into other folders keeps its place in it.
 */
export function buildOrder(session: MavenSession, plans: readonly ModulePlan[]): Map<Project, Set<Project>> {
  const top = commonFolder(plans.map(({ project }) => project.basedir));
  const order = new Map<Project, Set<Project>>();
  let barrier: Project | undefined;
  let sinceBarrier: Project[] = [];
  for (const { project, assignments } of plans) {
    const steps = assignments.flatMap(({ doer, step }) => (doer === "skipped" ? [] : step));
    const { basedir, build } = project;
    const isOutside = (path: string): boolean =>
      OUTWARD.test(path) || (path.startsWith(top) && !(path + sep).startsWith(basedir + sep));
    const mayWriteOut =
      isOutside(build.directory) ||
      isOutside(build.outputDirectory) ||
      build.resources.some(({ targetPath = "" }) => targetPath.split("..").length > 3) ||
      steps.some((step) => leadsOut(step.configuration, isOutside));
    const mayReadOut =
      build.resources.some(({ directory }) => isOutside(directory)) ||
      steps.some((step) => traitsOf(step.plugin).readsOtherModules);
    const earlier = new Set([...session.upstream(project), ...(mayWriteOut || mayReadOut ? sinceBarrier : [])]);
    const readers = steps.filter((step) => traitsOf(step.plugin).namesArtifacts);
    const named = readers.flatMap((step) => namedArtifacts(step.configuration));
    for (const other of named.length > 0 ? order.keys() : []) if (named.includes(other.artifactId)) earlier.add(other);
    order.set(project, barrier ? earlier.add(barrier) : earlier);
    if (mayWriteOut) [barrier, sinceBarrier] = [project, []];
    else sinceBarrier.push(project);
  }
  return order;
}

/** Plugins and Ant tasks that run the project's own scripts, which may read any module's files. */
const SCRIPT_PLUGINS = /^(exec|gmaven|gmavenplus|groovy|scripting)$/;
const SCRIPT_TASKS = /^(ant|antcall|apply|exec|groovy|import|java|script|subant|taskdef)$/;

function namesScript(element: XmlElement | undefined): boolean {
  return element !== undefined && (SCRIPT_TASKS.test(element.name) || element.children.some(namesScript));
}

function isThreadSafe({ doer, step }: Assignment): boolean {
  if (doer !== "maven") return true;
  const runsScript = SCRIPT_PLUGINS.test(prefixOf(step.plugin)) || namesScript(step.configuration);
  return step.mojo?.isThreadSafe === true && !runsScript;
}

/** Whether Maven may build these modules side by side: all its goals allow that, and only dependencies order them. */
export function suitsParallelMaven(session: MavenSession, plans: readonly ModulePlan[]): boolean {
  if (plans.some(({ lacking, assignments }) => lacking.length > 0 || !assignments.every(isThreadSafe))) return false;
  return [...buildOrder(session, plans)].every(([project, earlier]) => {
    const needed = reachable([project], session.upstream);
    return [...earlier].every((other) => needed.has(other));
  });
}

function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    let prefix = common;
    while (!(folder + sep).startsWith(prefix)) prefix = prefix.slice(0, prefix.lastIndexOf(sep, prefix.length - 2) + 1);
    return prefix;
  }, `${folders[0]}${sep}`);
}

function defaultConcurrency(): number {
  // Several times the cores: a module mostly waits for the pool, which hands small tasks over in batches.
  return 4 * (require("node:os") as typeof import("node:os")).availableParallelism();
}

/** Builds each module once those that it waits for are done, the earliest first. Results are in the same order. */
export async function buildReactor<T>(
  run: Run,
  session: MavenSession,
  order: ReadonlyMap<Project, ReadonlySet<Project>>,
  build: (project: Project) => Promise<T>,
): Promise<T[]> {
  const { log, failAtEnd, concurrency = order.size > 1 ? defaultConcurrency() : 1 } = run.request;
  const modules = [...order].map(([project, earlier], index) => ({ project, index, waitsFor: earlier.size }));
  const followers = new Map(modules.map(({ project }) => [project, [] as typeof modules]));
  for (const module of modules) {
    for (const earlier of order.get(module.project) ?? []) followers.get(earlier)?.push(module);
  }
  const ready = modules.filter(({ waitsFor }) => waitsFor === 0);
  const results: T[] = [];
  const errors: { index: number; error: unknown }[] = [];
  const unbuilt = new Set<Project>();
  const running = new Set<Promise<void>>();
  let done = 0;

  async function attempt({ project, index }: (typeof modules)[number]): Promise<void> {
    try {
      // Yields to the event loop, so that signals and the workers' messages are handled between modules.
      if (order.size > 1) await new Promise(setImmediate);
      if (unbuilt.size > 0 && session.upstream(project).some((other) => unbuilt.has(other))) unbuilt.add(project);
      else results[index] = await build(project);
    } catch (error) {
      errors.push({ index, error });
      unbuilt.add(project);
    }
    for (const follower of followers.get(project) ?? []) if (--follower.waitsFor === 0) ready.push(follower);
    ready.sort((a, b) => a.index - b.index);
    if (order.size > 1) log.progress("Modules", ++done, order.size);
  }

  do {
    const stopped = run.signal.aborted || (errors.length > 0 && !failAtEnd);
    for (const module of stopped ? [] : ready.splice(0, concurrency - running.size)) {
      const work: Promise<void> = attempt(module).then(() => void running.delete(work));
      running.add(work);
    }
    if (running.size === 0) break;
    await Promise.race(running);
  } while (running.size + ready.length > 0);

  run.signal.throwIfAborted();
  if (errors.length > 0 && order.size > 1) {
    const failed = errors.sort((a, b) => a.index - b.index).map(({ index }) => modules[index]?.project.artifactId);
    const built = results.filter(() => true).length;
    log.info(`Failed: ${failed.join(", ")}. Built ${built} of ${order.size} modules.`);
  }
  throwAll(errors.map(({ error }) => error));
  return results;
}
