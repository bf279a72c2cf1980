import type { Project } from "../../maven/project.ts";
import type { Step } from "../goal.ts";

/** The state of the iterator plugin's current item. */
export interface Iteration {
  /** The steps that it has yet to run for the present item. */
  readonly laterSteps: readonly Step[];
}

const iterations = new WeakMap<Project, Iteration>();

export function currentIteration(project: Project): Iteration | undefined {
  return iterations.get(project);
}

export async function duringIteration(project: Project, iteration: Iteration, run: () => Promise<void>): Promise<void> {
  const outer = iterations.get(project);
  iterations.set(project, iteration);
  try {
    await run();
  } finally {
    if (outer) iterations.set(project, outer);
    else iterations.delete(project);
  }
}
