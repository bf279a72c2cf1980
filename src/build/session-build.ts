import { existsSync } from "node:fs";
import { nearest } from "../diagnostics/nearest.ts";
import { listItems } from "../formats/xml-element.ts";
import type { Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { buildExtensions, coreExtensions, type Extension } from "./extensions.ts";
import { type Diversion, ModuleBuild, type ModuleResult } from "./module-build.ts";
import { type ModulePlan, Planner } from "./planner.ts";
import { PluginDescriptors } from "./plugin-descriptors.ts";
import { buildOrder, buildReactor } from "./reactor.ts";
import { type Run, stateDirectory } from "./run.ts";
import { keyOf, prefixOf } from "./steps.ts";
import type { Task } from "./tasks.ts";

const MANY_MODULES = 8;
const MANY_DEPENDENCIES = 8;

export interface Segment {
  readonly tasks: readonly Task[];
  readonly plans: readonly ModulePlan[];
}

/** What `--each-profile` changes in a build. */
export interface Variation {
  /** Narrows a module's steps. */
  adapt(plan: ModulePlan): ModulePlan;
  divert(project: Project, isReadLater: boolean): Diversion;
}

function namesOf(plugin: Extension): string[] {
  return [plugin.artifactId, keyOf(plugin), prefixOf(plugin)];
}

/** Plans and runs the tasks on one loaded reactor. */
export class SessionBuild {
  readonly session: MavenSession;
  readonly #run: Run;
  readonly #coreExtensions: readonly Extension[];
  #planner: Planner;
  #segments: Segment[] = [];

  constructor(run: Run, session: MavenSession) {
    this.session = session;
    this.#run = run;
    this.#coreExtensions = coreExtensions(
      session.systemProperty("maven.multiModuleProjectDirectory") ?? session.request.cwd,
    );
    this.#planner = this.#createPlanner();
  }

  /** Throws if anything cannot be built right. Nothing is written yet. */
  async plan(segments: readonly (readonly Task[])[]): Promise<readonly Segment[]> {
    this.#checkSkippedNames();
    this.#segments = [];
    for (const tasks of segments) {
      const plans: ModulePlan[] = [];
      for (const project of this.session.projects) plans.push(await this.#planner.plan(project, tasks));
      this.#segments.push({ tasks, plans });
    }
    const isCached = this.#run.request.engine.cacheDirectory !== undefined;
    if (this.#segments.some((segment) => isLarge(segment, isCached))) this.#run.engine.warmUp();
    return this.#segments;
  }

  async build(variation?: Variation): Promise<ModuleResult[]> {
    const folders = this.session.projects.map((project) => project.basedir);
    await this.#run.locks.take(folders, this.#run.request.log, this.#run.signal);
    const results: ModuleResult[] = [];
    for (const segment of this.#segments) {
      const adapted = variation ? segment.plans.map(variation.adapt) : segment.plans;
      const plans = adapted.some((plan) => plan.foreign.length > 0)
        ? await this.#afterMaven(segment.tasks, adapted)
        : adapted;
      const order = buildOrder(this.session, plans);
      const awaited = new Set(variation ? [...order.values()].flatMap((earlier) => [...earlier]) : []);
      const byProject = new Map(plans.map((plan) => [plan.project, plan]));
      const built = await buildReactor(this.#run, this.session, order, (project) => {
        const diversion = variation?.divert(project, awaited.has(project));
        const plan = byProject.get(project) as ModulePlan;
        return new ModuleBuild(this.#run, this.session, this.#planner, plan, diversion).build();
      });
      results.push(...built);
    }
    this.session.remember();
    return results;
  }

  async #afterMaven(tasks: readonly Task[], plans: readonly ModulePlan[]): Promise<ModulePlan[]> {
    const { handOver } = await import("./hand-over/index.ts");
    const prepared = await this.#run.timed("maven", () => handOver(this.#run, this.session, plans));
    // Maven has now downloaded the plugins that could not be placed before.
    this.#planner = this.#createPlanner();
    const remaining: ModulePlan[] = [];
    for (const plan of plans) {
      remaining.push(prepared.has(plan.project) ? await this.#planner.plan(plan.project, tasks, true) : plan);
    }
    return remaining;
  }

  #createPlanner(): Planner {
    const { engine, request, skipped } = this.#run;
    const { skipPlugins = [] } = request;
    return new Planner({
      session: this.session,
      descriptors: new PluginDescriptors(this.session, engine.begin()),
      log: request.log,
      coreExtensions: this.#coreExtensions,
      noCompile: request.options.noCompile,
      skips: (plugin) => skipPlugins.length > 0 && namesOf(plugin).some((name) => skipPlugins.includes(name)),
      skipped,
    });
  }

  #checkSkippedNames(): void {
    const { skipPlugins = [], log } = this.#run.request;
    if (skipPlugins.length === 0) return;
    const plugins = this.session.projects.flatMap((project) => [...project.build.plugins, ...buildExtensions(project)]);
    const known = new Set([...plugins, ...this.#coreExtensions].flatMap(namesOf));
    for (const name of skipPlugins.filter((candidate) => !known.has(candidate))) {
      const suggestion = nearest(name, known);
      const message = `--skip-plugin ${name} names no plugin of this build`;
      log.notice({ code: "skip-plugin-unknown", message, fix: suggestion && `Did you mean ${suggestion}?` });
    }
  }
}

/** Whether the workers will be wanted, so that they had better start while dependencies resolve. */
function isLarge({ plans }: Segment, isCached: boolean): boolean {
  // A rebuild will most likely find its outputs in place, and its relocated dependencies in the cache.
  const isNew = ({ phases, project }: ModulePlan): boolean =>
    phases.has("package") && !(isCached && existsSync(stateDirectory(project)));
  const relocatesMany = ({ project, steps }: ModulePlan): boolean =>
    project.dependencies.length >= MANY_DEPENDENCIES &&
    steps.some((step) => listItems(step.configuration, "relocations").length > 0);
  const packaged = plans.filter(isNew);
  return packaged.length >= MANY_MODULES || packaged.some(relocatesMany);
}
