// The bridge: Maven runs the build and offers each goal to this server, which does it, skips it or declines it.
// drive-maven.ts starts such a Maven. Under a plain `mvn`, the extension starts jarsmith instead.
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { MavenRequest } from "../../maven/session.ts";
import { remembered } from "../../memo/per-key.ts";
import type { Assignment } from "../assignments.ts";
import type { ModuleResult } from "../module-build.ts";
import type { Run } from "../run.ts";
import type { Variation } from "../run-plan.ts";
import { implement, keyOf, prefixOf } from "../steps.ts";
import { asksForTests } from "../tasks.ts";
import { BridgedModule, type Bridging } from "./bridged-module.ts";
import type { Channel } from "./channel.ts";
import type { MirroredProject } from "./mirrored-project.ts";
import { MirroredSession } from "./mirrored-session.ts";
import { type Hello, type JarsmithCalls, type Offer, type Outcome, PROTOCOL } from "./protocol.ts";

export interface ServerOptions {
  readonly run: Run;
  readonly request: MavenRequest;
  readonly isDriven: boolean;
  /** Reasons for Maven that the user has been given already. */
  readonly announced?: readonly Diagnostic[];
  readonly variation?: Variation;
  /** Called before each reply, with what the call threw, if anything. */
  beforeReply?(error?: unknown): void;
}

export class GoalServer {
  /** What jarsmith's goals threw. */
  readonly errors: unknown[] = [];
  /** For each module that failed in Maven, the last step that it was given. */
  readonly failedInMaven: (Assignment | undefined)[] = [];
  /** How many goals each side did. */
  readonly counts = { jarsmith: 0, skipped: 0, maven: 0 };
  readonly #options: ServerOptions;
  readonly #bridging: Bridging;
  readonly #open = new Map<MirroredProject, BridgedModule>();
  readonly #lastStep = new Map<MirroredProject, Assignment | "failed">();
  readonly #results: { readonly id: number; readonly result: ModuleResult }[] = [];
  readonly #explained: Set<string | undefined>;

  constructor(hello: Hello, channel: Channel, options: ServerOptions) {
    const { run, request, isDriven, variation, announced = [] } = options;
    this.#options = options;
    this.#explained = new Set(announced.map(({ lacks }) => lacks));
    const session = new MirroredSession(hello, channel, request);
    const tests = !isDriven || run.request.tests === true || asksForTests(hello.goals);
    this.#bridging = { run, session, startTime: hello.startTime, words: hello.goals, tests, isDriven, variation };
    // Any later goal of Maven's may read a war's exploded folder.
    run.options = { ...run.options, exploded: true };
  }

  /** In the order of the modules, however Maven's threads ran. */
  get results(): ModuleResult[] {
    return this.#results.toSorted((a, b) => a.id - b.id).map(({ result }) => result);
  }

  /** The answer to `hello`. A plugin that is skipped need not exist, so Maven must not look for it. */
  greet({ plugins }: Hello): Awaited<ReturnType<JarsmithCalls["hello"]>> {
    const { run } = this.#options;
    const skipped = plugins.filter((plugin) => run.skips(plugin));
    for (const plugin of skipped) run.skipped.add(prefixOf(plugin));
    return { protocol: PROTOCOL, unbind: skipped.map(keyOf) };
  }

  /** All the calls after `hello`. */
  calls(): Omit<JarsmithCalls, "hello"> {
    const { session } = this.#bridging;
    return {
      ...session.calls,
      begin: ({ project: id, steps }) =>
        this.#guarded(session.project(id), async (project) => {
          await this.#finish(project);
          await remembered(this.#open, project, () => new BridgedModule(this.#bridging, project, steps)).begin();
        }),
      offer: (offer) => this.#guarded(session.project(offer.project), (project) => this.#offer(project, offer)),
      end: ({ project: id, failed }) =>
        this.#guarded(session.project(id), (project) => (failed ? this.#fail(project) : this.#finish(project))),
      close: async () => {
        for (const open of [...this.#open.keys()]) await this.#guarded(open, (project) => this.#finish(project));
      },
    };
  }

  /** Drops the archives of the modules that Maven did not finish. */
  async discard(): Promise<void> {
    await Promise.allSettled([...this.#open.values()].map((module) => module.discard()));
    this.#open.clear();
  }

  async #guarded<T>(project: MirroredProject, work: (project: MirroredProject) => Promise<T>): Promise<T> {
    try {
      this.#options.run.signal.throwIfAborted();
      const result = await work(project);
      this.#options.beforeReply?.();
      return result;
    } catch (error) {
      this.errors.push(error);
      this.#lastStep.set(project.original, "failed");
      this.#options.beforeReply?.(error);
      throw error;
    }
  }

  async #offer(project: MirroredProject, offer: Offer): Promise<Outcome> {
    const { original } = project;
    const module = remembered(this.#open, original, () => new BridgedModule(this.#bridging, original));
    const assignment = await module.offer(project, offer);
    this.#lastStep.set(original, assignment);
    this.counts[assignment.doer]++;
    // That jarsmith lacks a whole goal surprises nobody.
    if (assignment.doer === "maven" && (await implement(assignment.step))) this.#explain(assignment.reasons);
    return { doer: assignment.doer, changes: await module.takeChanges(project) };
  }

  #explain(reasons: readonly Diagnostic[]): void {
    for (const { lacks, message, location } of reasons.filter((reason) => !this.#explained.has(reason.lacks))) {
      this.#explained.add(lacks);
      this.#options.run.request.log.notice({
        code: "left-to-maven",
        message: `Maven runs ${lacks}`,
        location,
        notes: [message],
      });
    }
  }

  async #finish(project: MirroredProject): Promise<Outcome> {
    const module = this.#open.get(project);
    if (!module) return { changes: [] };
    this.#open.delete(project);
    this.#results.push({ id: project.id, result: await module.finish() });
    return { changes: await module.takeChanges(project) };
  }

  async #fail(project: MirroredProject): Promise<Outcome> {
    const last = this.#lastStep.get(project);
    if (last !== "failed") this.failedInMaven.push(last);
    const module = this.#open.get(project);
    this.#open.delete(project);
    await module?.discard();
    return { changes: [] };
  }
}
