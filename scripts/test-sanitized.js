// Runs the kernel's tests against the addon that is built under AddressSanitizer and UndefinedBehaviorSanitizer.
import { execFileSync, spawnSync } from "node:child_process";
import { machine } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
if (spawnSync(process.execPath, ["scripts/build-sanitized.js"], { stdio: "inherit" }).status !== 0) process.exit(1);

const library = (name) => execFileSync("clang++", [`-print-file-name=${name}`], { encoding: "utf8" }).trim();
const env = {
  ...process.env,
  JARSMITH_TEST_ADDON: resolve("native/build/Release/jarsmith.node"),
  // Node is not built with the runtime, which must load first and find the function that throws.
  LD_PRELOAD: [`libclang_rt.asan-${machine()}.so`, "libstdc++.so"].map(library).join(":"),
  // Node leaves its own memory to the system when it exits.
  ASAN_OPTIONS: "detect_leaks=0",
};
// The tests that call the addon directly, but for the whole libraries that the portable kernel is slow to compare.
const files = ["test/kernel", "test/robustness/archives", "test/robustness/round-trips"];
const names = "native.? kernel|the kernels agree on (?!/usr)";
const args = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/vitest.config.ts", "-t", names, ...files];
process.exit(spawnSync(process.execPath, args, { stdio: "inherit", env }).status ?? 1);
