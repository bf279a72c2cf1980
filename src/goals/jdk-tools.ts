import type { ChildProcess } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import type { MavenRequest } from "../maven/session.ts";
import { findJdk, type Jdk } from "../maven/settings/jdk.ts";
import type { GoalContext } from "./goal.ts";

export interface ToolResult {
  readonly succeeded: boolean;
  readonly output: string;
}

export function jdkTool(jdk: Jdk, name: string): string {
  return join(jdk.home, "bin", process.platform === "win32" ? `${name}.exe` : name);
}

/** The JDK that `<jdkToolchain>` asks for. Without a match Maven goes on with its own, and so does jarsmith. */
async function toolchainJdk(context: GoalContext): Promise<Jdk | undefined> {
  const { settings, log } = context;
  if (settings.blocks("jdkToolchain").length === 0) return undefined;
  const home = (await import("./toolchains.ts")).toolchainHome(context);
  if (home === undefined) {
    const message = "No JDK in ~/.m2/toolchains.xml meets <jdkToolchain>, so the default JDK is used";
    log.notice({ code: "toolchain-unmatched", message, location: settings.block("jdkToolchain").location });
    return undefined;
  }
  const jdk = findJdk({ JAVA_HOME: home });
  if (jdk) return jdk;
  throw settings.error(
    "jdkToolchain",
    `The toolchain's <jdkHome> ${home} holds no JDK`,
    "Correct ~/.m2/toolchains.xml.",
  );
}

/** The JDK that this goal runs `tool` from. */
export async function requireJdk(context: GoalContext, tool: string, wayOut: string): Promise<Jdk> {
  const { session, project, location } = context;
  const jdk = (await toolchainJdk(context)) ?? findJdk(session.request.env);
  if (jdk && existsSync(jdkTool(jdk, tool))) return jdk;
  throw new BuildError({
    code: "jdk-missing",
    message: `${project.artifactId} needs ${tool}, but ${jdk ? `the Java in ${jdk.home} has none` : "no JDK was found"}`,
    location,
    fix: `Install a JDK and set JAVA_HOME or put its bin folder on the PATH, or ${wayOut}.`,
  });
}

/** The environment of a JDK tool. Outside a UTF-8 locale, Java cannot open files whose names are not ASCII. */
export function toolEnvironment({ env }: MavenRequest): NodeJS.ProcessEnv {
  return process.platform === "linux" ? { ...env, LC_ALL: "C.UTF-8" } : { ...env };
}

/** One argument of an `@file`, in which every character stands for itself. */
export function quoteArgument(argument: string): string {
  return `"${argument.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
}

/** Kills the child if jarsmith is killed: a shell does so when its input ends without a line. Windows needs none. */
function killWithJarsmith(child: ChildProcess, spawn: typeof import("node:child_process").spawn): void {
  if (process.platform === "win32" || child.pid === undefined) return;
  const script = `read line || kill -KILL ${child.pid}`;
  const watcher = spawn("/bin/sh", ["-c", script], { stdio: ["pipe", "ignore", "ignore"] });
  // Without a shell the build goes on.
  for (const emitter of [watcher, watcher.stdin]) emitter?.on("error", () => {});
  child.on("exit", () => watcher.stdin?.end("\n"));
}

/** Runs javac or javadoc to its end. `lines` go into an `@file`, since a command line is too short for them. */
export async function runTool(
  context: GoalContext,
  program: string,
  launcherOptions: readonly string[],
  lines: readonly string[],
): Promise<ToolResult> {
  const { spawn } = await import("node:child_process");
  const scratch = mkdtempSync(join(tmpdir(), "jarsmith-"));
  try {
    writeFileSync(join(scratch, "arguments"), lines.join("\n"));
    const child = spawn(program, ["-J-Duser.language=en", ...launcherOptions, `@${join(scratch, "arguments")}`], {
      cwd: context.project.basedir,
      env: toolEnvironment(context.session.request),
      stdio: ["ignore", "pipe", "pipe"],
      signal: context.signal,
    });
    killWithJarsmith(child, spawn);
    const chunks: Buffer[] = [];
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => chunks.push(chunk));
    return await new Promise((resolve, reject) => {
      child.on("close", (status) => resolve({ succeeded: status === 0, output: Buffer.concat(chunks).toString() }));
      child.on("error", (error) => reject(context.signal.aborted ? context.signal.reason : cannotRun(program, error)));
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function cannotRun(program: string, error: NodeJS.ErrnoException): BuildError {
  const message = `Cannot run ${program}: ${error.code === "ENOENT" ? "it does not exist" : error.message}`;
  return new BuildError({
    code: "jdk-missing",
    message,
    fix: "Check JAVA_HOME, and any executable that the POM names.",
  });
}
