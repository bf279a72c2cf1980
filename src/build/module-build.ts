import { existsSync } from "node:fs";
import { sep } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import type { GoalContext, Step } from "../goals/goal.ts";
import type { MavenSession } from "../maven/session.ts";
import type { Plan } from "../plan/plan.ts";
import { ModuleOutputs } from "./module-outputs.ts";
import { isBeforePackage } from "./phases.ts";
import { isTestStep, type ModulePlan, type PlannedStep, type Planner } from "./planner.ts";
import { projectTime } from "./project-time.ts";
import type { BuiltArchive } from "./request.ts";
import { type Run, stateDirectory } from "./run.ts";
import { describeStep, implement, keyOf, notImplemented, type OwnStep, settingsOf } from "./steps.ts";
import { StrictLog } from "./strict-log.ts";

export interface ModuleResult {
  readonly archives: readonly BuiltArchive[];
  readonly environments: readonly { readonly name: string; readonly file: string }[];
}

/** How `--each-profile` keeps one profile's archives from standing under their plain names. */
export interface Diversion {
  /** These archives are about to be published. */
  beforePublish(archives: ReadonlySet<string>): void;
  afterLastStep(outputs: ModuleOutputs): Promise<void>;
}

/** Runs one module's steps in one transaction. */
export class ModuleBuild {
  readonly #run: Run;
  readonly #session: MavenSession;
  readonly #planner: Planner;
  readonly #plan: ModulePlan;
  readonly #diversion: Diversion | undefined;
  readonly #log: StrictLog;
  readonly #stateDirectory: string;
  readonly #outputs: ModuleOutputs;
  readonly #environments: { name: string; file: string }[] = [];
  #buildsTests = false;
  #phase: string | undefined;

  constructor(run: Run, session: MavenSession, planner: Planner, plan: ModulePlan, diversion?: Diversion) {
    this.#run = run;
    this.#session = session;
    this.#planner = planner;
    this.#plan = plan;
    this.#diversion = diversion;
    this.#stateDirectory = stateDirectory(plan.project);
    this.#log = new StrictLog(run.request.log, run.options.strict);
    this.#outputs = this.#createOutputs();
  }

  async build(): Promise<ModuleResult> {
    const { project, phases } = this.#plan;
    const outputs = this.#outputs;
    project.compiled ||= this.#plan.compiles;
    try {
      const steps = await this.#neededSteps();
      for (const [index, step] of steps.entries()) {
        outputs.step = step.name;
        this.#phase = step.phase;
        await this.#run.timed(step.phase ?? "goal", () => this.#runStep(step, steps.slice(index + 1)));
      }
      // With no step left that writes, what earlier builds wrote is stale all the same.
      if (outputs.isUsed || (phases.size > 0 && existsSync(this.#stateDirectory))) {
        await this.#diversion?.afterLastStep(outputs);
        await this.#run.timed("publish", () => outputs.commit());
      }
      this.#log.enforce(project.artifactId);
    } catch (error) {
      await outputs.discard();
      throw error;
    }
    const published = outputs.isUsed ? outputs.transaction.published : [];
    const archives = published.map((archive) => ({ ...archive, module: keyOf(project) }));
    return { archives, environments: this.#environments };
  }

  #createOutputs(): ModuleOutputs {
    return new ModuleOutputs({
      begin: () =>
        this.#run.engine.begin({
          stateDirectory: this.#stateDirectory,
          supersedes: (name) => this.#supersedes(name),
          log: this.#log,
        }),
      allows: (plan) => !this.#changesKeptClasses(plan),
      beforePublish: async (outputs) => {
        // An archive that is still filling may yet give a warning.
        if (this.#run.options.strict) for (const archive of outputs.archives) await outputs.locate(archive);
        this.#run.signal.throwIfAborted();
        this.#log.enforce(this.#plan.project.artifactId);
        this.#diversion?.beforePublish(outputs.archives);
      },
    });
  }

  #supersedes(name: string): boolean {
    if (isTestStep(name) && !this.#buildsTests) return this.#plan.steps.some((step) => isInvoked(step, name));
    const phase = name.slice(0, name.indexOf("/"));
    return this.#plan.phases.has(phase) || this.#plan.steps.some((step) => isInvoked(step, name));
  }

  /** Under `--no-compile` the early goals still set properties and fill other folders, but the classes stand. */
  #changesKeptClasses({ output }: Plan): boolean {
    if (!this.#run.options.noCompile || !isBeforePackage(this.#phase)) return false;
    const { outputDirectory, testOutputDirectory } = this.#plan.project.build;
    return [outputDirectory, testOutputDirectory].some((folder) => (output + sep).startsWith(folder + sep));
  }

  async #neededSteps(): Promise<readonly PlannedStep[]> {
    const { project, steps, buildsTests } = this.#plan;
    const isForTests = (step: PlannedStep): boolean => step.phase !== undefined && isTestStep(step.name);
    const first = steps.findIndex(isForTests);
    this.#buildsTests = buildsTests;
    if (first < 0) return steps;
    for (const step of steps.slice(first)) {
      if (!this.#buildsTests && step.implementation.needsTests && !isForTests(step)) {
        this.#buildsTests = await this.#needsTests(step);
      }
    }
    if (!this.#buildsTests) return steps.filter((step) => !isForTests(step));
    for (const step of steps.filter(isForTests)) await this.#planner.check(project, step);
    return steps;
  }

  async #needsTests(step: OwnStep): Promise<boolean> {
    // Its own outputs, since the module's transaction cannot begin until it is known which steps are repeated.
    const outputs = this.#run.engine.begin({ log: this.#log });
    try {
      return (await step.implementation.needsTests?.(this.#context(step, [], outputs))) ?? false;
    } catch (error) {
      // It may read a file that an earlier step has yet to write. A real fault comes up again when it runs.
      if (error instanceof BuildError) return true;
      throw error;
    } finally {
      await outputs.discard();
    }
  }

  #runStep(step: OwnStep, laterSteps: readonly Step[]): Promise<void> {
    this.#run.signal.throwIfAborted();
    this.#log.debug(`${this.#plan.project.artifactId}: ${describeStep(step)} (${step.executionId})`);
    return step.implementation.run(this.#context(step, laterSteps, this.#outputs));
  }

  #context(step: OwnStep, laterSteps: readonly Step[], outputs: GoalContext["outputs"]): GoalContext {
    const session = this.#session;
    const { project } = this.#plan;
    return {
      session,
      project,
      plugin: step.plugin,
      executionId: step.executionId,
      location: step.location,
      settings: settingsOf(session, project, step.configuration),
      options: this.#run.options,
      outputs,
      log: this.#log,
      signal: this.#run.signal,
      stateDirectory: this.#stateDirectory,
      // Read late: an earlier goal may set the property.
      get outputTime(): number | undefined {
        return projectTime(session, project);
      },
      laterSteps,
      runGoal: async (inner) => {
        const own = await implement(inner);
        if (!own) throw notImplemented(inner, `which ${describeStep(step)} runs`);
        await this.#planner.check(project, own);
        await this.#runStep(own, laterSteps);
      },
      shared: (create) => this.#run.shared(create),
      addEnvironment: (name, file) => void this.#environments.push({ name, file }),
    };
  }
}

/** Whether this is the step of that name, named on the command line. */
function isInvoked(step: PlannedStep, name: string): boolean {
  return step.phase === undefined && step.name === name;
}
