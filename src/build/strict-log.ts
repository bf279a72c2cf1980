import { BuildError, type Diagnostic, type Log } from "../diagnostics/diagnostic.ts";

/** Passes everything on, and remembers the warnings for `--strict`. */
export class StrictLog implements Log {
  readonly #log: Log;
  readonly #strict: boolean;
  readonly #codes = new Set<string>();

  constructor(log: Log, strict: boolean) {
    this.#log = log;
    this.#strict = strict;
  }

  /** Under `--strict`, throws if there was a warning. */
  enforce(subject: string): void {
    if (!this.#strict || this.#codes.size === 0) return;
    throw new BuildError({
      code: "strict",
      message: `--strict stops ${subject} because of warnings: ${[...this.#codes].sort().join(", ")}`,
      fix: "Mend what they name, or build without --strict.",
    });
  }

  warn(diagnostic: Diagnostic): void {
    this.#codes.add(diagnostic.code);
    this.#log.warn(diagnostic);
  }

  notice(diagnostic: Diagnostic): void {
    this.#log.notice(diagnostic);
  }

  info(line: string): void {
    this.#log.info(line);
  }

  debug(line: string): void {
    this.#log.debug(line);
  }

  progress(task: string, done: number, total: number): void {
    this.#log.progress(task, done, total);
  }
}
