/** A place in an input: a file, and the line or archive entry inside it. */
export interface Location {
  readonly file: string;
  readonly line?: number;
  readonly entry?: string;
}

/** Something to tell the user, as data. Never holds a password or a property's value. */
export interface Diagnostic {
  /** Stable and kebab-case, such as `dependency-missing`. */
  readonly code: string;
  readonly message: string;
  readonly location?: Location;
  /** Further lines that are always shown. */
  readonly notes?: readonly string[];
  /** Further lines for `-X` and the report. */
  readonly details?: readonly string[];
  /** What the user can do about it. */
  readonly fix?: string;
  /** Set if the input may be right and jarsmith lacks this, in a few words. The work is then left to Maven. */
  readonly lacks?: string;
}

/** A failure with a known cause. It is printed without a stack trace. */
export class BuildError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.name = "BuildError";
    this.diagnostic = diagnostic;
  }
}

/** A wrong command line: exit code 2 rather than 1. */
export class UsageError extends BuildError {}

/** Where every part of a build sends its messages. Equal messages are shown once. */
export interface Log {
  /** Content stays as Maven has it. Under `--strict` the module fails before its archives are published. */
  warn(diagnostic: Diagnostic): void;
  /** Worth knowing but never a failure: a correction that was applied, a fallback that was taken. */
  notice(diagnostic: Diagnostic): void;
  info(line: string): void;
  /** Shown with `-X`. */
  debug(line: string): void;
  /** Work that takes a while, such as downloads. `done === total` ends it. */
  progress(task: string, done: number, total: number): void;
}
