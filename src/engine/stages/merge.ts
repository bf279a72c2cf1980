import { BuildError, type Log } from "../../diagnostics/diagnostic.ts";
import { compileGlobs, normalizeGlob } from "../../formats/glob.ts";
import { Relocator } from "../../formats/relocator.ts";
import { F64Field } from "../../kernel/entry-table.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { remembered } from "../../memo/per-key.ts";
import type { MergedFile, MergeInput, Merger, Plan } from "../../plan/plan.ts";
import { sourceTime } from "../input/content.ts";
import { generatedFile, locate, looseSource, type Source, UNDATED } from "../input/sources.ts";
import { filterEntry } from "./filter.ts";
import { candidatesOf, contentsOf } from "./merge-candidates.ts";
import { type Chosen, withMerged } from "./select.ts";

interface Taken {
  readonly merger: Merger;
  readonly inputs: MergeInput[];
  time: number;
}

/** Mergers hold all their inputs in memory. */
const MOST_MERGED_BYTES = 256 << 20;

function tooMuch(source: Source, row: number): BuildError {
  return new BuildError({
    code: "limit-exceeded",
    message: `With ${source.table.name(row)}, the files to merge are larger than the limit of 256 MiB an archive`,
    location: locate(source, row),
    fix: "Exclude it, or merge fewer files.",
  });
}

function accepts(merger: Merger, path: string, lowerCaseGlobs: readonly string[]): boolean {
  if (path.endsWith(".class") && !lowerCaseGlobs.some((glob) => glob.endsWith("module-info.class"))) return false;
  if (!merger.accepts) return compileGlobs(merger.paths)(path);
  return compileGlobs(lowerCaseGlobs)(path.toLowerCase()) && merger.accepts(path);
}

function lowerCaseGlobsOf({ paths }: Merger): string[] {
  return paths.map((path) => normalizeGlob(path).toLowerCase());
}

/** The merger that is offered the entry at this output path. */
export function mergerFor({ mergers }: Plan, path: string): Merger | undefined {
  return mergers?.find((merger) => accepts(merger, path, lowerCaseGlobsOf(merger)));
}

/** Marks the entries that mergers take in `layers`, and returns a source for each merger's results. */
export function runMergers(
  kernel: Kernel,
  plan: Plan,
  sources: readonly Source[],
  layers: Chosen[],
  log: Log,
): Source[] {
  const { mergers = [] } = plan;
  if (mergers.length === 0) return [];
  const taken = mergers.map((merger): Taken => ({ merger, inputs: [], time: UNDATED }));
  const globs = mergers.map(lowerCaseGlobsOf);
  // The kernel folds only ASCII letters, so any other character is left for the test here.
  const anyMerger = [...new Set(globs.flat())].map((glob) =>
    glob.replace(/[^ -~]+/g, "*").replace(/(?<=[^/*])\*\*+/g, "*"),
  );

  const anyKey = anyMerger.join("\0");
  const takers = new Map<string, Taken | undefined>();
  const takerOf = (path: string): Taken | undefined =>
    remembered(takers, path, () => taken.find(({ merger }, at) => accepts(merger, path, globs[at] as string[])));

  let takenBytes = 0;
  const rowsOf = new Map<MergedFile, { layer: number; row: number }>();
  layers.forEach((chosen, layer) => {
    const source = sources[layer] as Source;
    const claims = candidatesOf(kernel, chosen, anyMerger, anyKey).filter(({ path }) => takerOf(path));
    for (const { origin } of claims) {
      takenBytes += source.table.wide(origin, F64Field.size);
      if (takenBytes > MOST_MERGED_BYTES) throw tooMuch(source, origin);
    }
    const contents = contentsOf(kernel, source, claims);
    claims.forEach(({ row, path, origin }, at) => {
      const filled = filterEntry(kernel, source, origin, contents[at] as Uint8Array, log);
      const input = { path, content: filled, source: source.label, layer };
      const taker = takerOf(path) as Taken;
      taker.inputs.push(input);
      rowsOf.set(input, { layer, row });
      taker.time = Math.max(taker.time, sourceTime(source, origin));
    });
  });

  const context = { relocator: new Relocator(plan.relocations), log };
  const results = taken.flatMap(({ merger, inputs, time }) => {
    const written = merger.merge(inputs, context).filter((file) => !rowsOf.delete(file));
    const files = written.map(({ path, content }) => generatedFile(path, content, time));
    return files.length > 0 ? [looseSource({ kind: "folder", path: merger.name }, merger.name, files)] : [];
  });
  const merged = new Map<number, number[]>();
  for (const { layer, row } of rowsOf.values()) remembered(merged, layer, (): number[] => []).push(row);
  for (const [layer, rows] of merged) layers[layer] = withMerged(layers[layer] as Chosen, rows);
  return results;
}
