// Tells repository.bzl which links make a self-contained copy of jarsmith and of the packages that it needs.
// The copy has one shape whichever package manager installed them, and wherever.
const { existsSync, readdirSync, readFileSync, realpathSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join, posix } = require("node:path");

const root = join(__dirname, "../..");
const links = {};
/** By place in the copy, the real folder of the package there. */
const placed = new Map();

function installedFolder(name, from) {
  const candidates = createRequire(join(from, "package.json")).resolve.paths(`${name}/package.json`);
  const folder = candidates
    .map((modules) => join(modules, name))
    .find((path) => existsSync(join(path, "package.json")));
  return folder && realpathSync(folder);
}

/** The package that Node would find under this name from `place` in the copy. */
function seenFrom(place, name) {
  return (
    placed.get(posix.join(place, "node_modules", name)) ??
    (place === "." ? undefined : seenFrom(posix.dirname(place), name))
  );
}

function link(folder, place, names) {
  for (const name of names) if (existsSync(join(folder, name))) links[`${place}/${name}`] = join(folder, name);
}

function loads(addon) {
  try {
    return Boolean(require(join(root, addon)));
  } catch {
    return false;
  }
}

const addons = ["build/Release/jarsmith.node", `prebuilds/${process.platform}-${process.arch}/jarsmith.node`];
link(root, "package", ["package.json", "dist", ...addons.filter(loads).slice(0, 1)]);

const queue = [[root, "package"]];
for (const [folder, place] of queue) {
  const { dependencies = {}, optionalDependencies = {} } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies }).sort()) {
    const found = installedFolder(name, folder);
    if (!found && !(name in optionalDependencies)) {
      console.error(`The package ${name}, which ${folder} needs, is not installed. Run npm install.`);
      process.exit(1);
    }
    const seen = seenFrom(place, name);
    if (!found || seen === found) continue;
    // A second version goes below the package that needs it.
    const target = posix.join(seen ? place : ".", "node_modules", name);
    placed.set(target, found);
    link(
      found,
      target,
      readdirSync(found).filter((entry) => !/^(node_modules|BUILD|BUILD\.bazel)$/.test(entry)),
    );
    queue.push([found, target]);
  }
}
console.log(JSON.stringify({ node: process.execPath, links }));
