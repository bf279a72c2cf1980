import { basename, posix } from "node:path";
import type { Outputs } from "../../plan/outputs.ts";
import type { Layer } from "../../plan/plan.ts";
import type { ClassPathItem } from "./class-path.ts";

/** The paths that a layer supplies. Those of folders end in a slash. */
async function layerPaths(outputs: Outputs, layer: Layer): Promise<string[]> {
  const into = layer.into ?? "";
  if (layer.kind === "file" || layer.kind === "bytes") return [posix.join(into, layer.name)];
  const listing = layer.kind === "folder" ? outputs.listFolder : outputs.listArchive;
  return (await listing.call(outputs, layer.path, layer.select)).flatMap(({ path, isDirectory }) => {
    const renamed = layer.rename ? layer.rename(path, isDirectory) : path;
    if (renamed === undefined || (isDirectory && layer.directories === false)) return [];
    return [posix.join(into, renamed) + (isDirectory ? "/" : "")];
  });
}

/** A jar's name, its folders, then the files at its root. */
function indexBlock(name: string, paths: readonly string[], listsMetaInf: boolean): string {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.indexOf("/"); end > 0; end = path.indexOf("/", end + 1)) folders.add(path.slice(0, end));
  }
  if (!listsMetaInf) folders.delete("META-INF");
  const lines = [name, ...[...folders].sort(), ...paths.filter((path) => !path.includes("/")).sort()];
  return `${lines.join("\n")}\n\n`;
}

/** The content of `META-INF/INDEX.LIST` for a jar of these layers and the jars on its class path. */
export async function jarIndex(
  outputs: Outputs,
  output: string,
  layers: readonly Layer[],
  classPath: readonly ClassPathItem[],
): Promise<Buffer> {
  const own = (await Promise.all(layers.map((layer) => layerPaths(outputs, layer)))).flat();
  const hasMetaInf = own.some((path) => /^META-INF\/(?!MANIFEST\.MF$)./.test(path));
  let text = `JarIndex-Version: 1.0\n\n${indexBlock(basename(output), [...new Set(own)], hasMetaInf)}`;
  for (const { path, file } of classPath) {
    text += indexBlock(path, await layerPaths(outputs, { kind: "archive", path: file }), false);
  }
  return Buffer.from(text);
}
