// Decides who does each step: jarsmith, Maven, or nobody. The same rules serve with and without a running Maven.
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { childText } from "../formats/xml-element.ts";
import type { GoalRunner } from "./goal-runner.ts";
import { isHarmlessGoal } from "./other-plugins.ts";
import { isBeforePackage, isTestBuildPhase, isTestPhase, phasesUpTo } from "./phases.ts";
import type { Run } from "./run.ts";
import {
  fillsClasses,
  implement,
  isTestBuildStep,
  lackingGoal,
  type OwnStep,
  type PlacedStep,
  prefixOf,
  settingsOf,
} from "./steps.ts";
import { servesOnlyTests } from "./test-goals.ts";

export type Assignment =
  | { readonly doer: "jarsmith"; readonly step: PlacedStep & OwnStep }
  | { readonly doer: "skipped"; readonly step: PlacedStep; readonly why: string }
  | { readonly doer: "maven"; readonly step: PlacedStep; readonly reasons: readonly Diagnostic[] };

const TEST_RUNNERS = ["maven-surefire-plugin", "maven-failsafe-plugin"];

export function ownSteps(assignments: readonly Assignment[]): (PlacedStep & OwnStep)[] {
  return assignments.flatMap((assignment) => (assignment.doer === "jarsmith" ? assignment.step : []));
}

export function reasonsOf(assignments: readonly Assignment[]): Diagnostic[] {
  return assignments.flatMap((assignment) => (assignment.doer === "maven" ? assignment.reasons : []));
}

/** Whether the goal only tests, checks, reports or publishes. */
export function isHarmless({
  plugin,
  goal,
  configuration,
}: Pick<PlacedStep, "plugin" | "goal" | "configuration">): boolean {
  // A report such as `dependency:tree` that goes to a file may be meant for packing.
  const writesReport = plugin.artifactId === "maven-dependency-plugin" && childText(configuration, "outputFile");
  return isHarmlessGoal(plugin.artifactId, goal) && !writesReport;
}

/** The rules for one module under one command line. */
export class Assigner {
  readonly runner: GoalRunner;
  readonly #run: Run;
  readonly #tests: boolean;

  /** `tests` says whether tests and checks are to run. */
  constructor(run: Run, runner: GoalRunner, tests: boolean) {
    this.#run = run;
    this.runner = runner;
    this.#tests = tests;
  }

  /** Whether the test classes and resources are wanted: by the typed phases, or by one of these steps. */
  async buildsTests(typed: readonly string[], steps: readonly PlacedStep[]): Promise<boolean> {
    if (this.#tests || typed.some(isTestBuildPhase)) return true;
    if (!typed.some((phase) => phasesUpTo(phase).some(isTestBuildPhase))) return false;
    for (const step of steps) {
      const isEarly = isBeforePackage(step.phase) && !isTestPhase(step.phase) && step.phase !== "prepare-package";
      if (isEarly || isTestBuildStep(step.name) || this.#run.skips(step.plugin)) continue;
      const own = await implement(step);
      if (own ? own.implementation.needsTests && (await this.runner.needsTests(own)) : this.#mavenNeedsTests(step)) {
        return true;
      }
    }
    return false;
  }

  async assign(step: PlacedStep, buildsTests: boolean): Promise<Assignment> {
    if (this.#run.skips(step.plugin)) return this.#leaveOut(step, "--skip-plugin");
    if (this.#run.options.noCompile && fillsClasses(step)) return { doer: "skipped", step, why: "--no-compile" };
    if (!buildsTests && !step.isNamed && isTestBuildStep(step.name)) {
      return { doer: "skipped", step, why: "nothing uses the test classes" };
    }
    const own = await implement(step);
    const reasons = own ? await this.runner.obstacles(own) : [lackingGoal(step)];
    if (own && reasons.length === 0) return { doer: "jarsmith", step: own };
    const why = this.#whyNeedless(step, buildsTests);
    return why === undefined ? { doer: "maven", step, reasons } : this.#leaveOut(step, why);
  }

  #mavenNeedsTests(step: PlacedStep): boolean {
    const mayReadTests = step.mojo?.hasTestScope === true || /test/i.test(step.goal);
    return mayReadTests && this.#whyNeedless(step, false) === undefined;
  }

  /** Why a step that jarsmith cannot do need not be done at all. */
  #whyNeedless(step: PlacedStep, buildsTests: boolean): string | undefined {
    if (step.isNamed) return undefined;
    const { session, project } = this.runner;
    const isCheck = isHarmless(step);
    if (isCheck && !this.#tests) return "it tests or checks, which needs --tests";
    const isForTests = !isCheck && servesOnlyTests(session, project, step);
    if (isForTests && !this.#tests && !(buildsTests && isTestBuildPhase(step.phase))) return "it only serves tests";
    const isAskedFor = this.#tests && (isCheck || isForTests);
    if (this.#run.options.noCompile && isBeforePackage(step.phase) && !isAskedFor) return "--no-compile";
    if (!step.mojo?.hasSkip) return undefined;
    const settings = settingsOf(session, project, step.configuration);
    if (settings.flag("skip", false, step.mojo.skipProperty)) return "its <skip> is on";
    const runsTests = TEST_RUNNERS.includes(step.plugin.artifactId);
    return runsTests && settings.flag("skipTests", false, "skipTests") ? "skipTests is on" : undefined;
  }

  #leaveOut(step: PlacedStep, why: string): Assignment {
    // Other goals of the plugin may well run.
    const isWhole = this.#run.skips(step.plugin) || isHarmless(step);
    this.#run.skipped.add(prefixOf(step.plugin) + (isWhole ? "" : `:${step.goal}`));
    return { doer: "skipped", step, why };
  }
}

/**
 * Says whether a build repeats the step of a name, so that what the step wrote before is stale.
 * `phases` are those that it runs in full.
 */
export function repeatedSteps(
  phases: ReadonlySet<string>,
  steps: readonly PlacedStep[],
  buildsTests: boolean,
): (name: string) => boolean {
  return (name) =>
    steps.some((step) => step.isNamed && step.name === name) ||
    (phases.has(name.slice(0, name.indexOf("/"))) && (buildsTests || !isTestBuildStep(name)));
}

/** The phases that these typed ones run in full. */
export function fullPhases(typed: readonly string[], noCompile: boolean): Set<string> {
  return new Set(typed.flatMap(phasesUpTo).filter((phase) => !(noCompile && isBeforePackage(phase))));
}
