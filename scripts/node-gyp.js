// Runs node-gyp on the binding.gyp in a folder. Only what changed since the last run is compiled.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";

/** A clone has its own. An installed package borrows npm's, which `npm run` names. */
function program() {
  try {
    return createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  } catch {
    return process.env.npm_config_node_gyp;
  }
}

/** Writes `folder`/build/Release/jarsmith.node. Returns false, having said why, if that fails. */
export function compileAddon(folder, { libdeflate, architecture, env }) {
  const nodeGyp = program();
  if (!nodeGyp) {
    console.error("node-gyp was not found. Start this script through npm, which brings one: npm run build:addon");
    return false;
  }
  const succeeds = (...args) => {
    const settings = { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 28 };
    const { status, stderr } = spawnSync(process.execPath, [nodeGyp, "--loglevel=warn", ...args], settings);
    process.stderr.write(stderr);
    if (status !== 0) console.error("The addon did not build. It needs a C++17 compiler, make and Python 3.");
    return status === 0;
  };

  // Most installations of Node carry its headers, which spares node-gyp a download.
  const nodePrefix = dirname(dirname(process.execPath));
  const options = existsSync(join(nodePrefix, "include/node/common.gypi")) ? [`--nodedir=${nodePrefix}`] : [];
  if (architecture) options.push(`--arch=${architecture}`);
  if (libdeflate) {
    // gyp's makefiles break at a space, which the folder's own path may hold. The linker runs in build/.
    const from = (start, path) => (path.startsWith(folder + sep) ? relative(start, path) : path);
    const [include, library] = [from(folder, libdeflate.include), from(join(folder, "build"), libdeflate.library)];
    options.push("--", `-Dlibdeflate_include=${include}`, `-Dlibdeflate_library=${library}`);
  }

  const stampFile = join(folder, "build/configured.txt");
  const stamp = [folder, process.version, ...options, readFileSync(join(folder, "binding.gyp"), "utf8")].join("\n");
  if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
    if (!succeeds("configure", ...options)) return false;
    writeFileSync(stampFile, stamp);
  }
  return succeeds("build", "--jobs=max");
}
