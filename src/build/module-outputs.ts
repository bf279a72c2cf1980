import type { Transaction } from "../engine/options.ts";
import type { Selector } from "../formats/glob.ts";
import type { ListedEntry, Outputs } from "../plan/outputs.ts";
import type { Plan } from "../plan/plan.ts";

export interface OutputRules {
  /** Called at the first use, so that a `clean` bound to an early phase runs before the record is read. */
  begin(): Transaction;
  /** False drops the plan. */
  allows(plan: Plan): boolean;
  /** Throws to keep the pending archives from being published. */
  beforePublish(outputs: ModuleOutputs): Promise<void>;
}

/** What goals get of a module's transaction: it notes the archives, and lets the build veto their publication. */
export class ModuleOutputs implements Outputs {
  /** The final paths of the archives written so far. */
  readonly archives = new Set<string>();
  readonly #rules: OutputRules;
  #transaction: Transaction | undefined;
  #step = "";

  constructor(rules: OutputRules) {
    this.#rules = rules;
  }

  get transaction(): Transaction {
    if (!this.#transaction) {
      this.#transaction = this.#rules.begin();
      this.#transaction.step = this.#step;
    }
    return this.#transaction;
  }

  get isUsed(): boolean {
    return this.#transaction !== undefined;
  }

  set step(name: string) {
    this.#step = name;
    if (this.#transaction) this.#transaction.step = name;
  }

  async write(plan: Plan): Promise<void> {
    if (!this.#rules.allows(plan)) return;
    if (plan.format !== "directory") this.archives.add(plan.output);
    await this.transaction.write(plan);
  }

  async move(from: string, to: string): Promise<void> {
    await this.transaction.move(from, to);
    this.archives.delete(from);
    this.archives.add(to);
  }

  async publish(): Promise<void> {
    await this.#rules.beforePublish(this);
    await this.transaction.publish();
  }

  async commit(): Promise<void> {
    await this.#rules.beforePublish(this);
    await this.transaction.commit();
  }

  /** Forgets cached listings, after another program has run. */
  rescan(): void {
    this.#transaction?.rescan();
  }

  async discard(): Promise<void> {
    await this.#transaction?.discard();
  }

  locate(file: string): Promise<string> {
    return this.transaction.locate(file);
  }

  exists(path: string): boolean {
    return this.transaction.exists(path);
  }

  wrote(file: string): boolean {
    return this.transaction.wrote(file);
  }

  warnOfStrays(files: readonly string[]): void {
    this.transaction.warnOfStrays(files);
  }

  claim(files: readonly string[]): void {
    this.transaction.claim(files);
  }

  listFolder(folder: string, select?: readonly Selector[], followSymlinks?: boolean): Promise<readonly ListedEntry[]> {
    return this.transaction.listFolder(folder, select, followSymlinks);
  }

  listArchive(archive: string, select?: readonly Selector[]): Promise<readonly ListedEntry[]> {
    return this.transaction.listArchive(archive, select);
  }

  readEntry(archive: string, name: string): Promise<Uint8Array | undefined> {
    return this.transaction.readEntry(archive, name);
  }

  readPreamble(archive: string): Promise<Uint8Array> {
    return this.transaction.readPreamble(archive);
  }
}
