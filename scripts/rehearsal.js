// Usage: node scripts/rehearsal.js BUNDLE BYTECODE ARGUMENT...
// Runs one command from a bundle, and adds the functions that it called to the bytecode file.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import { Script } from "node:vm";

const [bundle, bytecode] = process.argv.splice(2, 2);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(bundle, "latin1"), {
  filename: `jarsmith/dist/${basename(bundle)}`,
  cachedData,
});
// Bytecode that was made under other flags than the launcher starts with would be refused.
const require = createRequire(bundle);
require("node:v8").setFlagsFromString = () => {};
process.on("exit", () => writeFileSync(bytecode, script.createCachedData()));
script.runInThisContext()(require, dirname(bundle));
