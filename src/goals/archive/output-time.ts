import type { GoalContext } from "../goal.ts";

const ISO_8601 = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:\d\d)$/;

/** `Plan.time` for this goal: its own `<outputTimestamp>`, else the project's. */
export function outputTime({ settings, outputTime: projectTime }: GoalContext): number | undefined {
  const text = settings.text("outputTimestamp");
  if (text === undefined) return projectTime;
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  // One other character is Maven's way to switch off an inherited time.
  if (text.length < 2) return undefined;
  const time = ISO_8601.test(text) ? Date.parse(text) : Number.NaN;
  if (!Number.isNaN(time)) return time - (time % 1000);
  const fix = "Write seconds since 1970, or a time with its offset, such as 2024-01-31T12:00:00Z.";
  throw settings.error("outputTimestamp", `<outputTimestamp> "${text}" is not a time`, fix);
}
