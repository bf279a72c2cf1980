import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

/**
 * Whether these programs or absolute paths are present: `describe.runIf(has("javac"))`. A missing one is named,
 * and under CI it fails the run instead of skipping tests.
 */
export function has(...tools: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = tools.filter((tool) =>
    isAbsolute(tool) ? !existsSync(tool) : !folders.some((folder) => existsSync(join(folder, tool))),
  );
  if (missing.length === 0) return true;
  if (process.env.CI) throw new Error(`These tests need ${missing.join(", ")}`);
  console.warn(`Skipping tests that need ${missing.join(", ")}`);
  return false;
}

/** Runs a program to its end. `output` is stdout followed by stderr. */
export function run(command: string, args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const env = { ...process.env, ...options.env };
  const result = spawnSync(command, args, { cwd: options.cwd, env, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.error) throw result.error;
  return { status: result.status, stdout: result.stdout, output: result.stdout + result.stderr };
}
