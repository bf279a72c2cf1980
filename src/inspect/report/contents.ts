import { editedSize } from "../../engine/input/loose-file.ts";
import { type Composition, sourceOf } from "../../engine/stages/composition.ts";
import { findConflicts } from "../../engine/stages/overlaps.ts";
import { F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { inputName, Placer } from "../placement.ts";
import { type Contents, type InputReport, type Share, weightOf } from "./report.ts";

/** Stands for every merger, as the input of what they write. */
const MERGED = "(merged)";

type Sum = { -readonly [Key in keyof Share]: Share[Key] };

function add(sums: Map<string, Sum>, name: string, size: number, compressedSize: number | undefined): void {
  const sum = sums.get(name) ?? { name, files: 0, size: 0 };
  sums.set(name, sum);
  sum.files++;
  sum.size += size;
  if (compressedSize !== undefined) sum.compressedSize = (sum.compressedSize ?? 0) + compressedSize;
}

function largestFirst(sums: Map<string, Sum>): Share[] {
  return [...sums.values()].sort((a, b) => weightOf(b) - weightOf(a) || (a.name < b.name ? -1 : 1));
}

function inputsOf({ table, sources, loose, plan }: Composition): InputReport[] {
  const names = sources.map((source, layer) => (layer < plan.layers.length ? inputName(source) : MERGED));
  const packages = new Map(names.map((name) => [name, new Map<string, Sum>()]));
  const inputs = new Map<string, Sum>();
  for (let row = 0; row < table.count; row++) {
    if (table.has(row, Flag.directory)) continue;
    const [input, path, file] = [names[table.word(row, U32Field.layer)] as string, table.name(row), loose.get(row)];
    const size = file ? editedSize(file) : table.wide(row, F64Field.size);
    const compressedSize = plan.format === "zip" ? table.wide(row, F64Field.packedSize) : undefined;
    add(inputs, input, size, compressedSize);
    add(
      packages.get(input) as Map<string, Sum>,
      path.slice(0, Math.max(0, path.lastIndexOf("/"))),
      size,
      compressedSize,
    );
  }
  return largestFirst(inputs).map((input) => ({
    ...input,
    packages: largestFirst(packages.get(input.name) as Map<string, Sum>),
  }));
}

function conflictsOf(kernel: Kernel, composition: Composition): Contents["conflicts"] {
  const conflicts = new Map<string, { path: string; winner: string; losers: string[] }>();
  for (const { path, winner, loser } of findConflicts(kernel, composition)) {
    const conflict = conflicts.get(path) ?? { path, winner: inputName(winner), losers: [] };
    conflicts.set(path, conflict);
    conflict.losers.push(inputName(loser));
  }
  return [...conflicts.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

function relocationsOf(composition: Composition): Contents["relocations"] {
  const { plan, table } = composition;
  if (!plan.relocations?.length) return [];
  const placer = new Placer(plan);
  const counts = new Map(plan.relocations.map((relocation) => [relocation, 0]));
  for (let row = 0; row < table.count; row++) {
    if (table.has(row, Flag.directory) || table.word(row, U32Field.layer) >= plan.layers.length) continue;
    const source = sourceOf(composition, row);
    const { relocation } = placer.place(source, source.table.name(table.word(row, U32Field.origin)));
    if (relocation) counts.set(relocation, (counts.get(relocation) ?? 0) + 1);
  }
  return [...counts].map(([{ from, to }, files]) => ({ from, to, files }));
}

/** Names and sizes only: nothing of any entry's content. */
export function contentsOf(kernel: Kernel, composition: Composition): Contents {
  return {
    inputs: inputsOf(composition),
    conflicts: conflictsOf(kernel, composition),
    relocations: relocationsOf(composition),
  };
}
