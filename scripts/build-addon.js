// Builds build/Release/jarsmith.node, in a clone or in an installed package.
import { copyFileSync, existsSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findLibdeflate } from "./libdeflate.js";
import { compileAddon } from "./node-gyp.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const libdeflate = findLibdeflate();
if (!libdeflate) {
  console.log(
    "libdeflate was not found, so the addon uses Node's zlib and is slower. Install libdeflate-dev to mend that.",
  );
}

// An installed package keeps binding.gyp out of its root: `npm ci` compiles any that it finds there, whatever
// `gypfile` says, since a lock file does not record that field.
if (!existsSync("binding.gyp")) {
  copyFileSync("dist/binding.gyp", "binding.gyp");
  process.on("exit", () => rmSync("binding.gyp"));
}
process.exitCode = compileAddon(process.cwd(), { libdeflate }) ? 0 : 1;
