import type { Log } from "../diagnostics/diagnostic.ts";

/** Fewer entries are done before anyone could read a progress line. */
const WORTH_SHOWING = 2000;

/** Counts the entries of one kind of work over all the plans that are under way, a shard at a time. */
export class Progress {
  readonly #log: Log;
  readonly #task: string;
  #done = 0;
  #total = 0;

  constructor(log: Log, task: string) {
    this.#log = log;
    this.#task = task;
  }

  async of<T>(entries: number, work: Promise<T>): Promise<T> {
    this.#total += entries;
    try {
      return await work;
    } finally {
      this.#done += entries;
      const [done, total] = [this.#done, this.#total];
      if (done === total) this.#done = this.#total = 0;
      if (total >= WORTH_SHOWING) this.#log.progress(this.#task, done, total);
    }
  }
}
