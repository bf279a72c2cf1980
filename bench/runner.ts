import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../src/fs/package-root.ts";
import { BenchError, type Timing } from "./results.ts";

export type KernelName = "native" | "portable";

export interface Command {
  readonly words: readonly string[];
  readonly cwd?: string;
  readonly kernel?: KernelName;
  /** A file for its standard output. */
  readonly stdout?: string;
  /** It has failed unless this file then exists. jarjar exits with 0 after an error. */
  readonly writes?: string;
}

export interface Sample {
  readonly seconds: number;
  readonly peakBytes: number;
}

/** The ignored folder for everything that the harness makes. It is on a disk, which the temporary one may not be. */
export const HOME = join(packageRoot(), ".deps/bench");

export function jarsmith(args: readonly string[], kernel: KernelName = "native"): Command {
  return { words: [process.execPath, join(packageRoot(), "dist/jarsmith.cjs"), ...args], kernel };
}

export function timing(samples: readonly Sample[]): Timing {
  return { seconds: samples.map(({ seconds }) => seconds), peakBytes: samples.map(({ peakBytes }) => peakBytes) };
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

export function progress(line: string): void {
  console.error(`[${Math.round(process.uptime())} s] ${line}`);
}

/** What a program prints, or undefined if it is not installed or fails. */
export function outputOf(program: string, ...args: string[]): string | undefined {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", cwd: packageRoot() });
  return status === 0 ? (stdout + stderr).trim() : undefined;
}

/** Runs one program at a time, with a scratch folder that is gone when the harness ends. */
export class Runner {
  readonly scratch: string;
  readonly #time: string;
  #child: ChildProcess | undefined;

  constructor() {
    const time = ["time", "gtime"].find((name) => outputOf(name, "--version")?.includes("GNU"));
    if (!time) throw new BenchError("Peak memory is read by GNU time. Install it with: apt install time");
    this.#time = time;
    mkdirSync(HOME, { recursive: true });
    this.scratch = mkdtempSync(join(HOME, "run-"));
    process.on("exit", () => remove(this.scratch));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.on(signal, () => {
        if (this.#child?.pid) process.kill(-this.#child.pid, "SIGKILL");
        process.exit(130);
      });
    }
  }

  async run({ words, cwd, kernel, stdout }: Command): Promise<{ ok: boolean; output: string; seconds: number }> {
    const logFile = join(this.scratch, "log");
    const log = openSync(logFile, "w");
    const out = stdout ? openSync(stdout, "w") : log;
    const env = {
      ...process.env,
      // Node reads these certificates as it starts, which takes longer than the start itself.
      NODE_EXTRA_CA_CERTS: undefined,
      JARSMITH_CACHE_DIR: join(this.scratch, "cache"),
      JARSMITH_KERNEL: kernel,
    };
    const [program = "", ...args] = words;
    const start = performance.now();
    const ok = await new Promise<boolean>((resolve, reject) => {
      // In a process group of its own, so that an interrupt can end its children too.
      this.#child = spawn(program, args, { cwd, env, stdio: ["ignore", out, log], detached: true })
        .on("error", (error) => reject(new BenchError(`Cannot start ${program}: ${error.message}`)))
        .on("exit", (status) => resolve(status === 0));
    });
    const seconds = (performance.now() - start) / 1000;
    this.#child = undefined;
    for (const fd of new Set([log, out])) closeSync(fd);
    return { ok, seconds, output: readFileSync(logFile, "utf8") };
  }

  /** From process start to exit. Earlier writes are flushed first, so that no run pays for another's. */
  async time(command: Command): Promise<Sample> {
    spawnSync("sync");
    const usage = join(this.scratch, "usage");
    const words = [this.#time, "-f", "%M", "-o", usage, ...command.words];
    const { ok, output, seconds } = await this.run({ ...command, words });
    if (!ok || (command.writes && !existsSync(command.writes)))
      throw new BenchError(`it failed:\n${output.trim().slice(-2000)}`);
    return { seconds, peakBytes: Number(readFileSync(usage, "utf8")) * 1024 };
  }
}
