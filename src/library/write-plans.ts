import { StrictLog } from "../build/strict-log.ts";
import type { Log } from "../diagnostics/diagnostic.ts";
import { Engine } from "../engine/engine.ts";
import type { EngineOptions, PublishedArchive, TransactionOptions } from "../engine/options.ts";
import type { Outputs } from "../plan/outputs.ts";

/** How a build without a POM runs. */
export interface RunSettings extends EngineOptions {
  readonly strict?: boolean;
}

/** What the code that writes a run's plans is given. */
export interface Writing {
  readonly outputs: Outputs;
  /** Its warnings count for `strict`. */
  readonly log: Log;
  /** Starts the workers ahead of a plan that will need them. */
  warmUp(): void;
}

/** One run of the engine. It publishes every archive that `write` wrote or, if anything fails, none. */
export async function writePlans(
  settings: RunSettings,
  write: (writing: Writing) => Promise<void>,
  state: Omit<TransactionOptions, "log"> = {},
): Promise<readonly PublishedArchive[]> {
  const log = new StrictLog(settings.log, settings.strict ?? false);
  const engine = new Engine({ ...settings, log });
  try {
    const outputs = engine.begin(state);
    await write({ outputs, log, warmUp: () => engine.warmUp() });
    log.enforce("the build");
    await outputs.commit();
    return outputs.published;
  } finally {
    await engine.close();
  }
}
