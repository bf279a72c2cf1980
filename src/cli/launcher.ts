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
