// Bundles the TypeScript into dist/. One file loads far faster than hundreds of modules.
import { isAscii } from "node:buffer";
import { chmodSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeBytecode } from "./bytecode.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// --readable keeps the line breaks, for profiles and stack traces.
const readable = process.argv.includes("--readable");

const common = {
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20",
  format: "cjs",
  // Turns import() into a lazy require(), which spares Node's slower ES module loader.
  supported: { "dynamic-import": false },
  logLevel: "warning",
};

const onlyMerge = {
  name: "only-merge",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
      path === "./commands/merge.ts" ? undefined : { external: true },
    ),
};

/** A bundle as one function, for src/cli/launcher.cts to load. */
async function launched(name, plugins = []) {
  const wrapped = {
    banner: { js: "(function (require, __dirname) {" },
    footer: { js: "})" },
    minifyWhitespace: !readable,
  };
  await build({ ...common, ...wrapped, plugins, entryPoints: { [name]: "src/cli/main.ts" } });
  // esbuild escapes other characters everywhere but in tagged templates and regular expressions.
  if (!isAscii(readFileSync(`dist/${name}.cjs`))) throw new Error(`dist/${name}.cjs must be ASCII, as it is loaded so`);
}

await Promise.all([
  launched("cli"),
  launched("merge", [onlyMerge]),
  build({ ...common, entryPoints: { worker: "src/engine/threads/worker.ts", index: "src/index.ts" } }),
  build({ ...common, entryPoints: { jarsmith: "src/cli/launcher.cts" }, bundle: false }),
]);
chmodSync("dist/jarsmith.cjs", 0o755);
const problem = writeBytecode();
if (problem) console.error(`${problem}\nWithout its bytecode, jarsmith starts more slowly.`);
if (problem && process.env.CI) process.exit(1);
await import("./types.js");
