import { parseTime, TIME_FIX } from "../../formats/output-timestamp.ts";
import type { GoalContext } from "../goal.ts";

/** `Plan.time` for this goal: its own `<outputTimestamp>`, else the project's. */
export function outputTime(context: GoalContext): number | undefined {
  const text = context.settings.text("outputTimestamp");
  if (text === undefined) return context.outputTime;
  const time = parseTime(text);
  if (!Number.isNaN(time)) return time;
  throw context.settings.error("outputTimestamp", `<outputTimestamp> "${text}" is not a time`, TIME_FIX);
}
