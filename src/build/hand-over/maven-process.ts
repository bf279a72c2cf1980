import { type ChildProcess, spawn } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { BuildError, type Log } from "../../diagnostics/diagnostic.ts";
import type { MavenRequest, MavenSession } from "../../maven/session.ts";

const WINDOWS = process.platform === "win32";
const SHOWN_LINES = 25;
/** Maven's advice about its own flags, and lines with nothing on them. */
const BOILERPLATE =
  /^\[ERROR\]\s*($|-> \[Help|\[Help|To see the full|Re-run Maven|For more information|After correct|mvn <)/;

export interface MavenExit {
  /** The exit code, or the signal that ended it. */
  readonly status: number | string;
  /** Its error lines, or else its last lines. */
  readonly errors: readonly string[];
}

/** The project's own wrapper, else the `mvn` on the `PATH`. */
export function findMaven(session: MavenSession): string | undefined {
  const { cwd, env } = session.request;
  const suffix = WINDOWS ? ".cmd" : "";
  const root = session.systemProperty("maven.multiModuleProjectDirectory") ?? cwd;
  const path = (env.PATH ?? env.Path ?? "").split(delimiter).filter((folder) => folder !== "");
  return [
    ...[root, cwd].map((folder) => join(folder, `mvnw${suffix}`)),
    ...path.map((folder) => resolve(cwd, folder, `mvn${suffix}`)),
  ].find(existsSync);
}

/** The user's own flags, but for the choice of modules. */
export function mavenArguments(request: MavenRequest): string[] {
  const { file, settingsFile, globalSettingsFile, profiles, properties } = request;
  return [
    "-B",
    ...(request.offline ? ["-o"] : []),
    ...(request.updateSnapshots ? ["-U"] : []),
    ...(request.nonRecursive ? ["-N"] : []),
    ...(file === undefined ? [] : ["-f", resolve(request.cwd, file)]),
    ...(settingsFile === undefined ? [] : ["-s", resolve(request.cwd, settingsFile)]),
    ...(globalSettingsFile === undefined ? [] : ["-gs", resolve(request.cwd, globalSettingsFile)]),
    ...(profiles.length > 0 ? [`-P${profiles.join(",")}`] : []),
    ...(properties.has("skipTests") ? [] : ["-DskipTests"]),
    ...[...properties].map(([key, value]) => `-D${key}=${value}`),
  ];
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function start(maven: string, args: readonly string[], { cwd, env }: MavenRequest): ChildProcess {
  // The words of MAVEN_ARGS are among the arguments already, and may hold flags that only jarsmith knows.
  const options = { cwd, env: { ...env, MAVEN_ARGS: undefined } };
  // A wrapper that was committed from Windows has lost its mode.
  if (!WINDOWS) return isExecutable(maven) ? spawn(maven, args, options) : spawn("sh", [maven, ...args], options);
  const words = [maven, ...args];
  if (words.some((word) => /["%\r\n]/.test(word))) {
    const message = "An argument with a quote, a percent sign or a line break cannot be passed safely to mvn.cmd";
    throw new BuildError({ code: "maven-failed", message, fix: "Set the property in settings.xml instead." });
  }
  return spawn(words.map((word) => `"${word}"`).join(" "), { ...options, shell: true });
}

export async function runMavenProcess(
  maven: string,
  args: readonly string[],
  request: MavenRequest,
  log: Log,
  signal: AbortSignal,
): Promise<MavenExit> {
  signal.throwIfAborted();
  const child = start(maven, args, request);
  child.stdin?.end();
  const errors: string[] = [];
  const last: string[] = [];
  const outputs = [child.stdout, child.stderr].filter((stream) => stream !== null);
  for (const input of outputs) {
    createInterface({ input }).on("line", (raw) => {
      // biome-ignore lint/suspicious/noControlCharactersInRegex: Maven resets the colour even in batch mode
      const line = raw.replace(/\x1b\[[\d;]*m/g, "");
      log.debug(line);
      if (line.startsWith("[ERROR]") && !BOILERPLATE.test(line) && errors.length < SHOWN_LINES) errors.push(line);
      if (last.push(line) > SHOWN_LINES) last.shift();
    });
  }
  const stop = (): void => {
    child.kill();
    // A program that Maven started may keep the pipes open.
    for (const stream of outputs) stream.destroy();
  };
  signal.addEventListener("abort", stop);
  try {
    const status = await new Promise<number | string>((done, fail) => {
      child.on("error", fail).on("close", (code, killedBy) => done(code ?? killedBy ?? "unknown"));
    });
    signal.throwIfAborted();
    return { status, errors: errors.length > 0 ? errors : last };
  } finally {
    signal.removeEventListener("abort", stop);
  }
}
