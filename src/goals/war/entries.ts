import type { Outputs } from "../../plan/outputs.ts";
import type { Layer } from "../../plan/plan.ts";

/** The layer that supplies a path. `time` is that of a file found in a folder or an archive. */
export interface Owner {
  readonly layer: Layer;
  readonly time?: number;
}

/** By path. Those of folders end in a slash. */
export type Owners = Map<string, Owner>;

export async function listOwners(outputs: Outputs, layers: readonly Layer[]): Promise<Owners> {
  const owners: Owners = new Map();
  const offer = (path: string, layer: Layer, time?: number): void => {
    const placed = layer.into ? `${layer.into}/${path}` : path;
    if (!owners.has(placed)) owners.set(placed, { layer, time });
  };
  for (const layer of layers) {
    if (layer.kind === "file" || layer.kind === "bytes") {
      offer(layer.name, layer);
      continue;
    }
    const list = layer.kind === "folder" ? outputs.listFolder : outputs.listArchive;
    for (const { path, isDirectory, time } of await list.call(outputs, layer.path, layer.select)) {
      const name = layer.rename ? layer.rename(path, isDirectory) : path;
      if (name === undefined || (isDirectory && !layer.directories)) continue;
      offer(isDirectory ? `${name}/` : name, layer, time);
    }
  }
  return owners;
}

export function folderEntry(path: string): Layer {
  return { kind: "bytes", name: `${path}/`, content: new Uint8Array() };
}

/** The folders that these paths are or lie in, without the slash that ends a folder's path here. */
export function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (folders.has(path.slice(0, end))) break;
      folders.add(path.slice(0, end));
    }
  }
  return folders;
}

/** The same layers with every output path passed through `move`, which drops an entry by returning undefined. */
export function moveEntries(layers: readonly Layer[], move: (path: string) => string | undefined): Layer[] {
  return layers.flatMap((layer): Layer[] => {
    const prefix = layer.into ? `${layer.into}/` : "";
    if (layer.kind === "file" || layer.kind === "bytes") {
      const name = move(prefix + layer.name);
      return name ? [{ ...layer, into: undefined, name }] : [];
    }
    const rename = (path: string, isDirectory: boolean): string | undefined => {
      const renamed = layer.rename ? layer.rename(path, isDirectory) : path;
      return renamed === undefined ? undefined : move(prefix + renamed);
    };
    return [{ ...layer, into: undefined, rename }];
  });
}
