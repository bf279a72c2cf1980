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
  /** The outputs that this build has yet to write. What stands there is from an earlier build, and is no input. */
  readonly unwritten: Set<string>;
  /** Opened on first use. */
  repositories(): Promise<MavenSession>;
}
