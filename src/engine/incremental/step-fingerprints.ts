import { join } from "node:path";
import { readStore, writeStore } from "../../fs/store.ts";
import type { StatQuery } from "./file-snapshots.ts";

const FILE_NAME = "fingerprints-v1.json";
const FORMAT = 1;

/** What is known of an archive without reading it. */
export interface ArchiveFacts {
  /** Of its entries. */
  readonly digest: string;
  readonly entries: number;
  /** The time of its newest entry. */
  readonly time: number;
}

/** A plan's result, and the fingerprint of its inputs. */
export interface StepFingerprint {
  /** Covers the plan, the answers to `queries` and the values of `keys`. */
  readonly hash: string;
  readonly queries: readonly StatQuery[];
  /** The properties that each layer's filter asked for. */
  readonly keys: readonly (readonly string[])[];
  /** The archive, or the paths below the folder, joined by NULs. */
  readonly result: ArchiveFacts | string;
}

type ByPlan = Record<string, StepFingerprint | undefined>;

/** One module's fingerprints, by step and position in it. An old or lost one only makes its step run. */
export class StepFingerprints {
  readonly #file: string;
  readonly #plans: ByPlan;
  readonly #plansByStep = new Map<string, number>();
  #isChanged = false;

  constructor(stateDirectory: string) {
    this.#file = join(stateDirectory, FILE_NAME);
    this.#plans = readStore<{ plans: ByPlan }>(this.#file, FORMAT, ({ plans }) => plans instanceof Object)?.plans ?? {};
  }

  /** Names the next plan of a step. */
  nextId(step: string): string {
    const position = this.#plansByStep.get(step) ?? 0;
    this.#plansByStep.set(step, position + 1);
    return `${step}#${position}`;
  }

  get(id: string): StepFingerprint | undefined {
    return this.#plans[id];
  }

  set(id: string, fingerprint: StepFingerprint): void {
    this.#isChanged ||= this.#plans[id]?.hash !== fingerprint.hash;
    this.#plans[id] = fingerprint;
  }

  save(): void {
    if (this.#isChanged) writeStore(this.#file, FORMAT, { plans: this.#plans });
  }
}
