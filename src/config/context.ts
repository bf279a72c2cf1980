import type { Writing } from "../build/write-plans.ts";
import type { MavenSession } from "../maven/session.ts";

/** What all archives of one configuration share. */
export interface ConfigContext extends Writing {
  /** Epoch milliseconds for every entry. */
  readonly time: number | undefined;
  /** `-D`: these beat the configuration's. */
  readonly properties: ReadonlyMap<string, string>;
  /** `--env`. */
  readonly environments: readonly string[] | undefined;
  /**
   * The outputs of this archive and later ones, whatever `--env` says. Files at those paths are old, and are no inputs.
   */
  readonly unwritten: Set<string>;
  /** Opened on first use. */
  repositories(): Promise<MavenSession>;
}
