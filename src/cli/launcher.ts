#!/usr/bin/env node
// Compiling the bundle would take longer than many builds, so its bytecode ships with it. V8 checks that the bytecode
// is its own version's, and compiles the source if it is not. It does not check the platform, so the name does.
const { existsSync, readFileSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

// `merge` is over in a moment, so it has a small bundle of its own.
const bundle = `${__dirname}/${process.argv[2] === "merge" ? "merge" : "cli"}`;
const bytecode = `${bundle}.${process.platform}-${process.arch}.bytecode`;
const options = { filename: `${bundle}.cjs`, cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined };
const script = new Script(readFileSync(options.filename, "latin1"), options);

// Node 20 optimizes so early that its compiler takes a core from the build, for code that is about to finish.
// V8 refuses all bytecode that was made without this flag, Node's own too. So it spares short runs and starting workers.
const optimizeLater = (): void =>
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString("--interrupt-budget=500000");
if (process.versions.v8.startsWith("11.")) {
  const timer = setTimeout(optimizeLater, 100).unref();
  process.once("worker", (worker) => {
    clearTimeout(timer);
    worker.once("message", optimizeLater);
  });
}
script.runInThisContext()(require, __dirname);
