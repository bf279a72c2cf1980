import type { GoalContext } from "./goal.ts";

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
