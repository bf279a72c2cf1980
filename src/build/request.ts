import type { Diagnostic, Log } from "../diagnostics/diagnostic.ts";
import type { EngineOptions, PublishedArchive } from "../engine/options.ts";
import type { GoalOptions } from "../goals/goal.ts";
import type { MavenRequest } from "../maven/session.ts";

/** One Maven command line. */
export interface BuildRequest {
  /** Phases and `PLUGIN:GOAL[@execution]`. With none, the POM's `<defaultGoal>` runs. */
  readonly tasks: readonly string[];
  readonly maven: Omit<MavenRequest, "signal" | "cache">;
  readonly options: GoalOptions;
  readonly engine: Omit<EngineOptions, "log" | "signal">;
  /** `--each-profile`. */
  readonly eachProfile?: readonly string[];
  /** `--skip-plugin`. */
  readonly skipPlugins?: readonly string[];
  /** `--tests`. */
  readonly tests?: boolean;
  /** `--no-maven`. */
  readonly noMaven?: boolean;
  /** Maven's flags that only Maven reads, as its words. */
  readonly mavenFlags?: readonly string[];
  /** The flags among them that require Maven. */
  readonly lackingFlags?: readonly Diagnostic[];
  /** Set by the command line. Where Maven's output is wanted, Maven writes to the same terminal, with these flags. */
  readonly terminal?: { readonly flags: readonly string[]; readonly isDebug: boolean };
  /** `-fae`. */
  readonly failAtEnd?: boolean;
  /** `-T`: how many modules are built side by side. */
  readonly concurrency?: number;
  readonly log: Log;
  readonly signal?: AbortSignal;
}

export interface BuiltArchive extends PublishedArchive {
  /** `groupId:artifactId`. */
  readonly module: string;
}

export interface BuiltEnvironment {
  readonly name: string;
  readonly file: string;
  readonly size: number;
}

export interface BuildResult {
  /** In the reactor's order. */
  readonly archives: readonly BuiltArchive[];
  readonly environments: readonly BuiltEnvironment[];
  /**
   * Milliseconds by lifecycle phase, summed over modules, which overlap. `load` is the reading of POMs, `maven` the
   * whole life of Maven's process, and `publish` the wait for archives that were still filling.
   */
  readonly phases: ReadonlyMap<string, number>;
}
