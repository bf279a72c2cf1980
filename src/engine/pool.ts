import { join } from "node:path";
import type { Piscina } from "piscina";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { packageRoot } from "../formats/package-root.ts";
import { type Outcome, runTask, type Task } from "./tasks.ts";

// Costs are estimates in microseconds.
/** A worker takes about this long to start, so less work than this is done sooner without it. */
const WORTH_WORKERS = 60_000;
/** Handing a task over takes about this long. */
const WORTH_HANDING_OVER = 200;
/** Keeps a worker busy while the main thread is inside a task of its own. */
const TASKS_PER_WORKER = 3;

interface Job {
  readonly task: Task;
  readonly signal: AbortSignal | undefined;
  resolve(outcome: Outcome | Promise<Outcome>): void;
  reject(reason: unknown): void;
}

const pools = new Map<number, Pool>();

/** Shares tasks between piscina's workers and the main thread. Workers start only once there is enough to do. */
export class Pool {
  readonly #workers: number;
  readonly #queue: Job[] = [];
  #piscina: Piscina | undefined;
  #readyWorkers = 0;
  #handedOver = 0;
  #costSoFar = 0;
  #scheduled = false;

  private constructor(threads: number) {
    this.#workers = threads - 1;
  }

  /** One pool for each size serves the whole process. Idle workers do not keep it alive. */
  static of(threads: number): Pool {
    const pool = pools.get(threads) ?? new Pool(threads);
    pools.set(threads, pool);
    return pool;
  }

  startWorkers(): void {
    if (this.#piscina || this.#workers === 0) return;
    const { Piscina } = require("piscina") as typeof import("piscina");
    const piscina = new Piscina({
      filename: join(packageRoot(), "dist/worker.cjs"),
      minThreads: this.#workers,
      maxThreads: this.#workers,
      concurrentTasksPerWorker: TASKS_PER_WORKER,
      idleTimeout: Number.POSITIVE_INFINITY,
      recordTiming: false,
      execArgv: [],
    });
    // A task that was running is rejected, which reports the crash; piscina replaces the worker.
    piscina.on("error", () => {});
    this.#piscina = piscina;
    const onReady = (): void => {
      this.#readyWorkers++;
      this.#handOver();
    };
    // If a worker cannot start, the main thread does its share.
    for (let worker = 0; worker < this.#workers; worker++)
      piscina.run({ name: "ready", args: [] }).then(onReady, () => {});
  }

  run(task: Task, cost: number, signal: AbortSignal | undefined): Promise<Outcome> {
    if (cost < WORTH_HANDING_OVER) return runTask(task);
    // Work that comes one task at a time gains nothing from another thread.
    if (this.#queue.length > 0) this.#costSoFar += cost;
    if (this.#costSoFar > WORTH_WORKERS) this.startWorkers();
    return new Promise((resolve, reject) => {
      this.#queue.push({ task, signal, resolve, reject });
      this.#handOver();
      this.#schedule();
    });
  }

  #next(): Job | undefined {
    for (let job = this.#queue.shift(); job; job = this.#queue.shift()) {
      if (!job.signal?.aborted) return job;
      job.reject(job.signal.reason);
    }
    return undefined;
  }

  #handOver(): void {
    // The last task is left to the main thread, and near the end no worker gets a second one to sit on.
    const share = (): number => (this.#queue.length > 3 ? TASKS_PER_WORKER : Number(this.#queue.length > 1));
    while (this.#handedOver < this.#readyWorkers * share()) {
      const job = this.#next();
      if (!job) return;
      this.#handedOver++;
      this.#piscina
        ?.run(job.task)
        .then(job.resolve, (error: Error) => job.reject(crash(error)))
        .finally(() => {
          this.#handedOver--;
          this.#handOver();
        });
    }
  }

  /** The main thread takes one task a turn, so that planning, signals and the workers' results come first. */
  #schedule(): void {
    if (this.#scheduled || this.#queue.length === 0) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      const job = this.#next();
      if (job) job.resolve(runTask(job.task));
      this.#schedule();
    });
  }
}

function crash(error: Error): BuildError {
  return new BuildError({
    code: "worker-crashed",
    message: `A worker thread stopped in the middle of the build: ${error.message}`,
    fix: "Build again. If memory is short, use fewer --threads.",
  });
}
