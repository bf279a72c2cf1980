#!/usr/bin/env node
// Compiling the bundle would take longer than many builds, so the set-up stores its bytecode beside it.
// V8 also accepts bytecode from another Node of the same major version, or for another text of the same length, and
// then crashes. So the file starts with a key: the identity of the Node binary, and the whole text.
const { existsSync, readFileSync, statSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

// `merge` is over in a moment, so it has a small bundle of its own.
const bundle = `${__dirname}/${process.argv[2] === "merge" ? "merge" : "cli"}`;
const source = readFileSync(`${bundle}.cjs`);
const bytecodeFile = `${bundle}.bytecode`;

function bytecodeKey(): Buffer {
  const { execPath, version, versions } = process;
  const binary = statSync(execPath, { throwIfNoEntry: false });
  const identity = JSON.stringify([execPath, binary?.size, binary?.mtimeMs, version, versions.v8, source.length]);
  const head = Buffer.from(identity);
  // V8 copies bytecode that does not start at a multiple of 8.
  return Buffer.concat([head, source], (head.length + source.length + 7) & ~7);
}

function storedBytecode(): Buffer | undefined {
  if (!existsSync(bytecodeFile)) return undefined;
  const [stored, key] = [readFileSync(bytecodeFile), bytecodeKey()];
  return key.equals(stored.subarray(0, key.length)) ? stored.subarray(key.length) : undefined;
}

const script = new Script(source.toString("latin1"), { filename: `${bundle}.cjs`, cachedData: storedBytecode() });

// For scripts/rehearsal.js, which writes the file.
module.exports = { script, bytecodeFile, bytecodeKey };

script.runInThisContext()(require, __dirname);
