// npm runs this after `npm install` in a clone, before it packs, and when it installs from a git URL.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function succeeds(script) {
  // Standard output is npm's, and scripts read the tarball's name from it.
  return spawnSync(process.execPath, [`scripts/${script}`], { stdio: ["ignore", 2, 2] }).status === 0;
}

if (!existsSync("node_modules/esbuild")) {
  console.error("Building jarsmith needs its development packages. Run: npm install --include=dev");
  process.exit(1);
}

const isPacking = ["pack", "publish"].includes(process.env.npm_command);
if (!succeeds("build-extension.js")) {
  if (isPacking) process.exit(1);
  console.error("Going on without it: jarsmith will build only the projects that need no Maven.");
}
if (isPacking) {
  if (!succeeds("prebuild.js")) process.exit(1);
} else if (succeeds("build-addon.js")) {
  // Of a git clone npm keeps only what `files` lists, and build/ is not among it.
  const folder = `prebuilds/${process.platform}-${process.arch}`;
  mkdirSync(folder, { recursive: true });
  copyFileSync("build/Release/jarsmith.node", `${folder}/jarsmith.node`);
} else {
  console.error("Going on without the addon: jarsmith will use its slower portable kernel.");
}
// After the addon, so that a clone gets the bytecode of builds with it.
if (!succeeds("bundle.js")) process.exit(1);
copyFileSync("binding.gyp", "dist/binding.gyp");
