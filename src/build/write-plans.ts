import { mkdirSync } from "node:fs";
import type { Log } from "../diagnostics/diagnostic.ts";
import { Engine } from "../engine/engine.ts";
import type { EngineOptions, PublishedArchive, Transaction, TransactionOptions } from "../engine/options.ts";
import { FolderLocks } from "../fs/folder-locks.ts";
import type { Outputs } from "../plan/outputs.ts";
import { StrictLog } from "./strict-log.ts";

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
  /** Makes these folders, and waits for any other build that holds one. An archive needs no lock. */
  lock(folders: readonly string[]): Promise<void>;
  /** A transaction beside `outputs`, which its caller commits. */
  begin(options: TransactionOptions): Transaction;
}

/** One run of the engine. It publishes every archive that `write` wrote or, if anything fails, none. */
export async function writePlans(
  settings: RunSettings,
  write: (writing: Writing) => Promise<void>,
): Promise<readonly PublishedArchive[]> {
  const log = new StrictLog(settings.log, settings.strict ?? false);
  const engine = new Engine({ ...settings, log });
  const locks = new FolderLocks();
  const lock = async (folders: readonly string[]): Promise<void> => {
    if (settings.dryRun?.folders === false) return;
    for (const folder of folders) mkdirSync(folder, { recursive: true });
    return locks.take(folders, log, settings.signal);
  };
  try {
    const outputs = engine.begin();
    await write({ outputs, log, lock, warmUp: () => engine.warmUp(), begin: (options) => engine.begin(options) });
    log.enforce("the build");
    await outputs.commit();
    return outputs.published;
  } finally {
    await engine.close().finally(() => locks.release());
  }
}
