import { resolve } from "node:path";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";

export type Key = string | number;

/** Where a configuration came from. */
export interface Origin {
  /** Relative paths start here. */
  readonly folder: string;
  readonly file?: string;
  /** The line of a key, where the file's format tells. */
  lineOf?(keys: readonly Key[]): number | undefined;
}

/** A spot in a configuration, such as `archives[0].inputs[2]`. */
export class Place {
  readonly origin: Origin;
  readonly #keys: readonly Key[];

  constructor(origin: Origin, keys: readonly Key[] = []) {
    this.origin = origin;
    this.#keys = keys;
  }

  at(...keys: readonly Key[]): Place {
    return new Place(this.origin, [...this.#keys, ...keys]);
  }

  get location(): Location | undefined {
    const { file, lineOf } = this.origin;
    return file === undefined ? undefined : { file, line: lineOf?.(this.#keys) };
  }

  resolve(path: string): string {
    return resolve(this.origin.folder, path.replaceAll("\\", "/"));
  }

  toString(): string {
    const step = (key: Key): string =>
      typeof key === "string" && /^[\w$-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    return this.#keys.map(step).join("").replace(/^\./, "") || "the top level";
  }

  error(message: string, fix?: string, code = "config-invalid"): BuildError {
    return new BuildError({ code, message: `${this}: ${message}`, location: this.location, fix });
  }

  /** Runs `work`, and gives this place to an error that it throws with none. */
  errorContext<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError) || error.diagnostic.location) throw error;
      throw this.error(error.message, error.diagnostic.fix, error.diagnostic.code);
    }
  }
}
