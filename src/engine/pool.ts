import { join } from "node:path";
import type { Piscina } from "piscina";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { packageRoot } from "../formats/package-root.ts";
import { SHARD_WEIGHT } from "./shards.ts";
import { type Outcome, runInBackground, runTask, type Task, UNWIELDY } from "./tasks.ts";

// Costs are estimates in microseconds.
/** A worker takes about this long to start, so less work than this is done sooner without it. */
const WORTH_WORKERS = 60_000;
/** Less than this is done sooner than it is queued. */
const WORTH_QUEUEING = 60;
/** Less than this is done sooner than an I/O thread wakes. */
const WORTH_WAKING = 200;
/** Keeps a worker busy while the main thread is inside a task of its own. */
const BATCHES_PER_WORKER = 3;

interface Job {
  readonly task: Task;
  readonly cost: number;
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
      concurrentTasksPerWorker: BATCHES_PER_WORKER,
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
      piscina.run([{ name: "ready", args: [] }]).then(onReady, () => {});
  }

  run(task: Task, cost: number, signal: AbortSignal | undefined): Promise<Outcome> {
    if (cost < WORTH_QUEUEING) return runTask(task);
    const inBackground = this.#workers > 0 && cost >= WORTH_WAKING ? runInBackground(task) : undefined;
    if (inBackground || UNWIELDY.includes(task.name)) return inBackground ?? runTask(task);
    // Work that comes one task at a time gains nothing from another thread.
    if (this.#queue.length > 0) this.#costSoFar += cost;
    if (this.#costSoFar > WORTH_WORKERS) this.startWorkers();
    return new Promise((resolve, reject) => {
      this.#queue.push({ task, cost, signal, resolve, reject });
      // A small task waits for the end of this turn, by when it may have company.
      if (cost >= SHARD_WEIGHT) this.#handOver();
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

  /** A message costs as much as a small task, so those travel together. The last task is left to the main thread. */
  #nextBatch(): Job[] {
    const batch: Job[] = [];
    for (let cost = 0; cost < SHARD_WEIGHT && this.#queue.length > 1; ) {
      const job = this.#next();
      if (job) batch.push(job);
      cost += job?.cost ?? 0;
    }
    return batch;
  }

  #handOver(): void {
    // Near the end no worker gets a second batch to sit on.
    while (this.#handedOver < this.#readyWorkers * (this.#queue.length > 3 ? BATCHES_PER_WORKER : 1)) {
      const batch = this.#nextBatch();
      if (batch.length === 0) return;
      this.#handedOver++;
      const outcomes = (this.#piscina as Piscina).run(batch.map(({ task }) => task)) as Promise<Outcome[]>;
      const end = (outcomeAt: (at: number) => Outcome | Promise<never>): void => {
        for (const [at, job] of batch.entries()) job.resolve(outcomeAt(at));
        this.#handedOver--;
        this.#handOver();
      };
      outcomes.then(
        (all) => end((at) => all[at] as Outcome),
        (error: Error) => end(() => Promise.reject(crash(error))),
      );
    }
  }

  /** The main thread takes one task a turn, so that planning, signals and the workers' results come first. */
  #schedule(): void {
    if (this.#scheduled || this.#queue.length === 0) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      this.#handOver();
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
