import type { Layer } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";

export interface Placed {
  readonly folder: string;
  readonly layer: Layer;
}

/** Writes one plan for each folder. Maven overwrites as it goes, so of two layers the later one wins. */
export async function fillFolders({ outputs }: GoalContext, placed: readonly Placed[]): Promise<void> {
  const folders = new Map<string, Layer[]>();
  for (const { folder, layer } of placed) {
    const layers = folders.get(folder) ?? [];
    layers.push(layer);
    folders.set(folder, layers);
  }
  for (const [output, layers] of folders)
    await outputs.write({ output, format: "directory", layers: layers.reverse() });
}
