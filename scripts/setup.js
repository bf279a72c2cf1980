// Takes a fresh clone to a working dist/: installs the packages, builds the addon and bundles.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function succeeds(command, ...args) {
  return (
    spawnSync(command, args, { stdio: "inherit", shell: command === "npm" && process.platform === "win32" }).status ===
    0
  );
}

function modified(file) {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  if (!succeeds("npm", "ci", "--ignore-scripts", "--include=dev")) process.exit(1);
}
if (!succeeds(process.execPath, "scripts/build-addon.js")) {
  if (process.env.CI) process.exit(1);
  console.error("Going on without the addon: jarsmith will use its slower portable kernel.");
}
if (!succeeds(process.execPath, "scripts/build-extension.js")) {
  if (process.env.CI) process.exit(1);
  console.error("Going on without it: jarsmith will build only the projects that need no Maven.");
}
if (!succeeds(process.execPath, "scripts/bundle.js")) process.exit(1);
