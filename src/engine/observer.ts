import type { Composition } from "./stages/composition.ts";
import type { Workspace } from "./workspace.ts";

export type Stage = "select" | "filter" | "compress" | "relocate" | "write";

/** Watches a run. Without one, the engine neither keeps nor times anything for it. */
export interface Observer {
  /** A plan has been through every stage before writing. Its inputs are open only until the run ends. */
  composed(composition: Composition, workspace: Workspace): void;
  /** An archive that is not published yet has another final path. */
  moved(from: string, to: string): void;
  published?(file: string): void;
  /** Starts a clock. Each call of the result ends a stage and starts the next. */
  stopwatch?(): (ended: Stage) => void;
}
