// jarsmith as the child of a plain `mvn`. Standard input and output carry the calls, and messages go to Maven's log.
import { Channel } from "../build/bridge/channel.ts";
import { GoalServer } from "../build/bridge/goal-server.ts";
import { type Hello, type JarsmithCalls, PROTOCOL } from "../build/bridge/protocol.ts";
import { diagnosticsOf, throwAll } from "../build/failure.ts";
import type { BuildRequest, BuildResult } from "../build/request.ts";
import { Run } from "../build/run.ts";
import { buildResult } from "../build/run-maven.ts";
import { counted } from "../diagnostics/counted.ts";
import { parseArguments, usageError } from "../flags/arguments.ts";
import { buildRequest } from "../flags/build-request.ts";
import { flagsOfProperties } from "../flags/flag-properties.ts";
import { MAVEN_FLAGS } from "../flags/maven-flags.ts";
import type { Invocation } from "./command.ts";
import { reporting } from "./reporting.ts";
import { printArchives } from "./summary.ts";
import type { Stream } from "./terminal.ts";
import { TerminalLog } from "./terminal-log.ts";
import { warnOfKernel } from "./version.ts";

/** These choose what Maven runs, which here is decided already. */
const OUTSIDE_MAVEN = { "--each-profile": "eachProfile", "--tests": "tests", "--no-maven": "noMaven" };

function mavenLog(channel: Channel, debug: boolean): TerminalLog {
  const write = (text: string): void => {
    const level = text.startsWith("error:") ? "error" : text.startsWith("warning:") ? "warn" : "info";
    channel.log({ level, text });
  };
  const stream: Stream = { isTerminal: false, columns: 80, write };
  return new TerminalLog({ stdout: stream, stderr: stream, debug });
}

function printErrors(log: TerminalLog, error: unknown): void {
  for (const diagnostic of error === undefined ? [] : diagnosticsOf(error)) log.error(diagnostic);
  log.flush();
}

class ServedBuild {
  /** What Maven may call now. */
  calls: Partial<JarsmithCalls> = { hello: (hello) => this.#greet(hello) };
  /** Resolves when the build is over and its report is written. */
  ended: Promise<unknown> = Promise.resolve();
  readonly #channel = new Channel(process.stdin, process.stdout, () => this.calls);
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
    signal.addEventListener("abort", () => process.stdin.destroy());
  }

  get closed(): Promise<void> {
    return this.#channel.closed;
  }

  #greet(hello: Hello): ReturnType<JarsmithCalls["hello"]> {
    if (hello.protocol !== PROTOCOL) return Promise.resolve({ protocol: PROTOCOL, unbind: [] });
    const log = mavenLog(this.#channel, hello.debug);
    return new Promise((resolve, reject) => {
      let hasStarted = false;
      const greeted = (server: GoalServer): void => {
        hasStarted = true;
        resolve(server.greet(hello));
      };
      this.ended = this.#build(hello, log, greeted).catch((error: unknown) => {
        // What fails later is printed before the reply to its call.
        if (!hasStarted) printErrors(log, error);
        reject(error);
      });
    });
  }

  async #build(hello: Hello, log: TerminalLog, greeted: (server: GoalServer) => void): Promise<void> {
    const properties = Object.entries({ ...hello.systemProperties, ...hello.userProperties });
    const args = parseArguments(flagsOfProperties(properties), MAVEN_FLAGS);
    const [, misfit] = Object.entries(OUTSIDE_MAVEN).find(([flag]) => args.has(flag)) ?? [];
    if (misfit) throw usageError(`jarsmith.${misfit} cannot apply inside mvn`, "Use it with the jarsmith command.");
    const invocation: Invocation = { args, log, signal: this.#signal };
    const request = buildRequest(invocation);
    await reporting(invocation, (watching) => {
      const engine = { ...request.engine, observer: watching.observer };
      return this.#serve(hello, { ...request, log: watching.log, engine }, log, greeted);
    });
  }

  async #serve(
    hello: Hello,
    request: BuildRequest,
    log: TerminalLog,
    greeted: (server: GoalServer) => void,
  ): Promise<BuildResult> {
    const run = new Run(request);
    const beforeReply = (error: unknown): void => printErrors(log, error);
    const server = new GoalServer(hello, this.#channel, { run, request: request.maven, isDriven: false, beforeReply });
    const calls = server.calls();
    const close = async (): Promise<void> => {
      await calls.close();
      const { archives, environments } = buildResult(run, server.results);
      if (archives.length > 0) warnOfKernel(log);
      printArchives(log, archives, environments);
      const { jarsmith, maven } = server.counts;
      log.info(`jarsmith did ${jarsmith} of ${counted(jarsmith + maven, "goal")}.`);
    };
    this.calls = { ...calls, close };
    greeted(server);
    await this.#channel.closed;
    // A goal that is still running has nobody to report to.
    run.stop();
    await this.#channel.idle();
    await server.discard();
    await run.close();
    throwAll(server.errors);
    return buildResult(run, server.results);
  }
}

export async function serveMaven({ signal }: Invocation): Promise<number> {
  const build = new ServedBuild(signal);
  await build.closed;
  await build.ended;
  signal.throwIfAborted();
  return 0;
}
