import { join } from "node:path";
import type { Piscina } from "piscina";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { packageRoot } from "../../fs/package-root.ts";
import { IO_THREADS, IoThreads } from "./io-threads.ts";
import { SHARD_WEIGHT } from "./shards.ts";
import { canRunInBackground, type Outcome, runTask, type Task, type TaskName } from "./tasks.ts";

// Costs are estimates in microseconds.
/** A worker takes about this long to start, so less work than this is done sooner without it. */
const WORTH_WORKERS = 60_000;
/** A cheaper task runs at once: queueing it would cost more. */
const WORTH_QUEUEING = 60;
/** A cheaper task runs on this thread: waking an I/O thread would cost more. */
const WORTH_WAKING = 200;
/** Keeps a worker busy while the main thread is inside a task of its own. */
const BATCHES_PER_WORKER = 3;

const FILE_SHARDS: readonly TaskName[] = ["scanFiles", "packFiles", "copyFiles"];
/** Tasks whose data takes about as long to copy to a worker as they take to run. */
const UNWIELDY: readonly TaskName[] = ["listFolders", "combineTables", "layOut"];

interface Job {
  readonly task: Task;
  readonly cost: number;
  readonly signal: AbortSignal | undefined;
  resolve(outcome: Outcome | Promise<Outcome>): void;
  reject(reason: unknown): void;
}

const pools = new Map<number, Pool>();

/** Shares tasks among piscina's workers, Node's I/O threads and the main thread. Workers start only when they pay. */
export class Pool {
  readonly #workers: number;
  readonly #ioThreads: IoThreads;
  readonly #queue: Job[] = [];
  #piscina: Piscina | undefined;
  #readyWorkers = 0;
  #handedOver = 0;
  #costSoFar = 0;
  #scheduled = false;

  private constructor(threads: number) {
    this.#workers = threads - 1;
    // One spare slot hides completion latency.
    this.#ioThreads = new IoThreads(threads + 1);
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

  /** Announces that many loose files will be packed soon. */
  expectFiles(): void {
    if (!this.#suitsIoThreads("packFiles", SHARD_WEIGHT)) this.startWorkers();
  }

  run(task: Task, cost: number, signal: AbortSignal | undefined): Promise<Outcome> {
    if (cost < WORTH_QUEUEING) return runTask(task);
    if (this.#suitsIoThreads(task.name, cost)) return this.#ioThreads.run(task, signal);
    if (UNWIELDY.includes(task.name)) return runTask(task);
    // Work that comes one task at a time gains nothing from another thread.
    if (this.#queue.length > 0) this.#costSoFar += cost;
    if (this.#costSoFar > WORTH_WORKERS) this.startWorkers();
    return new Promise((resolve, reject) => {
      this.#queue.push({ task, cost, signal, resolve, reject });
      // A small task waits for the end of this event loop turn, so that it can be batched with others.
      if (cost >= SHARD_WEIGHT) this.#handOver();
      this.#schedule();
    });
  }

  /** Full shards of files come here too, unless workers are there anyway or would give more threads. */
  #suitsIoThreads(name: TaskName, cost: number): boolean {
    if (this.#workers === 0 || !canRunInBackground(name)) return false;
    if (!FILE_SHARDS.includes(name)) return cost >= WORTH_WAKING;
    return cost >= SHARD_WEIGHT && !this.#piscina && this.#workers < IO_THREADS;
  }

  #next(): Job | undefined {
    for (let job = this.#queue.shift(); job; job = this.#queue.shift()) {
      if (!job.signal?.aborted) return job;
      job.reject(job.signal.reason);
    }
    return undefined;
  }

  /** A message costs as much as a small task, so small tasks are batched. The last task is left to the main thread. */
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
    // Near the end of the queue each worker gets one batch only, so that none finishes late.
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
