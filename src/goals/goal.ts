import type { Location, Log } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import type { Outputs } from "../plan/outputs.ts";
import type { Settings } from "./settings.ts";

/** One goal of a Maven plugin. It reads its settings and hands plans to `context.outputs`. */
export interface Goal {
  /** The phase of an execution that names none. */
  readonly defaultPhase?: string;
  /** Where the command line names the goal, the lifecycle first runs up to this phase. */
  readonly forkedPhase?: string;
  /** Every setting that it reads. A plugin's setting that none of its goals lists here or below is Maven's. */
  readonly supported: readonly string[];
  /** Settings that cannot change what jarsmith writes. */
  readonly harmless?: readonly string[];
  /** Settings that only Maven can apply, each with a way to do without it. */
  readonly lacking?: Readonly<Record<string, string>>;
  /** Where Maven runs the build, it runs this goal too: jarsmith's does only what packaging needs. */
  readonly prefersMaven?: boolean;
  /**
   * Throws an error with `lacks` if `run` would, so that a build knows from the start that it needs Maven.
   * It writes nothing, and may be called before the earlier steps have run. Other errors are left to `run`.
   */
  check?(context: GoalContext): void | Promise<void>;
  /** Whether it reads the test classes or resources, which are otherwise not built. */
  needsTests?(context: GoalContext): boolean | Promise<boolean>;
  run(context: GoalContext): Promise<void>;
}

/** What a plugin's module exports as `goals`. */
export type Goals = Readonly<Record<string, Goal>>;

/** jarsmith's own flags, as far as goals care. */
export interface GoalOptions {
  readonly strict: boolean;
  readonly smartMerge: boolean;
  readonly mavenExact: boolean;
  readonly noCompile: boolean;
  readonly noCache: boolean;
  readonly exploded: boolean;
  /** `--env`. */
  readonly environments?: readonly string[];
}

export interface GoalContext {
  readonly session: MavenSession;
  readonly project: Project;
  readonly plugin: Plugin;
  readonly executionId: string;
  readonly location?: Location;
  readonly settings: Settings;
  readonly options: GoalOptions;
  readonly outputs: Outputs;
  readonly log: Log;
  readonly signal: AbortSignal;
  /** A folder inside the build directory for a goal's own records. It is never packed. */
  readonly stateDirectory: string;
  /** From `project.build.outputTimestamp` or `SOURCE_DATE_EPOCH`, for `Plan.time`. */
  readonly outputTime?: number;
  /** The steps of this module that are still to run. */
  readonly laterSteps: readonly Step[];
  /** Runs another goal in this module now. */
  runGoal(step: Step): Promise<void>;
  /** Throws an error with `lacks` if jarsmith cannot run that goal. */
  checkGoal(step: Step): Promise<void>;
  /** The one instance of something that the whole run shares, such as the compiler's JVM. Closed when the run ends. */
  shared<T extends { close(): void | Promise<void> }>(create: () => T): T;
  /** Adds a row to the table of environments that is printed after the build. */
  addEnvironment(name: string, file: string): void;
}

export interface Step {
  readonly plugin: Plugin;
  readonly goal: string;
  readonly executionId: string;
  readonly phase?: string;
  readonly configuration?: XmlElement;
  readonly location?: Location;
}
