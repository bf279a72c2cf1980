/**
 * Thrown by synchronous code that needs something from the network. It keeps the usual case, where everything is
 * local, free of promises: the work is simply done again, mostly from caches, once `arrival` is there.
 */
export class Pending {
  readonly arrival: Promise<unknown>;

  constructor(arrival: Promise<unknown>) {
    this.arrival = arrival;
  }
}

/** Repeats `work` until it needs nothing more from the network. */
export async function settle<T>(work: () => T): Promise<T> {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      await error.arrival;
    }
  }
}

/** Lets independent steps go on past one that waits, so that their downloads run side by side. */
export class Batch {
  readonly #arrivals: Promise<unknown>[] = [];

  get waiting(): boolean {
    return this.#arrivals.length > 0;
  }

  /** The step's result, or undefined if it has to wait. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      this.#arrivals.push(error.arrival);
      return undefined;
    }
  }

  /** Throws `Pending` if any step had to wait. */
  finish(): void {
    if (this.waiting) throw new Pending(Promise.all(this.#arrivals));
  }
}

export function mapTogether<T, R>(items: readonly T[], step: (item: T) => R): R[] {
  const batch = new Batch();
  const results = items.map((item) => batch.attempt(() => step(item)));
  batch.finish();
  return results as R[];
}

/** Starts each task once, and gives its outcome synchronously when there is one. */
export class Tasks<T> {
  readonly #outcomes = new Map<string, { value: T } | { error: unknown }>();

  result(key: string, start: () => Promise<T>): T {
    let outcome = this.#outcomes.get(key);
    if (!outcome) {
      const arrival = start().then(
        (value) => this.#outcomes.set(key, { value }),
        (error: unknown) => this.#outcomes.set(key, { error }),
      );
      outcome = { error: new Pending(arrival) };
      this.#outcomes.set(key, outcome);
    }
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }
}
