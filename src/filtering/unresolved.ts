import type { Location, Log } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import type { Unresolved, Values } from "./interpolator.ts";

/** Rules out `${key:default}` and the expressions of template languages. */
const KEY = /^\s*[\p{L}_.][\p{L}\p{N}_.-]*\s*$/u;

/** Each suggestion looks at every key. */
const MAX_SUGGESTIONS = 500;
/** A data file can hold millions, and nobody reads them. */
const MAX_WARNINGS_A_FILE = 100;

export interface UnresolvedOptions {
  /** Whether another environment or profile defines this key. */
  definedElsewhere(key: string): boolean;
  /** What has been reported, shared by all the filters of a module. */
  readonly reported: Set<string>;
}

/** Warns of placeholders that have no value (W1). */
export class UnresolvedWarnings {
  readonly #values: Values;
  readonly #options: UnresolvedOptions;
  readonly #suggestions = new Map<string, string | undefined>();
  readonly #counts = new Map<string, number>();
  #keys: readonly string[] | undefined;

  constructor(values: Values, options: UnresolvedOptions) {
    this.#values = values;
    this.#options = options;
  }

  /** Whether it was meant for the build. Text between two `@` is usually just text. */
  matters({ delimiter, key, assembled = key }: Unresolved): boolean {
    return delimiter.open === delimiter.close ? this.#options.definedElsewhere(key) : KEY.test(assembled);
  }

  report({ delimiter, key, assembled = key }: Unresolved, location: Location, log: Log): void {
    const file = `${location.file}\0${location.entry}`;
    const id = `${file}\0${key}`;
    const count = (this.#counts.get(file) ?? 0) + 1;
    if (count > MAX_WARNINGS_A_FILE || this.#options.reported.has(id)) return;
    this.#options.reported.add(id);
    this.#counts.set(file, count);
    log.warn({
      code: "placeholder-unresolved",
      message: `W1: ${delimiter.open}${key}${delimiter.close} stays unresolved`,
      notes: count === MAX_WARNINGS_A_FILE ? ["Any further ones in this file are not listed."] : undefined,
      location,
      fix: this.#fix(assembled),
    });
  }

  #suggestion(key: string): string | undefined {
    // Every short key is near every other.
    if (key.length > 2 && !this.#suggestions.has(key) && this.#suggestions.size < MAX_SUGGESTIONS) {
      this.#keys ??= [...this.#values.keys()];
      this.#suggestions.set(key, nearest(key.trim(), this.#keys));
    }
    return this.#suggestions.get(key);
  }

  #fix(key: string): string {
    const suggestion = this.#suggestion(key);
    const hint = suggestion ? `Did you mean ${suggestion}? ` : "";
    return this.#options.definedElsewhere(key)
      ? `${hint}Another environment or profile defines it; define it for this one too.`
      : `${hint}Define it or, if the application resolves it, escape it or leave the file unfiltered.`;
  }
}
