import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isFolder } from "../../fs/files.ts";
import type { Outputs } from "../../plan/outputs.ts";
import type { ArchiveLayer } from "../../plan/plan.ts";
import type { Input } from "./inputs.ts";

/** Shade keeps no permissions, and makes folders only for the files that it writes. */
export function layerOf({ file, label }: Pick<Input, "file" | "label">): ArchiveLayer {
  return { kind: "archive", path: file, label, directories: false, fileMode: 0o644, directoryMode: 0o755 };
}

export async function readFrom(outputs: Outputs, input: Input, path: string): Promise<Uint8Array | undefined> {
  if (!isFolder(input.file)) return outputs.readEntry(input.file, path);
  const file = join(input.file, path);
  return outputs.exists(file) ? readFileSync(file) : undefined;
}
