// Bundles the TypeScript into dist/. One file loads far faster than hundreds of modules.
import { chmodSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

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

await Promise.all([
  build({ ...common, entryPoints: { cli: "src/cli/main.ts", worker: "src/engine/worker.ts", index: "src/index.ts" } }),
  build({ ...common, entryPoints: { merge: "src/cli/main.ts" }, plugins: [onlyMerge] }),
  build({ ...common, entryPoints: { jarsmith: "src/cli/launcher.ts" }, bundle: false }),
]);
chmodSync("dist/jarsmith.cjs", 0o755);
await import("./types.js");
