import { diagnosticsOf } from "../build/failure.ts";
import { PHASES } from "../build/phases.ts";
import { UsageError } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import { type Arguments, matchFlag, parseArguments, usageError } from "../flags/arguments.ts";
import { GENERAL_FLAGS } from "../flags/common-flags.ts";
import { MAVEN_FLAGS } from "../flags/maven-flags.ts";
import type { Command } from "./command.ts";
import { standardStream } from "./terminal.ts";
import { TerminalLog } from "./terminal-log.ts";
import { tuneProcess } from "./tuning.ts";

/** Any other first word is a phase or a goal. */
const COMMANDS = new Map<string, () => Promise<{ readonly command: Command }>>([
  ["build", () => import("./commands/build.ts")],
  ["merge", () => import("./commands/merge.ts")],
  ["diff", () => import("./commands/diff.ts")],
  ["why", () => import("./commands/why.ts")],
  ["goals", () => import("./commands/goals.ts")],
  ["maven-extension", () => import("./commands/maven-extension.ts")],
  ["cache", () => import("./commands/cache.ts")],
]);

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
/** How long a stopped build may take to remove its temporary files. */
const PATIENCE_MS = 5000;

let streams = { stdout: standardStream(1), stderr: standardStream(2) };
const interruption = new AbortController();
let interruptedStatus: number | undefined;
let log = new TerminalLog(streams);

function openLog(args: Arguments): TerminalLog {
  const { CI, NO_COLOR, TERM } = process.env;
  const interactive = streams.stderr.isTerminal && TERM !== "dumb" && !args.has("-B");
  const colour = args.value("--color") ?? "auto";
  if (!["auto", "always", "never"].includes(colour)) {
    throw usageError(`--color takes auto, always or never, not "${colour}"`);
  }
  return new TerminalLog({
    ...streams,
    quiet: args.has("-q") && !args.has("-X"),
    debug: args.has("-X"),
    strict: args.has("--strict") || args.has("--warnings"),
    colour: colour === "auto" ? interactive && !NO_COLOR : colour === "always",
    progress: args.has("-ntp") ? undefined : interactive && !CI ? "bar" : "lines",
  });
}

function firstWordAt(argv: readonly string[]): number {
  const flags = [...MAVEN_FLAGS, ...GENERAL_FLAGS];
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at] as string;
    if (!word.startsWith("-")) return at;
    const match = matchFlag(word, flags);
    if (match?.flag.value !== undefined && match.value === undefined) at++;
  }
  return -1;
}

/** Comes before the flags are read, or `mrege --output` would be blamed on `--output`. */
function checkCommandName(word: string | undefined): void {
  if (word === undefined || word.includes(":") || PHASES.includes(word)) return;
  const meant = nearest(word, [...PHASES, "site", ...COMMANDS.keys()]);
  if (meant && COMMANDS.has(meant)) throw usageError(`"${word}" is not a command`, `Did you mean ${meant}?`);
}

async function run(argv: readonly string[], startedAt?: number): Promise<number> {
  const at = firstWordAt(argv);
  if (argv[at] === "help") return run(["--help", ...argv.toSpliced(at, 1)]);
  const load = COMMANDS.get(argv[at] ?? "");
  const { command } = await (load ? load() : import("./commands/maven.ts"));
  const flags = [...command.flags, ...GENERAL_FLAGS];
  const given = load ? argv.toSpliced(at, 1) : argv;
  const own = command.expandArguments?.(given) ?? given;
  if (!load) checkCommandName(argv[at]);
  const typed = parseArguments(own, flags);
  if (typed.has("--help")) {
    log.print((await import("./help.ts")).helpText(command, flags));
    return 0;
  }
  if (typed.has("--version")) {
    (await import("./version.ts")).printVersion(log);
    return 0;
  }
  const defaults = command.defaultArguments?.(typed) ?? [];
  const args = defaults.length > 0 ? parseArguments([...defaults, ...own], flags) : typed;
  log = openLog(args);
  tuneProcess();
  return command.run({ args, log, signal: interruption.signal, startedAt });
}

function report(error: unknown): number {
  for (const diagnostic of diagnosticsOf(error)) log.error(diagnostic);
  return error instanceof UsageError ? 2 : 1;
}

/** One request to the persistent worker. */
async function answer(argv: readonly string[], write: (text: string) => void): Promise<number> {
  const stream = { isTerminal: false, columns: 80, write };
  streams = { stdout: stream, stderr: stream };
  log = new TerminalLog(streams);
  // A POM's build may start programs that would write into the protocol.
  const status = ["build", "merge"].includes(argv[firstWordAt(argv)] ?? "")
    ? await run(argv, performance.now()).catch(report)
    : report(usageError("The persistent worker runs only build and merge"));
  log.flush();
  return status;
}

async function start(argv: readonly string[]): Promise<number> {
  const at = argv.indexOf("--persistent_worker");
  if (at < 0) return run(argv);
  const own = streams;
  const { serve } = await import("../bazel/worker.ts");
  await serve(argv.toSpliced(at, 1), answer, { send: own.stdout.write, signal: interruption.signal }).finally(() => {
    log = new TerminalLog(own);
  });
  return 0;
}

function exit(status: number): never {
  log.flush();
  process.exit(status);
}

function fail(error: unknown): never {
  if (interruptedStatus !== undefined) {
    log.error({ code: "interrupted", message: "Interrupted. No unfinished archive was published." });
    exit(interruptedStatus);
  }
  exit(report(error));
}

for (const [name, number] of Object.entries(SIGNALS)) {
  process.on(name, () => {
    // npm and the terminal both pass one Ctrl-C on, so a second signal must not cut the tidying short.
    interruptedStatus ??= 128 + number;
    setTimeout(fail, PATIENCE_MS);
    interruption.abort();
  });
}
process.on("uncaughtException", (error) => {
  // A stopped build rejects work that nobody waits for any more.
  if (interruptedStatus === undefined) fail(error);
});
process.on("beforeExit", () => fail(new Error("the build stopped with work unfinished")));
start(process.argv.slice(2)).then(exit, fail);
