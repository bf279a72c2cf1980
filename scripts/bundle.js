// Bundles the TypeScript into dist/. One file loads far faster than hundreds of modules.
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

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

/** A bundle as one function, with V8's bytecode for all of it beside it. src/cli/launcher.ts loads the pair. */
async function precompiled(name, plugins = []) {
  const wrapped = {
    banner: { js: "(function (require, __dirname) {" },
    footer: { js: "})" },
    minifyWhitespace: !readable,
  };
  await build({ ...common, ...wrapped, plugins, entryPoints: { [name]: "src/cli/main.ts" } });
  setFlagsFromString("--no-lazy");
  const script = new Script(readFileSync(`dist/${name}.cjs`, "utf8"), { filename: `jarsmith/dist/${name}.cjs` });
  setFlagsFromString("--lazy");
  writeFileSync(`dist/${name}.${process.platform}-${process.arch}.bytecode`, script.createCachedData());
}

await Promise.all([
  precompiled("cli"),
  precompiled("merge", [onlyMerge]),
  build({ ...common, entryPoints: { worker: "src/engine/worker.ts", index: "src/index.ts" } }),
  build({ ...common, entryPoints: { jarsmith: "src/cli/launcher.ts" }, bundle: false }),
]);
chmodSync("dist/jarsmith.cjs", 0o755);
await import("./types.js");
