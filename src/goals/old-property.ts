import type { GoalContext } from "./goal.ts";
import { isBefore } from "./plugin-version.ts";

/** A `-D` name that its plugin dropped in 3.0.0. */
export function oldProperty(context: GoalContext, name: string): string | undefined {
  return isBefore(context.plugin, "3.0.0") ? name : undefined;
}
