// Builds native/ into native/build with clang, under AddressSanitizer and UndefinedBehaviorSanitizer.
// With --configure it only writes compile_commands.json, which clang-tidy and editors read.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { findLibdeflate } from "./libdeflate.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const libdeflate = findLibdeflate();
if (!libdeflate) {
  console.error("The sanitizer build needs libdeflate. Install libdeflate-dev.");
  process.exit(1);
}
const definitions = {
  CMAKE_CXX_COMPILER: "clang++",
  LIBDEFLATE_INCLUDE: libdeflate.include,
  LIBDEFLATE_LIBRARY: libdeflate.library,
  NODE_INCLUDE: join(dirname(dirname(process.execPath)), "include/node"),
};
const args = [
  createRequire(import.meta.url).resolve("cmake-js/bin/cmake-js"),
  process.argv.includes("--configure") ? "configure" : "build",
  ...["--directory", "native", "--out", "native/build", "--log-level", "warn", "--parallel", "2"],
  ...Object.entries(definitions).map(([name, value]) => `--CD${name}=${value}`),
];
process.exit(spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1);
