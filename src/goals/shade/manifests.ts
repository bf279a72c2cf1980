import { compileSelectors } from "../../formats/glob.ts";
import { MANIFEST_PATH } from "../../formats/manifest.ts";
import type { Outputs } from "../../plan/outputs.ts";
import type { MergeInput } from "../../plan/plan.ts";
import { type Filter, filtersOf } from "./filters.ts";
import type { Input } from "./inputs.ts";
import { readFrom } from "./layers.ts";

async function manifestOf(outputs: Outputs, input: Input, layer: number): Promise<MergeInput[]> {
  const content = await readFrom(outputs, input, MANIFEST_PATH);
  return content ? [{ path: MANIFEST_PATH, content, source: input.label, layer }] : [];
}

/** Shade's manifest transformer reads the inputs' manifests whatever the filters say. */
export async function filteredManifests(
  outputs: Outputs,
  inputs: readonly Input[],
  filters: readonly Filter[],
): Promise<MergeInput[]> {
  const dropping = filters.filter(({ selector }) => !compileSelectors([selector])(MANIFEST_PATH));
  const manifests: MergeInput[] = [];
  for (const [layer, input] of inputs.entries()) {
    if (filtersOf(dropping, input.identity).length > 0) manifests.push(...(await manifestOf(outputs, input, layer)));
  }
  return manifests;
}

/** The transformer keeps the first manifest that it has seen, in the inputs of `earlier` jars, for all later ones. */
export async function rememberedManifest(outputs: Outputs, earlier: readonly Input[]): Promise<MergeInput[]> {
  for (const input of earlier) {
    const manifest = await manifestOf(outputs, input, -1);
    if (manifest.length > 0) return manifest;
  }
  return [];
}
