import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { BIN, isolatedEnv } from "../support/project.ts";
import { run } from "../support/tools.ts";

/** `jarsmith merge` into `root/out.jar`. */
export function merge(root: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const options = { cwd: root, env: { ...isolatedEnv(root), ...env } };
  return run(process.execPath, [BIN, "merge", "--output", "out.jar", ...args], options);
}

interface Launch {
  args?: string[];
  env?: NodeJS.ProcessEnv;
  /** A program that runs Node under some limit. */
  under?: string[];
  /** For Node itself. */
  flags?: string[];
}

/** Starts a Maven build as `jarsmith()` does, without waiting for it. */
export function start(root: string, { args = ["package"], env, under = [], flags = [] }: Launch = {}) {
  const repository = `-Dmaven.repo.local=${join(root, ".repository")}`;
  const [command = "", ...rest] = [...under, process.execPath, ...flags, BIN, "-o", repository, ...args];
  const child = spawn(command, rest, { cwd: root, env: { ...process.env, ...isolatedEnv(root), ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  const collect = (text: Buffer) => {
    output += text;
  };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", collect);
  const ended = new Promise<{ status: number | string | null; output: string }>((resolve) =>
    child.on("close", (code, signal) => resolve({ status: code ?? signal, output })),
  );
  return { child, ended, output: () => output };
}

export function temporaryFiles(root: string) {
  return (readdirSync(root, { recursive: true }) as string[]).filter((name) => /\.(tmp|next|new)$/.test(name));
}
