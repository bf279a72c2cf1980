// Runs the project's Maven with jarsmith's extension, and serves it until it ends.
import type { ChildProcess, StdioOptions } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { BuildError, type Diagnostic, UsageError } from "../../diagnostics/diagnostic.ts";
import { reasonsOf } from "../assignments.ts";
import type { BuildPlan } from "../build-plan.ts";
import { throwAll } from "../failure.ts";
import type { ModuleResult } from "../module-build.ts";
import { suitsParallelMaven } from "../reactor.ts";
import type { Run } from "../run.ts";
import type { Variation } from "../run-plan.ts";
import { describeStep } from "../steps.ts";
import { Channel } from "./channel.ts";
import { GoalServer, type ServerOptions } from "./goal-server.ts";
import { MavenOutput } from "./maven-output.ts";
import { findMaven, mavenArguments, startMaven } from "./maven-process.ts";
import type { JarsmithCalls } from "./protocol.ts";

/** How long Maven may take to stop before it is killed, and its output to drain after it has ended. */
const PATIENCE_MS = 3000;

/** Each thing that jarsmith lacks, once, at the first place that asks for it. */
function distinct(reasons: readonly Diagnostic[]): Diagnostic[] {
  const seen = new Set<string | undefined>();
  return reasons.filter(({ lacks }) => !seen.has(lacks) && seen.add(lacks));
}

function withoutMaven(reasons: readonly Diagnostic[], isForbidden: boolean): never {
  const note = isForbidden
    ? "That needs Maven, which --no-maven rules out."
    : "That needs Maven, and there is no ./mvnw and no mvn on the PATH.";
  const diagnostics = reasons.map(({ lacks, notes = [], ...rest }) => ({ ...rest, notes: [...notes, note] }));
  const usage = diagnostics.find(({ code }) => code === "usage" || code.startsWith("task-"));
  throwAll(usage ? [new UsageError(usage)] : diagnostics.map((diagnostic) => new BuildError(diagnostic)));
  throw new Error("no reason for Maven was given");
}

/** Waits on loopback for the one Maven that knows the token. */
class Listener {
  /** Passed in the environment, where other users cannot read it. */
  readonly token = randomBytes(16).toString("hex");
  server: GoalServer | undefined;
  #channel: Channel | undefined;
  readonly #sockets = new Set<Socket>();
  readonly #net = createServer({ noDelay: true }, (socket) => this.#check(socket));
  readonly #options: ServerOptions;

  constructor(options: ServerOptions) {
    this.#options = options;
  }

  async listen(): Promise<number> {
    await once(this.#net.listen(0, "127.0.0.1"), "listening");
    return (this.#net.address() as AddressInfo).port;
  }

  /** The extension ends Maven when it sees this. */
  disconnect(): void {
    this.#net.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  async close(): Promise<void> {
    this.disconnect();
    await this.#channel?.idle();
    await this.server?.discard();
  }

  #check(socket: Socket): void {
    this.#sockets.add(socket.on("error", () => socket.destroy()));
    const read = (): void => {
      const given: Buffer | null = socket.read(this.token.length);
      if (given === null) socket.once("readable", read);
      else if (given.toString() !== this.token || this.#channel) socket.destroy();
      else this.#serve(socket);
    };
    read();
  }

  #serve(socket: Socket): void {
    this.#net.close();
    let calls: Partial<JarsmithCalls> = {
      hello: async (hello) => {
        this.server = new GoalServer(hello, channel, this.#options);
        calls = this.server.calls();
        return this.server.greet(hello);
      },
    };
    const channel = new Channel(socket, socket, () => calls);
    this.#channel = channel;
  }
}

/** The exit code, or the signal that ended it. */
async function exitOf(child: ChildProcess, listener: Listener, signal: AbortSignal): Promise<number | string> {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    listener.disconnect();
    child.kill();
    timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
  };
  signal.addEventListener("abort", stop);
  const drained = new Promise((resolve) => child.once("close", resolve));
  try {
    const [code, killedBy] = await once(child, "exit");
    clearTimeout(timer);
    // A program that Maven started may keep the pipes open.
    timer = setTimeout(
      () => [child.stdout, child.stderr].map((stream) => stream?.destroy()),
      signal.aborted ? 0 : PATIENCE_MS,
    );
    await drained;
    return code ?? killedBy;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", stop);
  }
}

function mavenFailed(
  command: string,
  status: number | string,
  reasons: string,
  errors: readonly string[],
  server?: GoalServer,
): BuildError {
  const step = server?.failedInMaven.find((assignment) => assignment?.doer === "maven");
  // A setting that jarsmith does not know may be a slip, which it can explain better than Maven.
  const slip = step?.doer === "maven" ? step.reasons.find(({ lacks }) => lacks !== describeStep(step.step)) : undefined;
  return new BuildError({
    code: "maven-failed",
    message: `${command} failed (${status}). jarsmith ran it for ${reasons}`,
    location: slip?.location ?? step?.step.location,
    notes: slip ? [...errors, slip.message] : errors,
    fix: slip?.fix,
  });
}

/** Like jarsmith alone, Maven uses every core unless that could change the result. */
function defaultThreads({ reactor, segments, tasks, reasons }: BuildPlan): number | undefined {
  // A reason that no module gives is an extension, a flag or a goal that jarsmith knows nothing about.
  const isOnlyForSteps = reasons.length === segments.flat().flatMap(({ assignments }) => reasonsOf(assignments)).length;
  if (!reactor || reactor.session.projects.length < 3 || tasks.tests || !isOnlyForSteps) return undefined;
  return segments.every((plans) => suitsParallelMaven(reactor.session, plans)) ? availableParallelism() : undefined;
}

export async function driveMaven(
  run: Run,
  plan: BuildPlan,
  allReasons: readonly Diagnostic[],
  variation?: Variation,
): Promise<ModuleResult[]> {
  const { request, tasks } = plan;
  const { log, noMaven = false, terminal, mavenFlags = [] } = run.request;
  const reasons = distinct(allReasons);
  const maven = (noMaven ? undefined : findMaven(request)) ?? withoutMaven(reasons, noMaven);
  const [command, named] = [basename(maven), reasons.map(({ lacks }) => lacks).join(", ")];
  const args = mavenArguments(request, {
    ...run.request,
    concurrency: run.request.concurrency ?? defaultThreads(plan),
  });
  log.info(`Running ${command} for ${named}`);

  // What these print is what the user asked for.
  const showsOutput = tasks.tests || tasks.lacking.length > 0 || mavenFlags.includes("-fn");
  const isDirect = showsOutput && terminal !== undefined;
  const listener = new Listener({ run, request, isDriven: true, announced: reasons, variation });
  let status: number | string | undefined;
  let output: MavenOutput;
  try {
    const port = await listener.listen();
    run.signal.throwIfAborted();
    const words = [...(isDirect ? terminal.flags : ["-B"]), ...args, `-Djarsmith.bridge=${port}`, ...tasks.words];
    const stdio: StdioOptions = isDirect ? "inherit" : ["ignore", "pipe", "pipe"];
    const child = startMaven(maven, words, request, { env: { JARSMITH_BRIDGE_TOKEN: listener.token }, stdio });
    output = new MavenOutput(child, (line) => (showsOutput ? log.info(line) : log.debug(line)));
    status = await run.timed("maven", () => exitOf(child, listener, run.signal));
    run.signal.throwIfAborted();
  } finally {
    // A goal that is still running has nobody to report to.
    if (status !== 0) run.stop();
    await listener.close();
  }

  const { server } = listener;
  if (status === 0) {
    if (!server) {
      const message = `${command} did not load jarsmith's extension, so Maven's own goals ran`;
      log.warn({
        code: "extension-not-loaded",
        message,
        fix: "Check that it passes all its arguments on to Maven 3.6 or later.",
      });
    }
    return server?.results ?? [];
  }
  const own = server?.errors.filter((error) => error !== run.signal.reason) ?? [];
  if (own.length > 0 && server?.failedInMaven.length === 0 && typeof status === "number") throwAll(own);
  if (!showsOutput && !terminal?.isDebug) for (const line of output.story) log.info(line);
  throwAll([...own, mavenFailed(command, status, named, output.errors, server)]);
  return [];
}
