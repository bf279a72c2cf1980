import { counted } from "../diagnostics/counted.ts";
import type { Log } from "../diagnostics/diagnostic.ts";

/**
 * Says in one line that a correction changed these entries, if it changed any. `describe` gets their number with
 * the noun, such as "2 service files".
 */
export function reportCorrection(
  log: Log,
  code: string,
  noun: string,
  entries: readonly string[],
  describe: (count: string) => string,
): void {
  if (entries.length > 0) log.notice({ code, message: describe(counted(entries.length, noun)), details: entries });
}
