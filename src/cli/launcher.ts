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

script.runInThisContext()(require, __dirname);

// Node 20 is tuned for servers. A build is over before optimized code or a larger young heap pays, and V8's helper
// threads take a core from it. The flags come last, since V8 refuses all bytecode that was made without them.
if (process.versions.v8.startsWith("11.")) {
  const flags = "--interrupt-budget=500000 --no-parallel-scavenge --semi-space-growth-factor=1";
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString(flags);
}
