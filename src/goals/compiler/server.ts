import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { decodeText } from "../../formats/encodings.ts";
import { packageRoot } from "../../fs/package-root.ts";
import type { Jdk } from "../../maven/settings/jdk.ts";
import type { GoalContext } from "../goal.ts";
import { cannotRun, jdkTool, type ToolResult, toolEnvironment } from "../jdk-tools.ts";

// A build is over before the optimizing compiler or a parallel collector would pay off.
const QUICK_START = `-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 -Xshare:auto -XX:-UsePerfData -Xms128m
  -Xss8m -Duser.language=en`.split(/\s+/);

/** The options of Maven's own JVM that compiler plugins such as Error Prone depend on. */
function mavenJvmOptions({ session }: GoalContext): string[] {
  const root = session.systemProperty("maven.multiModuleProjectDirectory") ?? session.request.cwd;
  const file = join(root, ".mvn/jvm.config");
  const config = existsSync(file) ? decodeText(readFileSync(file)).replace(/^\s*#.*/gm, "") : "";
  const text = `${config} ${session.request.env.MAVEN_OPTS ?? ""}`;
  const options = text.match(/--add-(?:opens|exports|modules)[=\s]+\S+|(?<!\S)-X(?:mx|ss)\d\S*/g) ?? [];
  return options.map((option) => option.replace(/\s+/, "="));
}

/** A JVM that runs CompileServer.java, which describes the protocol. */
export class CompileServer {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #waiting = new Map<string, { resolve(result: ToolResult): void; reject(error: unknown): void }>();
  readonly #ended: Promise<void>;
  #scratch: string | undefined;
  #lastLines: string[] = [];
  #failure: BuildError | undefined;
  #nextId = 0;

  constructor(jdk: Jdk, context: GoalContext) {
    const { request } = context.session;
    const env = toolEnvironment(request);
    const java = jdkTool(jdk, "java");
    // The JVM refuses to start with two collectors.
    const hasCollector = /Use\w+GC/.test(`${env.JAVA_TOOL_OPTIONS} ${env.JDK_JAVA_OPTIONS} ${env._JAVA_OPTIONS}`);
    const options = [...QUICK_START, ...(hasCollector ? [] : ["-XX:+UseSerialGC"]), ...mavenJvmOptions(context)];
    this.#child = spawn(java, [...options, ...this.#mainClass(jdk, env)], { cwd: request.cwd, env });
    for (const input of [this.#child.stdout, this.#child.stderr]) {
      createInterface({ input }).on("line", (line) => this.#read(line, context));
    }
    // A broken pipe shows as the end of the process.
    this.#child.stdin.on("error", () => {});
    this.#child.on("error", (error) => this.#fail(cannotRun(java, error)));
    this.#ended = new Promise((resolve) => {
      this.#child.on("close", (status, signal) => {
        const message = `The compiler's JVM stopped with ${signal ?? `exit code ${status}`}`;
        this.#fail(new BuildError({ code: "compile-failed", message, notes: this.#lastLines }));
        resolve();
      });
    });
  }

  compile(options: readonly string[], sources: readonly string[]): Promise<ToolResult> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = String(this.#nextId++);
    const words = [...options, ...sources].map((word) => Buffer.from(word).toString("base64"));
    this.#child.stdin.write(`${id} ${options.length} ${words.join(" ")}\n`);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Waits for the JVM only if it may still be writing classes. */
  async close(): Promise<void> {
    const isBusy = this.#waiting.size > 0;
    this.#child.stdin.destroy();
    this.#child.kill("SIGKILL");
    if (isBusy) await this.#ended;
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true });
  }

  /** From Java 11 on, the JVM compiles the server itself, which also warms up javac. */
  #mainClass(jdk: Jdk, env: NodeJS.ProcessEnv): string[] {
    const source = join(packageRoot(), "src/goals/compiler/CompileServer.java");
    if (jdk.major >= 11) return ["-cp", dirname(source), source];
    this.#scratch = mkdtempSync(join(tmpdir(), "jarsmith-"));
    spawnSync(jdkTool(jdk, "javac"), ["-proc:none", "-d", this.#scratch, source], { env });
    return ["-cp", this.#scratch, "CompileServer"];
  }

  #read(line: string, { log }: GoalContext): void {
    const [marker, id = "", succeeded, output = ""] = line.split(" ");
    if (marker === "jarsmith-reply") {
      this.#waiting.get(id)?.resolve({ succeeded: succeeded === "true", output: `${Buffer.from(output, "base64")}` });
      this.#waiting.delete(id);
    } else if (line !== "") {
      log.debug(line);
      if (!/^\s+at /.test(line)) this.#lastLines = [...this.#lastLines.slice(-9), line];
    }
  }

  #fail(error: BuildError): void {
    this.#failure ??= error;
    for (const { reject } of this.#waiting.values()) reject(this.#failure);
    this.#waiting.clear();
  }
}
