import { loadKernel } from "../kernel/load.ts";

// Node 20 is tuned for servers. A build ends too soon to gain from optimized code or a larger young heap, and V8's
// helper threads cost it a core.
const V8_FLAGS = "--interrupt-budget=500000 --no-parallel-scavenge --semi-space-growth-factor=1";

/** Only for a process that is jarsmith's own, and once its bytecode is loaded: V8 refuses any made under other flags. */
export function tuneProcess(): void {
  const kernel = loadKernel();
  kernel.tuneHeap();
  if (kernel.name === "native" && process.versions.v8.startsWith("11.")) {
    (require("node:v8") as typeof import("node:v8")).setFlagsFromString(V8_FLAGS);
  }
}
