import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Relocation } from "../../formats/relocator.ts";
import { isFolder } from "../../fs/files.ts";
import { relocateSourceText } from "../../mergers/source-text.ts";
import type { Outputs } from "../../plan/outputs.ts";
import type { ArchiveLayer, Rewrite } from "../../plan/plan.ts";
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

/** `shadeSourcesContent`. Bytes outside ASCII pass through, whatever the file's encoding. */
export function sourceRewrite(relocations: readonly Relocation[]): Rewrite {
  const asBytes = (name: string): string => Buffer.from(name).toString("latin1");
  const rules = relocations.map((rule) => ({ ...rule, from: asBytes(rule.from), to: asBytes(rule.to) }));
  return {
    accepts: (path) => path.endsWith(".java"),
    apply: (content) =>
      Buffer.from(rules.reduce(relocateSourceText, Buffer.from(content).toString("latin1")), "latin1"),
  };
}
