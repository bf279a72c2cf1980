import { BuildError, type Diagnostic, type Log } from "../diagnostics/diagnostic.ts";
import type { GoalContext, Step } from "../goals/goal.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { lackingSettings } from "./check-settings.ts";
import { lackingComponents } from "./extensions.ts";
import { lacksOf } from "./failure.ts";
import type { Mojos } from "./plugin-descriptors.ts";
import { projectTime } from "./project-time.ts";
import type { Run } from "./run.ts";
import { stateDirectory } from "./state-directory.ts";
import { describeStep, implement, lackingGoal, lackingVersion, type OwnStep, settingsOf } from "./steps.ts";

/** Where a goal's results go. */
export type GoalTarget = Pick<GoalContext, "outputs" | "log" | "laterSteps" | "addEnvironment">;

const ignore = (): void => {};

/** A check logs nothing, because the goal gives the same messages when it runs. */
const SILENT: Log = { warn: ignore, notice: ignore, info: ignore, debug: ignore, progress: ignore };

/** Names the goal beside what it lacks, as in `maven-shade-plugin:shade (<shaderHint>)`. */
function within(step: Step, diagnostic: Diagnostic): Diagnostic {
  const location = diagnostic.location ?? step.location;
  return { ...diagnostic, location, lacks: `${describeStep(step)} (${diagnostic.lacks})` };
}

/** Checks and runs jarsmith's own goals for one module. */
export class GoalRunner {
  readonly session: MavenSession;
  readonly project: Project;
  readonly #run: Run;
  readonly #mojosOf: (plugin: Plugin) => Promise<Mojos | undefined>;

  /** `mojosOf` tells which settings Maven ignores too. */
  constructor(
    run: Run,
    session: MavenSession,
    project: Project,
    mojosOf: (plugin: Plugin) => Promise<Mojos | undefined>,
  ) {
    this.#run = run;
    this.session = session;
    this.project = project;
    this.#mojosOf = mojosOf;
  }

  async run(step: OwnStep, target: GoalTarget): Promise<void> {
    this.#run.signal.throwIfAborted();
    target.log.debug(`${this.project.artifactId}: ${describeStep(step)} (${step.executionId})`);
    try {
      await step.implementation.run(this.#context(step, target));
    } catch (error) {
      const [lacking] = lacksOf(error);
      throw lacking ? new BuildError(within(step, lacking)) : error;
    }
  }

  /** Why jarsmith cannot do this step, as far as that is known before it runs. */
  async obstacles(step: OwnStep): Promise<Diagnostic[]> {
    const version = lackingVersion(step);
    if (version) return [within(step, version)];
    const { plugin, implementation } = step;
    const found = await lackingSettings(step, () => this.#mojosOf(plugin), this.#run.request.log);
    try {
      await implementation.check?.(this.#context(step, this.#onlyReading()));
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      found.push(...lacksOf(error));
    }
    if (found.length === 0 && plugin.dependencies.length > 0) {
      found.push(...(await lackingComponents(this.#run.reader, this.session, this.project, plugin)));
    }
    return found.map((diagnostic) => within(step, diagnostic));
  }

  async needsTests(step: OwnStep): Promise<boolean> {
    try {
      return (await step.implementation.needsTests?.(this.#context(step, this.#onlyReading()))) ?? false;
    } catch (error) {
      // It may read a file that an earlier step has yet to write. A real fault comes up again when it runs.
      if (error instanceof BuildError) return true;
      throw error;
    }
  }

  #onlyReading(): GoalTarget {
    return { outputs: this.#run.reader, log: SILENT, laterSteps: [], addEnvironment: ignore };
  }

  /** A goal that another one runs. Throws if jarsmith cannot do it. */
  async #nested(step: Step): Promise<OwnStep> {
    const own = await implement(step);
    const [obstacle] = own ? await this.obstacles(own) : [lackingGoal(step)];
    if (obstacle) throw new BuildError(obstacle);
    return own as OwnStep;
  }

  #context(step: OwnStep, target: GoalTarget): GoalContext {
    const { session, project } = this;
    const run = this.#run;
    return {
      ...target,
      session,
      project,
      plugin: step.plugin,
      executionId: step.executionId,
      location: step.location,
      settings: settingsOf(session, project, step.configuration),
      options: run.options,
      signal: run.signal,
      stateDirectory: stateDirectory(project),
      // Read late: an earlier goal may set the property.
      get outputTime(): number | undefined {
        return projectTime(session, project);
      },
      runGoal: async (inner) => this.run(await this.#nested(inner), target),
      checkGoal: async (inner) => void (await this.#nested(inner)),
      shared: (create) => run.shared(create),
    };
  }
}
