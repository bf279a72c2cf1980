import { Engine } from "../engine/engine.ts";
import { FolderLocks } from "../fs/folder-locks.ts";
import type { GoalOptions } from "../goals/goal.ts";
import type { Outputs } from "../plan/outputs.ts";
import type { BuildRequest } from "./request.ts";
import { namesOf, type PluginName } from "./steps.ts";

interface Closeable {
  close(): void | Promise<void>;
}

/** What all the modules and profiles of one command line share. */
export class Run {
  readonly request: BuildRequest;
  options: GoalOptions;
  readonly signal: AbortSignal;
  readonly engine: Engine;
  /** For reading files outside any module's build. Nothing is written through it. */
  readonly reader: Outputs;
  readonly locks = new FolderLocks();
  readonly phases = new Map<string, number>();
  /** The prefixes of the plugins that were left out. */
  readonly skipped = new Set<string>();
  readonly #stopping = new AbortController();
  readonly #shared = new Map<() => Closeable, Closeable>();

  constructor(request: BuildRequest) {
    this.request = request;
    // With --each-profile, --env selects profiles, so the goals must not see it.
    this.options = request.eachProfile ? { ...request.options, environments: undefined } : request.options;
    this.signal = AbortSignal.any([this.#stopping.signal, ...(request.signal ? [request.signal] : [])]);
    this.engine = new Engine({ ...request.engine, log: request.log, signal: this.signal });
    this.reader = this.engine.begin();
  }

  /** Aborts the work that is under way. */
  stop(): void {
    this.#stopping.abort();
  }

  /** Whether `--skip-plugin` names it. */
  skips(plugin: PluginName): boolean {
    const { skipPlugins = [] } = this.request;
    return skipPlugins.length > 0 && namesOf(plugin).some((name) => skipPlugins.includes(name));
  }

  shared<T extends Closeable>(create: () => T): T {
    const instance = (this.#shared.get(create) as T | undefined) ?? create();
    this.#shared.set(create, instance);
    return instance;
  }

  async timed<T>(phase: string, work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.phases.set(phase, (this.phases.get(phase) ?? 0) + performance.now() - start);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#shared.values()].map(async (instance) => instance.close()));
    await this.engine.close().finally(() => this.locks.release());
  }
}
