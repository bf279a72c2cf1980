import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { stampOf } from "../../fs/stamp.ts";

/** What was learnt about a file: its stamp then, and the fact. The stamp starts with `?` if it was too new to trust. */
export type Fact = readonly [stamp: string, value: string];

export function digest(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("base64url").slice(0, 27);
}

/** Remembers facts about files from one build to the next, so that unchanged files are not read again. */
export class FileFacts {
  /** What this build asked for, to be recorded. */
  readonly used = new Map<string, Fact>();
  readonly #earlier: ReadonlyMap<string, Fact>;
  readonly #shared: Map<string, Promise<string>>;

  constructor(earlier: Iterable<readonly [string, Fact]>, shared: Map<string, Promise<string>>) {
    this.#earlier = new Map(earlier);
    this.#shared = shared;
  }

  /** Whether there is something to record that the earlier record lacks. */
  get changed(): boolean {
    return [...this.used].some(([key, [stamp]]) => this.#earlier.get(key)?.[0] !== stamp);
  }

  /** A digest of a file's content, or the empty string if there is no such file. */
  content(file: string): string {
    return this.#recall("content", file, () => digest(readFileSync(file)));
  }

  /** Like `content` for a large file that rarely changes: it is read only if its stamp could miss an edit. */
  identity(file: string): string {
    const earlier = this.#earlier.get(`identity ${file}`)?.[0];
    const identify = (stamp: string, settled: boolean): string =>
      settled && earlier !== `?${stamp}` ? stamp : digest(readFileSync(file));
    return this.#recall("identity", file, identify);
  }

  /** A fact about a jar, found once for all the modules that use it. */
  async ofJar(kind: string, file: string, find: () => Promise<string>): Promise<string> {
    const now = stampOf(file);
    if (!now) return "";
    const key = `${kind} ${file}`;
    let value = this.#trusted(key, now.stamp);
    if (value === undefined) {
      const sharedKey = `${key} ${now.stamp}`;
      const finding = (now.settled ? this.#shared.get(sharedKey) : undefined) ?? find();
      if (now.settled) this.#shared.set(sharedKey, finding);
      value = await finding;
    }
    this.used.set(key, [now.settled ? now.stamp : `?${now.stamp}`, value]);
    return value;
  }

  #trusted(key: string, stamp: string): string | undefined {
    const earlier = this.#earlier.get(key);
    return earlier?.[0] === stamp ? earlier[1] : undefined;
  }

  #recall(kind: string, file: string, find: (stamp: string, settled: boolean) => string): string {
    const now = stampOf(file);
    if (!now) return "";
    const key = `${kind} ${file}`;
    const value = this.#trusted(key, now.stamp) ?? find(now.stamp, now.settled);
    this.used.set(key, [now.settled ? now.stamp : `?${now.stamp}`, value]);
    return value;
  }
}
