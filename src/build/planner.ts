import { BuildError, type Location, type Log } from "../diagnostics/diagnostic.ts";
import { child, childText } from "../formats/xml-element.ts";
import type { Step } from "../goals/goal.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { checkSettings } from "./check-settings.ts";
import { buildExtensions, type Extension, unknownExtension } from "./extensions.ts";
import { extensionKind, isHarmlessGoal } from "./other-plugins.ts";
import { isBeforePackage, isTestBuildPhase, phasesUpTo } from "./phases.ts";
import type { PluginDescriptors } from "./plugin-descriptors.ts";
import { describeStep, implement, keyOf, notImplemented, type OwnStep, prefixOf, settingsOf } from "./steps.ts";
import { type GoalTask, isCleaning, type Task } from "./tasks.ts";

const PACKAGINGS = ["jar", "war", "ejb", "pom"];
const CLASSES_GOALS = ["resources:resources", "compiler:compile", "resources:testResources", "compiler:testCompile"];

export interface PlannedStep extends OwnStep {
  /** `phase/plugin:goal@execution`: what the record of written files calls it from one build to the next. */
  readonly name: string;
}

/** Something that only Maven can run. */
export interface ForeignWork {
  readonly label: string;
  readonly artifactId: string;
  readonly location?: Location;
  /** Set if neither the POM nor the plugin's jar said when it runs. */
  readonly unplaced?: Step;
}

/** What one segment of the command line means for one module. */
export interface ModulePlan {
  readonly project: Project;
  readonly steps: readonly PlannedStep[];
  /** The phases that jarsmith runs in full, so that what they wrote in earlier builds is stale. */
  readonly phases: ReadonlySet<string>;
  readonly foreign: readonly ForeignWork[];
  /** The command line leads through `compile`, whoever runs it. */
  readonly compiles: boolean;
  /** The command line asks for the test classes. */
  readonly buildsTests: boolean;
}

export interface PlannerInputs {
  readonly session: MavenSession;
  readonly descriptors: PluginDescriptors;
  readonly log: Log;
  readonly coreExtensions: readonly Extension[];
  readonly noCompile: boolean;
  /** `--skip-plugin`. */
  skips(plugin: Extension): boolean;
  /** Receives the prefix of each plugin that is left out. */
  readonly skipped: Set<string>;
}

function stepName({ phase, plugin, goal, executionId }: Step): string {
  return `${phase ?? "goal"}/${prefixOf(plugin)}:${goal}@${executionId}`;
}

/** Whether the step of this name only prepares the tests. */
export function isTestStep(name: string): boolean {
  return /^[^/]*test[^/]*\/(compiler:testCompile|resources:testResources)@/.test(name);
}

function fillsClasses({ plugin, goal }: Step): boolean {
  return CLASSES_GOALS.includes(`${prefixOf(plugin)}:${goal}`);
}

/** Such an execution goes first in its phase, even when a POM declares it again or moves it. */
function isPackagingsOwn({ packaging }: Project, plugin: Plugin, executionId: string): boolean {
  if (!executionId.startsWith("default-")) return false;
  const goal = `${prefixOf(plugin)}:${executionId.slice("default-".length)}`;
  if (goal === "clean:clean" || goal === "install:install") return true;
  return packaging !== "pom" && (CLASSES_GOALS.includes(goal) || goal === `${packaging}:${packaging}`);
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

/** Turns tasks into steps, and refuses what cannot be built right, before anything is written. */
export class Planner {
  readonly #inputs: PlannerInputs;

  constructor(inputs: PlannerInputs) {
    this.#inputs = inputs;
  }

  /** With `afterMaven`, the phases before `package` have run already. */
  async plan(project: Project, tasks: readonly Task[], afterMaven = false): Promise<ModulePlan> {
    const { noCompile } = this.#inputs;
    const named = tasks.filter((task) => typeof task === "string");
    const phases = new Set(named.flatMap(phasesUpTo).filter((phase) => !(afterMaven && isBeforePackage(phase))));
    const cleaning = tasks.some(isCleaning);
    const foreign = cleaning ? [] : this.#extensionWork(project, named.length > 0);
    if (!cleaning && named.length > 0) checkPackaging(project);

    const byPhase = new Map([...phases].map((phase) => [phase, [] as PlannedStep[]]));
    for (const step of phases.size > 0 ? boundSteps(project) : []) {
      if (step.phase !== undefined && !phases.has(step.phase)) continue;
      const planned = await this.#place(project, step, phases, foreign);
      if (planned?.phase) byPhase.get(planned.phase)?.push(planned);
    }

    let steps: PlannedStep[] = [];
    for (const task of tasks) {
      if (typeof task !== "string") steps.push(...(await this.#invoked(project, task)));
      // A phase that two tasks lead through runs once.
      else for (const phase of phasesUpTo(task)) steps.push(...(byPhase.get(phase)?.splice(0) ?? []));
    }
    const buildsTests = named.some(isTestBuildPhase);
    if (noCompile && !cleaning) {
      steps = steps.filter((step) => !fillsClasses(step));
      for (const phase of phases) if (isBeforePackage(phase)) phases.delete(phase);
      for (const work of foreign.splice(0)) {
        if (work.unplaced) throw unplacedError(work.unplaced);
        this.#inputs.skipped.add(prefixOf({ groupId: "", artifactId: work.artifactId }));
      }
    }
    const unplaced = afterMaven ? foreign.find((work) => work.unplaced)?.unplaced : undefined;
    if (unplaced) throw unplacedError(unplaced);
    for (const step of steps) {
      const mavenRunsIt = foreign.length > 0 && isBeforePackage(step.phase);
      const mayBeLeftOut = step.phase !== undefined && isTestStep(step.name);
      if (!mavenRunsIt && !mayBeLeftOut) await this.check(project, step);
    }
    const compiles = named.some((phase) => phasesUpTo(phase).includes("compile"));
    return { project, steps, phases, foreign: afterMaven ? [] : foreign, compiles, buildsTests };
  }

  check(project: Project, step: OwnStep): Promise<void> {
    return checkSettings(step, () => this.#inputs.descriptors.of(project, step.plugin), this.#inputs.log);
  }

  #extensionWork(project: Project, runsLifecycle: boolean): ForeignWork[] {
    const { coreExtensions, skips, skipped } = this.#inputs;
    return [...coreExtensions, ...buildExtensions(project)].flatMap((extension) => {
      const { artifactId, location } = extension;
      const kind = skips(extension) ? "harmless" : extensionKind(artifactId);
      if (kind === "unknown") throw unknownExtension(extension);
      if (kind === "preparing" && runsLifecycle) {
        return project.packaging === "pom" ? [] : [{ label: artifactId, artifactId, location }];
      }
      if (!("executions" in extension)) skipped.add(prefixOf(extension));
      return [];
    });
  }

  /** Returns the step if jarsmith runs it, and otherwise skips it, leaves it to Maven or refuses it. */
  async #place(
    project: Project,
    step: Step,
    phases: ReadonlySet<string>,
    foreign: ForeignWork[],
  ): Promise<PlannedStep | undefined> {
    const { descriptors, session, skips, skipped } = this.#inputs;
    const { plugin, goal, location } = step;
    const cleaning = phases.has("pre-clean");
    const own = await implement(step);
    if (own) {
      const placed = { ...own, phase: step.phase ?? own.implementation.defaultPhase };
      if (placed.phase === undefined || !phases.has(placed.phase)) return undefined;
      if (!skips(plugin)) return { ...placed, name: stepName(placed) };
    }
    // A report such as `dependency:tree` that goes to a file may be meant for packing.
    const writesReport = plugin.artifactId === "maven-dependency-plugin" && childText(step.configuration, "outputFile");
    if (own || skips(plugin) || (isHarmlessGoal(plugin.artifactId, goal) && !writesReport)) {
      if (own || step.phase !== undefined || !cleaning) skipped.add(prefixOf(plugin));
      return undefined;
    }

    const mojos = await descriptors.of(project, plugin);
    const mojo = mojos?.get(goal);
    const phase = step.phase ?? childText(mojo, "phase") ?? (goal === "repackage" ? "package" : undefined);
    // A goal that the plugin lacks is Maven's to explain.
    if (phase === undefined ? mojo !== undefined || cleaning : !phases.has(phase)) return undefined;
    const skipProperty = /^\$\{(.+)\}$/.exec(childText(child(mojo, "configuration"), "skip") ?? "")?.[1];
    if (settingsOf(session, project, step.configuration).flag("skip", false, skipProperty)) {
      skipped.add(prefixOf(plugin));
    } else if (phase === undefined || isBeforePackage(phase)) {
      const unplaced = phase === undefined ? step : undefined;
      foreign.push({ label: describeStep(step), artifactId: plugin.artifactId, location, unplaced });
    } else {
      throw notImplemented(step, `which is bound to the ${phase} phase`);
    }
    return undefined;
  }

  async #invoked(project: Project, task: GoalTask): Promise<PlannedStep[]> {
    const { goal, executionId } = task;
    const [groupId = "", artifactId = ""] = task.plugin.key.split(":");
    const { plugins, managedPlugins } = project.build;
    const declared = [...plugins, ...managedPlugins].find((plugin) => prefixOf(plugin) === task.plugin.prefix);
    const base: Plugin = declared ?? { groupId, artifactId, extensions: false, executions: [], dependencies: [] };
    const plugin = { ...base, version: task.version ?? base.version };
    const execution = plugin.executions.find(({ id }) => id === executionId);
    // It names a file of the user's, which is not there once per module.
    if (goal === "install-file" && !execution && project !== this.#inputs.session.projects[0]) return [];
    if (!execution && executionId !== "default-cli") this.#checkExecutionExists(task);

    const configuration = execution?.configuration ?? plugin.configuration;
    const location = execution?.location ?? plugin.location;
    const step = await implement({ plugin, goal, executionId, configuration, location });
    if (!step) return [];
    // Under the name of the same goal in the lifecycle, so that each replaces what the other wrote.
    const twinId = executionId === "default-cli" ? `default-${goal}` : executionId;
    const twin = plugin.executions.find(({ id, goals }) => id === twinId && goals.includes(goal));
    const phase = twin && (twin.phase ?? step.implementation.defaultPhase);
    return [{ ...step, name: stepName(phase ? { ...step, phase, executionId: twinId } : step) }];
  }

  #checkExecutionExists({ plugin, executionId }: GoalTask): void {
    const ids = this.#inputs.session.projects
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

function checkPackaging(project: Project): void {
  const { packaging, artifactId, pomFile } = project;
  if (PACKAGINGS.includes(packaging)) return;
  throw new BuildError({
    code: "packaging-unsupported",
    message: `jarsmith does not build the packaging "${packaging}", only ${PACKAGINGS.join(", ")}`,
    location: { file: pomFile, line: child(project.model, "packaging")?.line },
    fix: `Build this module with Maven. In a reactor, leave it out with -pl '!:${artifactId}'.`,
  });
}

function unplacedError(step: Step): BuildError {
  return notImplemented(step, "and cannot tell when it runs: it has no <phase>, and its jar is not at hand");
}
