import type { Arguments, Flag } from "../flags/arguments.ts";
import type { TerminalLog } from "./terminal-log.ts";

/** What a file under commands/ exports as `command`. */
export interface Command {
  /** The lines of `--help` above the flags. */
  readonly usage: readonly string[];
  /** Its own flags. `GENERAL_FLAGS` are added. */
  readonly flags: readonly Flag[];
  readonly examples: readonly string[];
  /** Rewrites the command line before it is parsed. */
  expandArguments?(argv: readonly string[]): readonly string[];
  /** Arguments from elsewhere, which the typed ones override. */
  defaultArguments?(typed: Arguments): readonly string[];
  /** Returns the exit code. Whatever it throws is printed as an error, and the log is flushed after it. */
  run(invocation: Invocation): Promise<number>;
}

export interface Invocation {
  /** The command's own name is not among its words. */
  readonly args: Arguments;
  readonly log: TerminalLog;
  /** Aborted by Ctrl-C and SIGTERM. */
  readonly signal: AbortSignal;
  /** `performance.now()` when it began. Default: the start of the process. */
  readonly startedAt?: number;
}
