import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writingTo } from "./failures.ts";
import type { Look } from "./sightings.ts";

const FILE_NAME = "receipts-v1.json";

/** What is known of an archive without reading it. */
export interface ArchiveFacts {
  /** Of its entries. */
  readonly digest: string;
  readonly entries: number;
  /** The time of its newest entry. */
  readonly time: number;
}

/** Says what a plan came to, and how to tell that it would come to the same again. */
export interface Receipt {
  /** A digest of the plan, of the answers to `looks` and of the values of `keys`. */
  readonly proof: string;
  readonly looks: readonly Look[];
  /** The properties that each layer's filter asked for. */
  readonly keys: readonly (readonly string[])[];
  /** The archive, or the paths below the folder, joined by NULs. */
  readonly result: ArchiveFacts | string;
}

/** One module's receipts, by step and position in it. Each proves itself, so an old or lost one does no harm. */
export class Receipts {
  readonly #file: string;
  readonly #receipts: Record<string, Receipt | undefined> = {};
  readonly #plansByStep = new Map<string, number>();
  #isChanged = false;

  constructor(stateDirectory: string) {
    this.#file = join(stateDirectory, FILE_NAME);
    try {
      if (existsSync(this.#file)) Object.assign(this.#receipts, JSON.parse(readFileSync(this.#file, "utf8")));
    } catch {
      // A killed build left it unfinished.
    }
  }

  /** Names the next plan of a step. */
  nextId(step: string): string {
    const position = this.#plansByStep.get(step) ?? 0;
    this.#plansByStep.set(step, position + 1);
    return `${step}#${position}`;
  }

  get(id: string): Receipt | undefined {
    return this.#receipts[id];
  }

  set(id: string, receipt: Receipt): void {
    this.#isChanged ||= this.#receipts[id]?.proof !== receipt.proof;
    this.#receipts[id] = receipt;
  }

  save(): void {
    if (!this.#isChanged) return;
    writingTo(this.#file, () => {
      mkdirSync(dirname(this.#file), { recursive: true });
      writeFileSync(this.#file, JSON.stringify(this.#receipts));
    });
  }
}
