// What `jarsmith goals` shows: who would do each goal of a command line, and why.
import type { Diagnostic, Location } from "../diagnostics/diagnostic.ts";
import type { Assignment } from "./assignments.ts";
import { planBuild } from "./build-plan.ts";
import type { ModulePlan } from "./planner.ts";
import type { BuildRequest } from "./request.ts";
import { Run } from "./run.ts";
import { keyOf } from "./steps.ts";

export interface ListedGoal {
  /** `groupId:artifactId`. */
  readonly plugin: string;
  readonly goal: string;
  readonly execution: string;
  /** Absent for a goal on the command line, and where the plugin's default phase was not looked up. */
  readonly phase?: string;
  readonly by: Assignment["doer"];
  /** Absent for a goal that jarsmith does. */
  readonly why?: string;
  readonly location?: Location;
}

export interface ListedModule {
  /** `groupId:artifactId`. */
  readonly module: string;
  readonly packaging: string;
  /** What needs Maven beside its goals: the packaging, and extensions. */
  readonly reasons: readonly string[];
  readonly goals: readonly ListedGoal[];
}

export interface GoalList {
  readonly version: 1;
  readonly needsMaven: boolean;
  readonly reasons: readonly string[];
  readonly modules: readonly ListedModule[];
}

function named(reasons: readonly Diagnostic[]): string[] {
  return [...new Set(reasons.map(({ lacks = "" }) => lacks))];
}

function listed(assignment: Assignment, needsMaven: boolean): ListedGoal {
  const { plugin, goal, executionId: execution, phase, location } = assignment.step;
  const row = { plugin: keyOf(plugin), goal, execution, phase, by: assignment.doer };
  if (assignment.doer === "skipped") return { ...row, why: assignment.why, location };
  if (assignment.doer === "maven") {
    const why = assignment.reasons.map(({ message }) => message).join("; ");
    return { ...row, why, location: assignment.reasons[0]?.location ?? location };
  }
  const isLeft = needsMaven && assignment.step.implementation.prefersMaven;
  return isLeft ? { ...row, by: "maven", why: "Maven does this whenever it runs", location } : { ...row, location };
}

/** Builds nothing. Like a build, it may download POMs and the descriptors of plugins. */
export async function listGoals(request: BuildRequest): Promise<GoalList> {
  const run = new Run(request);
  try {
    const { reactor, segments, reasons } = await planBuild(run, request.maven, request.log);
    const needsMaven = reasons.length > 0;
    const modules = (reactor?.session.projects ?? []).map((project, index): ListedModule => {
      const plans = segments.map((segment) => segment[index] as ModulePlan);
      return {
        module: keyOf(project),
        packaging: project.packaging,
        reasons: named(plans.flatMap(({ lacking }) => lacking)),
        goals: plans.flatMap(({ assignments }) => assignments.map((assignment) => listed(assignment, needsMaven))),
      };
    });
    return { version: 1, needsMaven, reasons: named(reasons), modules };
  } finally {
    await run.close();
  }
}
