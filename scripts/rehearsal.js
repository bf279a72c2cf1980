// Usage: node scripts/rehearsal.js ARGUMENT...
// Runs one jarsmith command, and adds the functions that it called to its bundle's bytecode file.
import { renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
// Bytecode that was made under other flags than the launcher starts with would be refused.
require("node:v8").setFlagsFromString = () => {};
const { script, bytecodeFile, bytecodeKey } = require("../dist/jarsmith.cjs");
process.on("exit", () => {
  // V8 does not notice bytecode that is cut short.
  writeFileSync(`${bytecodeFile}.new`, Buffer.concat([bytecodeKey(), script.createCachedData()]));
  renameSync(`${bytecodeFile}.new`, bytecodeFile);
});
