import { version } from "../../../package.json";
import type { Kernel } from "../../kernel/kernel.ts";

/** A key for something that this version of jarsmith, with this kernel, makes from `parts`. */
export function digest(kernel: Kernel, parts: readonly (string | Uint8Array)[]): string {
  // Loaded late: a build with --no-cache never needs it, and it takes milliseconds.
  const hash = (require("node:crypto") as typeof import("node:crypto")).createHash("sha256");
  hash.update(`${version}:${kernel.name}:${kernel.compressor}:${parts.map((part) => part.length)}:`);
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}
