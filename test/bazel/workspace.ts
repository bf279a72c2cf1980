import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { run } from "../support/tools.ts";

const CHECKOUT = join(import.meta.dirname, "../..");

/** A copy of examples/bazel in `root`, with a Bazel server of its own. */
export function exampleWorkspace(root: string) {
  const path = join(root, "workspace");
  cpSync(join(CHECKOUT, "examples/bazel"), path, { recursive: true, filter: (file) => !/\/bazel-\w+$/.test(file) });
  const file = join(path, "WORKSPACE");
  writeFileSync(file, readFileSync(file, "utf8").replace("../..", CHECKOUT));

  const startup = [
    `--output_user_root=${join(root, "output")}`,
    "--nohome_rc",
    "--max_idle_secs=120",
    "--host_jvm_args=-XX:TieredStopAtLevel=1",
  ];
  const bazel = (...args: string[]) => run("bazel", [...startup, ...args], { cwd: path });
  const attempt = (...args: string[]) =>
    bazel("build", "--experimental_repository_disable_download", "--nosandbox_debug", "--noshow_progress", ...args);
  const built = (name: string) => join(path, "bazel-bin", name);
  return {
    path,
    bazel,
    attempt,
    built,
    /** Returns what Bazel printed. */
    build(...args: string[]) {
      const { status, output } = attempt(...args);
      expect(status, output).toBe(0);
      return output;
    },
    stop() {
      bazel("shutdown");
      // Bazel leaves its output folders read-only.
      run("chmod", ["-R", "u+w", root]);
    },
  };
}
