import type { Cache } from "./incremental/cache.ts";
import type { EngineOptions, Transaction, TransactionOptions } from "./options.ts";
import { PendingArchives } from "./transaction/pending-archives.ts";
import { ModuleTransaction } from "./transaction/transaction.ts";
import { Workspace } from "./workspace.ts";

/** One run: writes any number of plans, and does what they have in common once. */
export class Engine {
  readonly #workspace: Workspace;
  readonly #pending: PendingArchives;
  readonly #transactions: Transaction[] = [];

  constructor(options: EngineOptions) {
    this.#workspace = new Workspace(options);
    this.#pending = new PendingArchives(this.#workspace);
  }

  /** Undefined if nothing is kept between runs. */
  get cache(): Pick<Cache, "read" | "write"> | undefined {
    return this.#workspace.cache;
  }

  /** Starts the workers now, so that they are ready when the first large plan is. */
  warmUp(): void {
    this.#workspace.pool.startWorkers();
  }

  begin(options: TransactionOptions = {}): Transaction {
    const transaction = new ModuleTransaction(this.#workspace, this.#pending, options);
    this.#transactions.push(transaction);
    return transaction;
  }

  /** Drops whatever was not published, and closes every file. */
  async close(): Promise<void> {
    await Promise.all(this.#transactions.splice(0).map((transaction) => transaction.discard()));
    await this.#workspace.close();
  }
}
