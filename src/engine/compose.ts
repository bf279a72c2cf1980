import type { Location, Log } from "../diagnostics/diagnostic.ts";
import { EntryTable, Flag, Word } from "../kernel/entry-table.ts";
import type { Plan } from "../plan/plan.ts";
import type { Archive, OpenInput } from "./archives.ts";
import { fromDosTime, toDosTime } from "./dos-time.ts";
import type { Blame } from "./failures.ts";
import type { View } from "./folder-walk.ts";
import type { LooseFile } from "./loose-file.ts";
import { runMergers } from "./merge.ts";
import { type Chosen, choose, unshared } from "./select.ts";
import { locate, openSource, type Source, UNDATED } from "./sources.ts";
import type { Workspace } from "./workspace.ts";

/** A plan worked out to its entries. The later stages change `table` and `loose` in place. */
export interface Composition {
  readonly plan: Plan;
  /** The plan's layers, then one for each merger that wrote something. A row's `layer` counts in these. */
  readonly sources: readonly Source[];
  readonly chosen: readonly Chosen[];
  /** The output's entries, in order. */
  readonly table: EntryTable;
  /** The content of the rows that is not packed yet. */
  readonly loose: Map<number, LooseFile>;
  /** The archives that are stored whole, and copied from where they lie. */
  readonly nested: OpenInput[];
  /** Triples: the winner's row, the loser's layer, its row in that layer's chosen table. */
  readonly shadowed: Uint32Array;
  readonly caseClashes: Uint32Array;
}

/** Gives undated entries the newest time of all the others. */
function dateGeneratedEntries(sources: Source[], chosen: readonly Chosen[]): void {
  const isUndated = (file: LooseFile): boolean => file.time === UNDATED;
  if (!sources.some(({ files }) => files?.some(isUndated))) return;
  let newest = toDosTime(0);
  for (const { table } of chosen) {
    for (let row = 0; row < table.count; row++) {
      if (!table.has(row, Flag.directory)) newest = Math.max(newest, table.word(row, Word.dosTime));
    }
  }
  sources.forEach((source, layer) => {
    const { files } = source;
    if (!files?.some(isUndated)) return;
    const { table } = chosen[layer] as Chosen;
    for (let row = 0; row < table.count; row++) {
      if (isUndated(files[table.word(row, Word.origin)] as LooseFile)) table.setWord(row, Word.dosTime, newest);
    }
    const time = fromDosTime(newest);
    sources[layer] = { ...source, files: files.map((file) => (isUndated(file) ? { ...file, time } : file)) };
  });
}

function looseRows(table: EntryTable, sources: readonly Source[]): Map<number, LooseFile> {
  const loose = new Map<number, LooseFile>();
  for (const row of table.rowsWith(Flag.loose | Flag.directory, Flag.loose)) {
    loose.set(row, sources[table.word(row, Word.layer)]?.files?.[table.word(row, Word.origin)] as LooseFile);
  }
  return loose;
}

export async function compose(workspace: Workspace, view: View, plan: Plan, log: Log): Promise<Composition> {
  const { kernel } = workspace;
  const sources: Source[] = [];
  for (const layer of plan.layers) sources.push(await openSource(workspace, view, plan, layer));
  const chosen = sources.map((source, position) => {
    const choice = choose(kernel, plan, source, position);
    return plan.minimize ? unshared(choice) : choice;
  });
  const tables = (): EntryTable[] => chosen.map(({ table }) => table);
  if (plan.minimize) await (await import("./minimize.ts")).minimize(workspace, plan, sources, tables(), log);

  const parents = plan.format === "directory" ? "all" : (plan.parents ?? "all");
  for (const source of runMergers(kernel, plan, sources, chosen, log)) {
    const merged = choose(kernel, plan, source, sources.length);
    for (let row = 0; parents === "inputs" && row < merged.table.count; row++)
      merged.table.addFlags(row, Flag.noParents);
    sources.push(source);
    chosen.push(merged);
  }
  dateGeneratedEntries(sources, chosen);

  const combination = {
    parents: parents !== "none",
    mergedHaveParents: parents === "inputs",
    findCaseClashes: plan.format !== "directory",
    directoryModes: Uint32Array.from(
      sources,
      ({ layer }) => (layer.directoryMode ?? plan.directoryMode ?? 0o755) & 0o7777,
    ),
  };
  const cost = chosen.reduce((rows, { table }) => rows + table.count, 0) / 8;
  const combined = await workspace.run("combineTables", [tables(), combination], cost, {
    input: () => ({ file: plan.output }),
  });
  const table = new EntryTable(combined.table);
  for (let row = 0; plan.umask && row < table.count; row++) {
    table.setWord(row, Word.mode, table.word(row, Word.mode) & ~plan.umask);
  }
  return { ...combined, plan, sources, chosen, table, loose: looseRows(table, sources), nested: [] };
}

export function newestTime({ table }: Composition): number {
  return fromDosTime(Math.max(toDosTime(0), table.greatest(Word.dosTime)));
}

export function archivesOf({ sources }: Composition): Archive[] {
  return sources.flatMap(({ archive }) => archive ?? []);
}

export function sourceOf({ sources, table }: Composition, row: number): Source {
  return sources[table.word(row, Word.layer)] as Source;
}

export function locateRow(composition: Composition, row: number | undefined): Location {
  if (row === undefined || composition.table.has(row, Flag.generated)) return { file: composition.plan.output };
  return locate(sourceOf(composition, row), composition.table.word(row, Word.origin));
}

/** For a request whose items are these rows of the output. */
export function blameRows(composition: Composition, rows: ArrayLike<number>): Blame {
  return { input: (item) => locateRow(composition, rows[item ?? 0]), output: composition.plan.output };
}

/** Epoch milliseconds, for the formats that hold more than a zip's times. */
export function entryTime({ plan, loose, table }: Composition, row: number): number {
  return plan.time ?? loose.get(row)?.time ?? fromDosTime(table.word(row, Word.dosTime));
}
