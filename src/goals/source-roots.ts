import { join } from "node:path";
import type { Project } from "../maven/project.ts";
import type { GoalContext } from "./goal.ts";

/** Where annotation processors write sources unless the POM says otherwise. */
export function generatedRoot({ build }: Project, isTest: boolean): string {
  return join(build.directory, isTest ? "generated-test-sources/test-annotations" : "generated-sources/annotations");
}

/** The source folders of `project`, with the generated one even if it was not jarsmith that compiled them. */
export function sourceRoots({ executionId }: GoalContext, project: Project, isTest: boolean): string[] {
  const roots = isTest ? project.build.testSourceRoots : project.build.sourceRoots;
  return executionId === "default-cli" ? roots : [...new Set([...roots, generatedRoot(project, isTest)])];
}

/**
 * Adds the source folders that build-helper declares. Maven runs a build's first phases for a goal such as
 * `source:jar` that is named on the command line, and this is the part of them that such a goal depends on.
 */
export async function addDeclaredRoots(context: GoalContext, isTest: boolean): Promise<void> {
  if (context.executionId !== "default-cli") return;
  const goal = isTest ? "add-test-source" : "add-source";
  const plugin = context.project.build.plugins.find(({ artifactId }) => artifactId === "build-helper-maven-plugin");
  if (!plugin) return;
  for (const { id, goals, phase, configuration, location } of plugin.executions) {
    if (!goals.includes(goal) || phase === "none") continue;
    await context.runGoal({ plugin, goal, executionId: id, phase, configuration, location });
  }
}
