// Builds build/Release/jarsmith.node. Only what changed since the last run is compiled.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { findLibdeflate } from "./libdeflate.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function nodeGyp(...args) {
  const program = createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  const result = spawnSync(process.execPath, [program, "--loglevel=warn", ...args], { encoding: "utf8" });
  if (result.status === 0) return void process.stderr.write(result.stderr);
  console.error(`${result.stderr}\nThe addon did not build. It needs a C++17 compiler, make and Python 3.`);
  process.exit(1);
}

const libdeflate = findLibdeflate();
if (!libdeflate) {
  console.log(
    "libdeflate was not found, so the addon uses Node's zlib and is slower. Install libdeflate-dev to mend that.",
  );
}

// Most installations of Node carry its headers, which spares node-gyp a download.
const nodePrefix = dirname(dirname(process.execPath));
const options = existsSync(join(nodePrefix, "include/node/common.gypi")) ? [`--nodedir=${nodePrefix}`] : [];
if (libdeflate)
  options.push("--", `-Dlibdeflate_include=${libdeflate.include}`, `-Dlibdeflate_library=${libdeflate.library}`);

const stampFile = "build/configured.txt";
const stamp = [process.cwd(), process.version, ...options, readFileSync("binding.gyp", "utf8")].join("\n");
if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  nodeGyp("configure", ...options);
  writeFileSync(stampFile, stamp);
}
nodeGyp("build", "--jobs=max");
