import { join } from "node:path";
import { Engine } from "../../src/engine/engine.ts";
import type { EngineOptions, Transaction, TransactionOptions } from "../../src/engine/options.ts";
import type { Layer, Plan } from "../../src/plan/plan.ts";
import { recordingLog } from "./log.ts";

export type RunOptions = Partial<EngineOptions> & TransactionOptions;

/** One run of the engine: `work`, then a commit. */
export async function transact(work: (outputs: Transaction) => Promise<unknown>, options: RunOptions = {}) {
  const log = recordingLog();
  const engine = new Engine({ threads: 1, ...options, log });
  try {
    const outputs = engine.begin(options);
    await work(outputs);
    await outputs.commit();
    return { log, published: outputs.published };
  } finally {
    await engine.close();
  }
}

/** Writes `root/out.zip`, unless `plan` names another output. */
export async function writePlan(root: string, layers: Layer[], plan: Partial<Plan> = {}, options: RunOptions = {}) {
  const whole: Plan = { output: join(root, "out.zip"), format: "zip", layers, ...plan };
  return { file: whole.output, ...(await transact((outputs) => outputs.write(whole), options)) };
}
