import type { GoalContext } from "./goal.ts";

/** Whether `<runOnlyAtExecutionRoot>` is on and this module is not the one whose POM the build was started with. */
export function isLeftToRoot({ settings, session, project }: GoalContext, property?: string): boolean {
  return (
    settings.flag("runOnlyAtExecutionRoot", false, property) &&
    session.modelValue(project, "session.executionRootDirectory") !== project.basedir
  );
}
