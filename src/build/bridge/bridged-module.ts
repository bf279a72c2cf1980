import { existsSync, statSync } from "node:fs";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { FolderSnapshot } from "../../fs/walk.ts";
import type { Plugin } from "../../maven/project.ts";
import { archiveFormat } from "../../plan/archive-names.ts";
import { Assigner, type Assignment, fullPhases, isHarmless, repeatedSteps } from "../assignments.ts";
import { relocatesMany } from "../build-plan.ts";
import { lacksOf } from "../failure.ts";
import { GoalRunner } from "../goal-runner.ts";
import { type BuildScope, type Diversion, ModuleBuild, type ModuleResult } from "../module-build.ts";
import { isBeforePackage, isCleanPhase, PHASES } from "../phases.ts";
import type { BuiltArchive } from "../request.ts";
import type { Run } from "../run.ts";
import type { Variation } from "../run-plan.ts";
import { stateDirectory } from "../state-directory.ts";
import { describeStep, implement, keyOf, type OwnStep, type PlacedStep, stepName } from "../steps.ts";
import { goalInputs, isMavenStep, mavenStep, snapshotOutputs, writtenSince } from "./maven-files.ts";
import type { MirroredProject } from "./mirrored-project.ts";
import type { MirroredSession } from "./mirrored-session.ts";
import type { Offer, ProjectChanges, StepDescription } from "./protocol.ts";

/** What the modules of one Maven session have in common. */
export interface Bridging {
  readonly run: Run;
  readonly session: MirroredSession;
  readonly startTime: number;
  /** The phases and goals of Maven's command line. */
  readonly words: readonly string[];
  readonly tests: boolean;
  /** Whether jarsmith started this Maven. Under a plain `mvn`, the files of Maven's goals are not jarsmith's to remove. */
  readonly isDriven: boolean;
  readonly variation?: Variation;
}

function lacking(step: PlacedStep, what: string): Diagnostic {
  const message = `jarsmith cannot run ${describeStep(step)} with ${what}`;
  return { code: "plugin-unsupported", message, location: step.location, lacks: `${describeStep(step)} (${what})` };
}

/** Why a goal that jarsmith does alone is Maven's now that Maven runs. An empty list needs no explaining. */
function reasonsInMaven(step: PlacedStep & OwnStep, forks: boolean, hasToolchain: boolean): Diagnostic[] | undefined {
  const { implementation, configuration } = step;
  if (implementation.prefersMaven) return [];
  // It reads what the fork did, which Maven keeps on a copy of the project.
  if (forks && step.phase === undefined) return [];
  const asksForJdk = hasToolchain || configuration?.children.some(({ name }) => name === "jdkToolchain");
  return asksForJdk && implementation.supported.includes("jdkToolchain") ? [lacking(step, "a toolchain")] : undefined;
}

/**
 * One module while Maven builds it. Archives wait as in any build, but are published before each goal of Maven's,
 * which sees only the disk.
 */
export class BridgedModule {
  readonly #bridging: Bridging;
  readonly #project: MirroredProject;
  readonly #descriptions: readonly StepDescription[];
  readonly #diversion: Diversion | undefined;
  readonly #build: ModuleBuild;
  #steps: readonly PlacedStep[] = [];
  #phases: ReadonlySet<string> = new Set();
  #repeats: (name: string) => boolean = () => false;
  #buildsTests = true;
  /** The index of the first step that has not begun. */
  #next = 0;
  #inputs = "";
  /** Set while the latest steps were Maven's. */
  #mavenTurn: { readonly phase?: string; readonly before?: FolderSnapshot } | undefined;

  /** A module that only a forked lifecycle passes through has no steps of its own, and needs no `begin`. */
  constructor(bridging: Bridging, project: MirroredProject, descriptions: readonly StepDescription[] = []) {
    this.#bridging = bridging;
    this.#project = project;
    this.#descriptions = descriptions;
    this.#diversion = bridging.variation?.divert(project, true);
    const scope: BuildScope = {
      supersedes: (name) => this.#supersedes(name),
      fillsClasses: () => bridging.isDriven && this.#phases.has("compile"),
    };
    this.#build = new ModuleBuild(bridging.run, project, scope, this.#diversion);
  }

  async begin(): Promise<void> {
    const { run, words, session, isDriven } = this.#bridging;
    const project = this.#project;
    const steps = await Promise.all(this.#descriptions.map((description) => this.#place(project, description, false)));
    // Maven runs an aggregating goal apart from the phases around it.
    const typed =
      steps.length > 0 && steps.every(({ isNamed }) => isNamed) ? [] : words.filter((word) => PHASES.includes(word));
    this.#steps = steps;
    this.#phases = fullPhases(typed, run.options.noCompile);
    this.#buildsTests = await this.#assigner(project).buildsTests(typed, steps);
    this.#repeats = repeatedSteps(this.#phases, steps, this.#buildsTests);
    if (isDriven) this.#inputs = goalInputs(run, project, session.userProperties);
    else if (this.#phases.has("package") && relocatesMany(project, steps)) run.engine.warmUp();
  }

  /** Does the step, skips it, or prepares the disk for Maven to do it. `project` is this module or a fork of it. */
  async offer(project: MirroredProject, offer: Offer): Promise<Assignment> {
    const isForked = typeof offer.step !== "number";
    const description =
      typeof offer.step === "number" ? (this.#descriptions[offer.step] as StepDescription) : offer.step;
    const step = await this.#place(project, description, isForked);
    if (typeof offer.step === "number") this.#next = offer.step + 1;
    if (!isCleanPhase(step.phase ?? "")) this.#diversion?.expectMaven();
    const assigner = this.#assigner(project);
    // The checks of jarsmith's goals read the disk too.
    if (await implement(step)) this.#endMavenTurn();
    let assignment = await this.#assign(assigner, step, isForked, description.forks, offer.hasToolchain);
    if (assignment.doer === "jarsmith") assignment = await this.#attempt(assigner.runner, assignment.step, project);
    if (assignment.doer === "maven") await this.#beginMavenTurn(step);
    // The goal that forked may belong to another module.
    else if (isForked && this.#build.outputs.isUsed) await this.#build.outputs.publish();
    return assignment;
  }

  takeChanges(project: MirroredProject): Promise<ProjectChanges[]> {
    const { run, session } = this.#bridging;
    return session.takeChanges(project, run.request.engine.dryRun && ((file) => this.#build.outputs.locate(file)));
  }

  async finish(): Promise<ModuleResult> {
    try {
      this.#endMavenTurn();
      const { archives, environments } = await this.#build.finish(this.#phases.size > 0);
      return { archives: this.#onDisk(archives), environments };
    } catch (error) {
      await this.#build.outputs.discard();
      throw error;
    }
  }

  async discard(): Promise<void> {
    try {
      this.#endMavenTurn();
    } finally {
      await this.#build.outputs.discard();
    }
  }

  #assigner(project: MirroredProject): Assigner {
    const { run, session, tests } = this.#bridging;
    // Maven has dropped the settings that the goal does not have, so no descriptor is needed.
    const runner = new GoalRunner(run, session.forStep(project), project, async () => undefined);
    return new Assigner(run, runner, tests);
  }

  async #place(project: MirroredProject, description: StepDescription, isForked: boolean): Promise<PlacedStep> {
    const { groupId, artifactId, version, goal, executionId, phase, configuration, defaultPhase, hasTestScope } =
      description;
    const { plugins, managedPlugins } = project.build;
    const declared = [...plugins, ...managedPlugins].find((plugin) => keyOf(plugin) === keyOf(description));
    const plugin: Plugin = {
      extensions: false,
      executions: [],
      dependencies: [],
      ...declared,
      groupId,
      artifactId,
      version,
    };
    const step = { plugin, goal, executionId, phase, configuration, location: description.location };
    const onlyPhases = this.#bridging.words.every((word) => PHASES.includes(word));
    const isNamed = isForked ? !onlyPhases : phase === undefined || !PHASES.includes(phase);
    return { ...step, name: stepName(step, defaultPhase), isNamed, mojo: { defaultPhase, hasTestScope } };
  }

  async #assign(
    assigner: Assigner,
    step: PlacedStep,
    isForked: boolean,
    forks: boolean,
    hasToolchain: boolean,
  ): Promise<Assignment> {
    const { run, variation } = this.#bridging;
    const { session, project } = assigner.runner;
    if (variation?.omits(session, project, step)) return { doer: "skipped", step, why: "--each-profile" };
    const assignment = await assigner.assign(step, this.#buildsTests || isForked);
    const reasons = assignment.doer === "jarsmith" && reasonsInMaven(assignment.step, forks, hasToolchain);
    if (reasons) return { doer: "maven", step, reasons };
    // Maven's goals know no dry run. Only the one that makes the main artifact is needed, by the later modules.
    const isPackaged = project.packaging === "pom" || project.artifact !== undefined;
    const wouldPublish = assignment.doer === "maven" && isPackaged && !isBeforePackage(step.phase);
    return run.request.engine.dryRun && wouldPublish ? { doer: "skipped", step, why: "a dry run" } : assignment;
  }

  async #attempt(runner: GoalRunner, step: PlacedStep & OwnStep, project: MirroredProject): Promise<Assignment> {
    try {
      await this.#build.runStep(runner, step, []);
      return { doer: "jarsmith", step };
    } catch (error) {
      const reasons = lacksOf(error);
      if (reasons.length === 0) throw error;
      project.revert();
      return { doer: "maven", step, reasons };
    }
  }

  #supersedes(name: string): boolean {
    if (!isMavenStep(name)) return this.#repeats(name);
    return this.#bridging.isDriven && !name.endsWith(this.#inputs) && this.#repeats(name);
  }

  async #beginMavenTurn(step: PlacedStep): Promise<void> {
    const { outputs } = this.#build;
    const { phase } = step;
    const isCleaning = isCleanPhase(phase ?? "");
    const leavesInputs = !isHarmless(step) && !(await implement(step))?.implementation.prefersMaven;
    const isRecorded = this.#inputs !== "" && this.#phases.has(phase ?? "") && !isCleaning && leavesInputs;
    const recordedPhase = isRecorded ? phase : undefined;
    if (this.#mavenTurn?.phase !== recordedPhase) this.#endMavenTurn();
    if (outputs.isUsed || (!isCleaning && existsSync(stateDirectory(this.#project)))) {
      await outputs.publish();
      const upcoming = new Set(this.#steps.slice(this.#next).map(({ name }) => name));
      outputs.transaction.removeStale((name) => !upcoming.has(name));
    }
    this.#mavenTurn ??= { phase: recordedPhase, before: isRecorded ? snapshotOutputs(this.#project) : undefined };
  }

  #endMavenTurn(): void {
    if (!this.#mavenTurn) return;
    const { phase, before } = this.#mavenTurn;
    const { outputs } = this.#build;
    this.#mavenTurn = undefined;
    outputs.rescan();
    const files = before ? writtenSince(before, this.#project) : [];
    if (phase === undefined || files.length === 0) return;
    outputs.step = mavenStep(phase, this.#inputs);
    outputs.claim(files);
  }

  /** The module's archives as they are now: Maven's goals may have changed jarsmith's, and added others. */
  #onDisk(own: readonly BuiltArchive[]): BuiltArchive[] {
    const { artifact, attached } = this.#project;
    const module = keyOf(this.#project);
    const archives = new Map(own.map((archive) => [archive.file, archive]));
    for (const { file } of artifact ? [artifact, ...attached] : attached) {
      const format = archiveFormat(file);
      if (format && !archives.has(file))
        archives.set(file, { module, file, format, size: 0, entries: 0, unchanged: true });
    }
    return [...archives.values()].flatMap((archive) => {
      const status = statSync(archive.file, { throwIfNoEntry: false });
      const unchanged = archive.unchanged && (status?.mtimeMs ?? 0) < this.#bridging.startTime;
      return status?.isFile() ? { ...archive, size: status.size, unchanged } : [];
    });
  }
}
