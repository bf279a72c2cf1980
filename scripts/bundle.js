// Bundles the TypeScript into dist/. One file loads far faster than hundreds of modules.
import { chmodSync, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const entries = { jarsmith: "src/cli/main.ts", worker: "src/engine/worker.ts", index: "src/index.ts" };

await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file))),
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
});
if (existsSync("dist/jarsmith.cjs")) chmodSync("dist/jarsmith.cjs", 0o755);
await import("./types.js");
