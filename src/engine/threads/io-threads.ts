import { type Outcome, runInBackground, type Task } from "./tasks.ts";

/** The size of Node's pool, unless the environment sets another. */
export const IO_THREADS = 4;

/** Runs the kernel's background calls on at most `limit` of Node's I/O threads at a time, in the order of asking. */
export class IoThreads {
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(limit: number) {
    this.#free = limit;
  }

  async run(task: Task, signal: AbortSignal | undefined): Promise<Outcome> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      signal?.throwIfAborted();
      return await runInBackground(task);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}
