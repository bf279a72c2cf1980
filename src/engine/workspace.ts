import { closeSync, mkdirSync, openSync, unlinkSync } from "node:fs";
import { availableParallelism } from "node:os";
import { temporaryName } from "../fs/temporary-names.ts";
import type { Kernel, Levels, Spool } from "../kernel/kernel.ts";
import { loadKernel } from "../kernel/load.ts";
import { remembered } from "../memo/per-key.ts";
import { type ErrorContext, explain, writingTo } from "./failures.ts";
import { Cache } from "./incremental/cache.ts";
import { Archives } from "./input/archives.ts";
import type { EngineOptions } from "./options.ts";
import { Progress } from "./progress.ts";
import { Pool } from "./threads/pool.ts";
import type { TaskArguments, TaskName, TaskResult } from "./threads/tasks.ts";

/** Classes are small, so a deeper search gains them under 3%. Text gains a good deal more. */
const DEFAULT_LEVELS: Levels = { classes: 1, others: 4 };
const STORING: Levels = { classes: 0, others: 0 };

/** What all plans of one run share: threads, open files, and the memory of work already done. */
export class Workspace {
  readonly options: EngineOptions;
  readonly kernel: Kernel = loadKernel();
  readonly threads: number;
  /** Before the run read any file's content. */
  readonly startTime = Date.now();
  readonly pool: Pool;
  readonly archives = new Archives(this);
  readonly cache: Cache | undefined;
  readonly progress: Readonly<Record<"compressing" | "relocating", Progress>>;
  readonly #open: number[] = [];
  readonly #running = new Set<Promise<unknown>>();
  readonly #memories = new Map<object, Map<string, unknown>>();
  #spool: Spool | undefined;

  constructor(options: EngineOptions) {
    this.options = options;
    this.threads = Math.max(1, options.threads ?? availableParallelism());
    this.pool = Pool.of(this.threads);
    this.progress = {
      compressing: new Progress(options.log, "Compressing"),
      relocating: new Progress(options.log, "Relocating"),
    };
    this.cache = options.cacheDirectory === undefined ? undefined : new Cache(this, options.cacheDirectory);
  }

  get isIdle(): boolean {
    return this.#running.size === 0;
  }

  levels(compress = true): Levels {
    const level = this.options.compression;
    if (!compress) return STORING;
    return level === undefined ? DEFAULT_LEVELS : { classes: level, others: level };
  }

  /**
   * Created in the first output folder that needs it: that disk has room, and the system's temporary folder may be in
   * memory.
   */
  spool(folder: string): Spool {
    this.#spool ??= writingTo(folder, () => {
      mkdirSync(folder, { recursive: true });
      const path = temporaryName(folder);
      const fd = this.keepOpen(openSync(path, "wx+", 0o600));
      unlinkSync(path);
      return { fd, end: new BigUint64Array(new SharedArrayBuffer(8)) };
    });
    return this.#spool;
  }

  /** Closes the file when the run ends. Until then, replacing it on disk cannot disturb the build. */
  keepOpen(fd: number): number {
    this.#open.push(fd);
    return fd;
  }

  /** This run's map for one kind of finished work. `kind` is a constant of the module that keeps it. */
  memory<T>(kind: MemoryKind<T>): Map<string, T> {
    return remembered(this.#memories, kind, () => new Map()) as Map<string, T>;
  }

  /** Runs a task on any thread. `cost` is an estimate in microseconds. */
  async run<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    cost: number,
    errorContext: ErrorContext,
  ): Promise<TaskResult<Name>> {
    const running = this.pool.run({ name, args }, cost, this.options.signal);
    this.#running.add(running);
    const outcome = await running.finally(() => this.#running.delete(running));
    if ("failure" in outcome) throw explain(outcome.failure, errorContext);
    return outcome.result as TaskResult<Name>;
  }

  checksum(fd: number, size: number, errorContext: ErrorContext): Promise<number> {
    return this.run("checksum", [fd, size], size / 3000, errorContext);
  }

  async close(): Promise<void> {
    // A task that ran after its descriptors were closed would write into whichever file reused their numbers.
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
    for (const fd of this.#open.splice(0)) closeSync(fd);
    this.cache?.close();
  }
}

export interface MemoryKind<T> {
  /** Only carries the type. */
  readonly of?: T;
}
