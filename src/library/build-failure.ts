import type { Message } from "./types.ts";

/** What a failed build rejects with. */
export class BuildFailure extends Error {
  /** That of the first error. */
  readonly code: string;
  /** At least one. */
  readonly errors: readonly Message[];
  /** Those given before the build failed. */
  readonly warnings: readonly Message[];

  constructor(errors: readonly Message[], warnings: readonly Message[]) {
    const lines = errors.map(({ message, location }) =>
      location ? `${location.file}${location.line ? `:${location.line}` : ""}: ${message}` : message,
    );
    super(lines.join("\n"));
    this.name = "BuildFailure";
    this.code = errors[0]?.code ?? "internal-error";
    this.errors = errors;
    this.warnings = warnings;
  }
}
