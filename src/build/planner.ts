// Works out, without Maven, which steps a command line runs in each module.
import { BuildError, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { child, childText } from "../formats/xml-element.ts";
import type { Step } from "../goals/goal.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { Assigner, type Assignment, fullPhases, isHarmless } from "./assignments.ts";
import { hasParameter } from "./check-settings.ts";
import { buildExtensions, type Extension, extendsMaven, lackingExtension } from "./extensions.ts";
import { GoalRunner } from "./goal-runner.ts";
import { isHarmlessExtension } from "./other-plugins.ts";
import { phasesUpTo } from "./phases.ts";
import { PluginDescriptors } from "./plugin-descriptors.ts";
import type { Run } from "./run.ts";
import { fillsClasses, implement, keyOf, type PlacedStep, prefixOf, stepName } from "./steps.ts";
import { type GoalTask, isCleaning, type Task } from "./tasks.ts";

const PACKAGINGS = ["jar", "war", "ejb", "pom"];

/** What one segment of the command line means for one module. */
export interface ModulePlan {
  readonly project: Project;
  readonly tasks: readonly Task[];
  readonly runner: GoalRunner;
  readonly assignments: readonly Assignment[];
  /** What jarsmith lacks beside goals: the packaging, and extensions. */
  readonly lacking: readonly Diagnostic[];
  /** The phases that are run in full, so that what they wrote in earlier builds is stale. */
  readonly phases: ReadonlySet<string>;
  /** The command line leads through `compile`. */
  readonly compiles: boolean;
  readonly buildsTests: boolean;
}

/** The packaging's default execution goes first in its phase, even when a POM declares it again or moves it. */
function isPackagingsOwn({ packaging }: Project, plugin: Plugin, executionId: string): boolean {
  if (!executionId.startsWith("default-")) return false;
  const goal = executionId.slice("default-".length);
  const prefix = prefixOf(plugin);
  if (prefix === goal && ["clean", "install", "deploy"].includes(goal)) return true;
  if (packaging === "pom") return false;
  return fillsClasses({ plugin, goal }) || [`${packaging}:${packaging}`, "surefire:test"].includes(`${prefix}:${goal}`);
}

/** Every goal that the POM binds, in the order in which Maven runs those of one phase. */
function boundSteps(project: Project): Step[] {
  const packagings: Step[] = [];
  const declared: Step[] = [];
  for (const plugin of project.build.plugins) {
    for (const { id, phase, goals, configuration, location } of plugin.executions) {
      const steps = isPackagingsOwn(project, plugin, id) ? packagings : declared;
      for (const goal of goals) {
        steps.push({ plugin, goal, executionId: id, phase, configuration, location: location ?? plugin.location });
      }
    }
  }
  return [...packagings, ...declared];
}

function lackingPackaging(project: Project): Diagnostic[] {
  const { packaging, artifactId, pomFile } = project;
  if (PACKAGINGS.includes(packaging)) return [];
  const message = `jarsmith does not build the packaging "${packaging}", only ${PACKAGINGS.join(", ")}`;
  const location = { file: pomFile, line: child(project.model, "packaging")?.line };
  const fix = `In a reactor, -pl '!:${artifactId}' leaves this module out.`;
  return [{ code: "packaging-unsupported", message, location, fix, lacks: `the packaging ${packaging}` }];
}

/** The extensions that need Maven. The others are listed as skipped. */
export function lackingExtensions(run: Run, extensions: readonly Extension[]): Diagnostic[] {
  return extensions.flatMap((extension) => {
    if (!run.skips(extension) && !isHarmlessExtension(extension.artifactId)) return lackingExtension(extension);
    run.skipped.add(prefixOf(extension));
    return [];
  });
}

export class Planner {
  readonly #run: Run;
  readonly #session: MavenSession;
  readonly #tests: boolean;
  readonly #descriptors: PluginDescriptors;

  /** `tests` says whether tests and checks are to run. */
  constructor(run: Run, session: MavenSession, tests: boolean) {
    this.#run = run;
    this.#session = session;
    this.#tests = tests;
    this.#descriptors = new PluginDescriptors(session, run.reader);
  }

  /** Nothing is written. */
  async plan(project: Project, tasks: readonly Task[]): Promise<ModulePlan> {
    const typed = tasks.filter((task) => typeof task === "string");
    const steps = await this.#steps(project, tasks, new Set(typed.flatMap(phasesUpTo)));
    const runner = new GoalRunner(this.#run, this.#session, project, (plugin) => this.#descriptors.of(project, plugin));
    const assigner = new Assigner(this.#run, runner, this.#tests);
    const buildsTests = await assigner.buildsTests(typed, steps);
    const assignments: Assignment[] = [];
    for (const step of steps) assignments.push(await assigner.assign(step, buildsTests));
    const lacking = tasks.some(isCleaning)
      ? []
      : [...(typed.length > 0 ? lackingPackaging(project) : []), ...(await this.#extensions(project))];
    const phases = fullPhases(typed, this.#run.options.noCompile);
    const compiles = typed.some((phase) => phasesUpTo(phase).includes("compile"));
    return { project, tasks, runner, assignments, lacking, phases, compiles, buildsTests };
  }

  async #steps(project: Project, tasks: readonly Task[], phases: ReadonlySet<string>): Promise<PlacedStep[]> {
    const byPhase = new Map<string | undefined, PlacedStep[]>();
    for (const step of phases.size > 0 ? boundSteps(project) : []) {
      const placed = step.phase === undefined || phases.has(step.phase) ? await this.#place(project, step) : undefined;
      if (placed) byPhase.set(placed.phase, [...(byPhase.get(placed.phase) ?? []), placed]);
    }
    const steps: PlacedStep[] = [];
    for (const task of tasks) {
      if (typeof task !== "string") steps.push(...(await this.#invoked(project, task)));
      // A phase that two tasks lead through runs once.
      else for (const phase of phasesUpTo(task)) steps.push(...(byPhase.get(phase)?.splice(0) ?? []));
    }
    // A step whose phase is unknown may be in any of them.
    return phases.has("validate") ? [...steps, ...(byPhase.get(undefined) ?? [])] : steps;
  }

  /** The step with its phase. Undefined if it has none, so that it never runs. */
  async #place(project: Project, step: Step): Promise<PlacedStep | undefined> {
    const placed = (phase: string | undefined): PlacedStep => ({ ...step, phase, name: stepName({ ...step, phase }) });
    const own = await implement(step);
    if (own) {
      const phase = step.phase ?? own.implementation.defaultPhase;
      return phase === undefined ? undefined : placed(phase);
    }
    // Its descriptor is not worth a download.
    if (this.#run.skips(step.plugin) || (!this.#tests && isHarmless(step))) return placed(step.phase);
    const mojo = (await this.#descriptors.of(project, step.plugin))?.get(step.goal);
    const defaultPhase = childText(mojo, "phase") ?? (step.goal === "repackage" ? "package" : undefined);
    if (mojo && (step.phase ?? defaultPhase) === undefined) return undefined;
    const skipProperty = /^\$\{(.+)\}$/.exec(childText(child(mojo, "configuration"), "skip") ?? "")?.[1];
    const facts = {
      defaultPhase,
      hasSkip: !mojo || hasParameter(mojo, "skip"),
      skipProperty,
      hasTestScope: childText(mojo, "requiresDependencyResolution") === "test",
      isThreadSafe: childText(mojo, "threadSafe") === "true",
    };
    return { ...placed(step.phase ?? defaultPhase), mojo: facts };
  }

  async #extensions(project: Project): Promise<Diagnostic[]> {
    const lacking = lackingExtensions(this.#run, buildExtensions(project));
    for (const plugin of project.build.plugins) {
      if (!plugin.extensions || this.#run.skips(plugin) || isHarmlessExtension(plugin.artifactId)) continue;
      const jar = await this.#descriptors.jar(project, plugin);
      const isNeedless =
        jar && plugin.dependencies.length === 0 && !(await extendsMaven(this.#run.reader, jar, project));
      if (!isNeedless) lacking.push(lackingExtension(plugin));
    }
    return lacking;
  }

  async #invoked(project: Project, task: GoalTask): Promise<PlacedStep[]> {
    const { goal, executionId } = task;
    const [groupId = "", artifactId = ""] = task.plugin.key.split(":");
    const { plugins, managedPlugins } = project.build;
    const declared = [...plugins, ...managedPlugins].find((plugin) => prefixOf(plugin) === task.plugin.prefix);
    const base: Plugin = declared ?? { groupId, artifactId, extensions: false, executions: [], dependencies: [] };
    const plugin = { ...base, version: task.version ?? base.version };
    const execution = plugin.executions.find(({ id }) => id === executionId);
    // It names a file of the user's, which is not there once per module.
    if (goal === "install-file" && !execution && project !== this.#session.projects[0]) return [];
    if (!execution && executionId !== "default-cli") this.#checkExecutionExists(task);

    const configuration = execution?.configuration ?? plugin.configuration;
    const step = { plugin, goal, executionId, configuration, location: execution?.location ?? plugin.location };
    const own = await implement(step);
    return own ? [{ ...step, name: stepName(step, own.implementation.defaultPhase), isNamed: true }] : [];
  }

  #checkExecutionExists({ plugin, executionId }: GoalTask): void {
    const ids = this.#session.projects
      .flatMap(({ build }) => [...build.plugins, ...build.managedPlugins])
      .filter((declared) => keyOf(declared) === plugin.key)
      .flatMap(({ executions }) => executions.map(({ id }) => id));
    if (ids.includes(executionId)) return;
    throw new BuildError({
      code: "execution-unknown",
      message: `${plugin.key} has no execution "${executionId}"`,
      fix: ids.length > 0 ? `It has ${[...new Set(ids)].join(", ")}.` : `Leave out @${executionId}.`,
    });
  }
}
