import { existsSync, readdirSync } from "node:fs";
import { resolve, sep } from "node:path";
import type { Log } from "../../diagnostics/diagnostic.ts";
import { displayPath } from "../../diagnostics/display.ts";
import { usageError } from "../../flags/arguments.ts";
import { buildRequest } from "../../flags/build-request.ts";
import { engineSettings } from "../../flags/common-flags.ts";
import { MAVEN_FLAGS } from "../../flags/maven-flags.ts";
import type { Explanation } from "../../inspect/why/explain.ts";
import { type Answer, Inquiry } from "../../inspect/why/inquiry.ts";
import { Query } from "../../inspect/why/query.ts";
import type { Command, Invocation } from "../command.ts";
import type { TerminalLog } from "../terminal-log.ts";
import { command as maven } from "./maven.ts";

const CONFIG_FLAGS = ["--strict", "--report", "--env", "-D", "-o", "-U", "-s", "-P", "--threads", "--no-cache"];
/** Accepted, since .mvn/maven.config may hold them. */
const IDLE_FLAGS = ["--report", "--strict"];

/** Hides the build's own messages: `why` publishes nothing, so they would mislead. */
function silenced(log: TerminalLog): Log {
  return {
    warn: () => {},
    notice: () => {},
    info: (line) => log.debug(line),
    debug: (line) => log.debug(line),
    progress: (task, done, total) => log.showsBar && log.progress(task, done, total),
  };
}

async function askMaven(invocation: Invocation, observer: Inquiry): Promise<void> {
  const request = buildRequest(invocation);
  const { runMaven } = await import("../../build/run-maven.ts");
  // Either plugin may be bound to an early phase. The properties also reach a goal that another one runs.
  const skips = [
    ["maven.clean.skip", "true"],
    ["maven.install.skip", "true"],
  ] as const;
  await runMaven({
    ...request,
    tasks: ["package"],
    tests: false,
    options: { ...request.options, strict: false },
    maven: { ...request.maven, properties: new Map([...request.maven.properties, ...skips]) },
    skipPlugins: [...(request.skipPlugins ?? []), "clean", "install"],
    engine: { ...request.engine, observer, dryRun: { folders: true } },
    log: silenced(invocation.log),
  });
}

async function askConfig(invocation: Invocation, config: string, observer: Inquiry): Promise<void> {
  const { args, log, signal } = invocation;
  const stray = MAVEN_FLAGS.find(
    ({ names: [name = ""], help }) => help && !CONFIG_FLAGS.includes(name) && args.has(name),
  );
  if (stray) throw usageError(`${stray.names[0]} is for Maven projects, not for a configuration`, "Leave it out.");
  const { buildConfig } = await import("../../config/build-config.ts");
  const { loadConfig } = await import("../../config/load.ts");
  const { configRequest } = await import("./build.ts");
  const settings = { ...engineSettings(args), log: silenced(log), signal, observer, dryRun: { folders: false } };
  await buildConfig(await loadConfig(resolve(config)), configRequest(invocation), settings);
}

function configHere(): string | undefined {
  return !existsSync("pom.xml") && readdirSync(".").some((name) => name.startsWith("jarsmith.config."))
    ? "."
    : undefined;
}

function describeEntry({ path, isPresent, copies }: Explanation): string[] {
  const lines = copies.flatMap(({ fate, input, notes }) => [
    `    ${fate.padEnd(10)}${input}`,
    ...notes.map((note) => `${" ".repeat(16)}${note}`),
  ]);
  return [`  ${path}${isPresent ? "" : " (left out)"}`, ...lines];
}

function describe({ output, isFolder, explanations }: Answer): string[] {
  return [`${displayPath(output)}${isFolder ? sep : ""}`, ...explanations.flatMap(describeEntry)];
}

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  const [path, ...more] = args.words;
  if (!path || more.length > 0) throw usageError("why takes one path or class name", "Write jarsmith why PATH.");
  const query = new Query(path);
  const inquiry = new Inquiry(query);
  const config = args.value("--config") ?? (args.has("-f") ? undefined : configHere());
  await (config === undefined ? askMaven(invocation, inquiry) : askConfig(invocation, config, inquiry));
  const { answers } = inquiry;
  log.print(answers.flatMap((answer, at) => [...(at > 0 ? [""] : []), ...describe(answer)]));
  if (answers.length > 0) return 0;
  const nearest = query.nearest();
  log.error({
    code: "entry-unknown",
    message: inquiry.hasSeenOutputs ? `No input of this build holds a file ${path}` : "This build writes no archive",
    fix: nearest
      ? `Did you mean ${nearest}?`
      : "A dependency that is not bundled at all is no input. Check its scope and what excludes it.",
  });
  return 1;
}

export const command: Command = {
  usage: [
    "Says which input supplies an entry, what it shadows, and which rule moves, merges or excludes it.",
    "PATH is an entry's path, before or after relocation, or a class name. No archive is published.",
    "",
    "Usage:",
    "  jarsmith why PATH [flags]",
  ],
  flags: [
    { names: ["--config"], value: "CONFIG", help: "Ask about a configuration (default where there is no pom.xml)" },
    ...MAVEN_FLAGS.map((flag) => {
      const { names, value } = flag;
      if (names.includes("--each-profile")) return { names, refused: "Ask about one profile at a time, with -P." };
      return IDLE_FLAGS.some((name) => names.includes(name)) ? { names, value } : flag;
    }),
  ],
  examples: [
    "jarsmith why com.google.common.base.Strings",
    "jarsmith why WEB-INF/classes/logback.xml -Pprod -pl shop -am",
    "jarsmith why META-INF/services/java.sql.Driver --config release.config.json",
  ],
  defaultArguments: (typed) => {
    const isMaven = !typed.has("--config") && (typed.has("-f") || configHere() === undefined);
    return (isMaven && maven.defaultArguments?.(typed)) || [];
  },
  run,
};
