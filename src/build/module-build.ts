import { existsSync } from "node:fs";
import { sep } from "node:path";
import type { Step } from "../goals/goal.ts";
import type { Project } from "../maven/project.ts";
import type { Plan } from "../plan/plan.ts";
import type { GoalRunner } from "./goal-runner.ts";
import { ModuleOutputs } from "./module-outputs.ts";
import { isBeforePackage } from "./phases.ts";
import type { BuiltArchive } from "./request.ts";
import type { Run } from "./run.ts";
import { adoptOldRecords, historyOf, stateDirectory } from "./state-directory.ts";
import { keyOf, type OwnStep, type PlacedStep, prefixOf } from "./steps.ts";
import { StrictLog } from "./strict-log.ts";

export interface ModuleResult {
  readonly archives: readonly BuiltArchive[];
  readonly environments: readonly { readonly name: string; readonly file: string }[];
}

/** Lets `--each-profile` rename a profile's archives before they are published. */
export interface Diversion {
  /** Maven's goals are going to write into the build directory too. */
  expectMaven(): void;
  /** These archives are about to be published. */
  beforePublish(archives: ReadonlySet<string>): void;
  afterLastStep(outputs: ModuleOutputs): Promise<void>;
}

/** How much of a module a build makes anew. */
export interface BuildScope {
  /** Whether it repeats the step of this name. */
  supersedes(name: string): boolean;
  /** Whether it knows every file that belongs into the classes folders. */
  fillsClasses(): boolean;
}

/** One module's transaction, and the steps that jarsmith runs in it. */
export class ModuleBuild {
  readonly outputs: ModuleOutputs;
  readonly #run: Run;
  readonly #project: Project;
  readonly #diversion: Diversion | undefined;
  readonly #log: StrictLog;
  readonly #environments: { name: string; file: string }[] = [];
  #phase: string | undefined;

  constructor(run: Run, project: Project, scope: BuildScope, diversion?: Diversion) {
    adoptOldRecords(project);
    this.#run = run;
    this.#project = project;
    this.#diversion = diversion;
    this.#log = new StrictLog(run.request.log, run.options.strict);
    this.outputs = new ModuleOutputs({
      begin: () => {
        const { outputDirectory, testOutputDirectory } = project.build;
        const filledFolders = scope.fillsClasses() ? [outputDirectory, testOutputDirectory] : [];
        return run.engine.begin({ ...historyOf(project), supersedes: scope.supersedes, filledFolders, log: this.#log });
      },
      allows: (plan) => !this.#changesKeptClasses(plan),
      beforePublish: async (outputs) => {
        // An archive that is still filling may yet give a warning.
        if (run.options.strict) for (const archive of outputs.archives) await outputs.locate(archive);
        run.signal.throwIfAborted();
        this.#log.enforce(project.artifactId);
        diversion?.beforePublish(outputs.archives);
      },
    });
  }

  async runStep(runner: GoalRunner, step: PlacedStep & OwnStep, laterSteps: readonly Step[]): Promise<void> {
    this.outputs.step = step.name;
    this.#phase = step.phase;
    const addEnvironment = (name: string, file: string): void => void this.#environments.push({ name, file });
    const target = { outputs: this.outputs, log: this.#log, laterSteps, addEnvironment };
    await this.#run.timed(step.phase ?? "goal", () => runner.run(step, target));
    if (prefixOf(step.plugin) === "clean") this.outputs.rescan();
  }

  /** Publishes the archives and removes the stale files. */
  async finish(ranPhases: boolean): Promise<ModuleResult> {
    const { outputs } = this;
    // Stale files must be removed even if no step wrote anything.
    if (outputs.isUsed || (ranPhases && existsSync(stateDirectory(this.#project)))) {
      await this.#diversion?.afterLastStep(outputs);
      await this.#run.timed("publish", () => outputs.commit());
    }
    this.#log.enforce(this.#project.artifactId);
    const published = outputs.isUsed ? outputs.transaction.published : [];
    const archives = published.map((archive) => ({ ...archive, module: keyOf(this.#project) }));
    return { archives, environments: this.#environments };
  }

  /**
   * Under `--no-compile` the early goals still set properties and fill other folders, but must not change the classes.
   */
  #changesKeptClasses({ output }: Plan): boolean {
    if (!this.#run.options.noCompile || !isBeforePackage(this.#phase)) return false;
    const { outputDirectory, testOutputDirectory } = this.#project.build;
    return [outputDirectory, testOutputDirectory].some((folder) => (output + sep).startsWith(folder + sep));
  }
}
