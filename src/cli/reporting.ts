import { diagnosticsOf } from "../build/failure.ts";
import { type Log, UsageError } from "../diagnostics/diagnostic.ts";
import type { Observer } from "../engine/observer.ts";
import type { Outcome } from "../inspect/report/recorder.ts";
import type { Invocation } from "./command.ts";

/** The hooks through which a report records a build. */
export interface Watching {
  readonly log: Log;
  readonly observer?: Observer;
}

/** Runs a build and, under `--report`, writes its report, whether it passed or failed. */
export async function reporting<T extends Outcome>(
  { args, log, signal, startedAt = 0 }: Invocation,
  build: (watching: Watching) => Promise<T>,
): Promise<T> {
  const file = args.value("--report");
  if (file === undefined) return build({ log });
  const { Recorder } = await import("../inspect/report/recorder.ts");
  const { checkReportFile, writeReport } = await import("../inspect/report/write.ts");
  checkReportFile(file);
  const recorder = new Recorder(log, startedAt);
  let outcome: T;
  try {
    outcome = await build({ log: recorder, observer: recorder });
  } catch (error) {
    if (signal.aborted || error instanceof UsageError) throw error;
    // The build's own failure matters more than the report's.
    await writeReport(file, recorder.report({ archives: [] }, diagnosticsOf(error))).catch((failure: unknown) => {
      for (const diagnostic of diagnosticsOf(failure)) log.error(diagnostic);
    });
    throw error;
  }
  await writeReport(file, recorder.report(outcome));
  log.info(`Wrote the report ${file}`);
  return outcome;
}
