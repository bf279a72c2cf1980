import type { Log } from "../../diagnostics/diagnostic.ts";
import { EntryTable, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Plan } from "../../plan/plan.ts";
import { fromDosTime, toDosTime } from "../input/dos-time.ts";
import type { View } from "../input/folder-walk.ts";
import type { LooseFile } from "../input/loose-file.ts";
import { openSource, type Source, UNDATED } from "../input/sources.ts";
import type { Workspace } from "../workspace.ts";
import type { Composition } from "./composition.ts";
import { runMergers } from "./merge.ts";
import { type Chosen, choose, unshared } from "./select.ts";

/** Gives undated entries the newest time of all the others. */
function dateGeneratedEntries(sources: Source[], chosen: readonly Chosen[]): void {
  const isUndated = (file: LooseFile): boolean => file.time === UNDATED;
  if (!sources.some(({ files }) => files?.some(isUndated))) return;
  let newest = toDosTime(0);
  for (const { table } of chosen) {
    for (let row = 0; row < table.count; row++) {
      if (!table.has(row, Flag.directory)) newest = Math.max(newest, table.word(row, U32Field.dosTime));
    }
  }
  sources.forEach((source, layer) => {
    const { files } = source;
    if (!files?.some(isUndated)) return;
    const { table } = chosen[layer] as Chosen;
    for (let row = 0; row < table.count; row++) {
      if (isUndated(files[table.word(row, U32Field.origin)] as LooseFile)) table.setWord(row, U32Field.dosTime, newest);
    }
    const time = fromDosTime(newest);
    sources[layer] = { ...source, files: files.map((file) => (isUndated(file) ? { ...file, time } : file)) };
  });
}

function looseRows(table: EntryTable, sources: readonly Source[]): Map<number, LooseFile> {
  const loose = new Map<number, LooseFile>();
  for (const row of table.rowsWith(Flag.loose | Flag.directory, Flag.loose)) {
    loose.set(row, sources[table.word(row, U32Field.layer)]?.files?.[table.word(row, U32Field.origin)] as LooseFile);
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
    table.setWord(row, U32Field.mode, table.word(row, U32Field.mode) & ~plan.umask);
  }
  return { ...combined, plan, sources, chosen, table, loose: looseRows(table, sources), nested: [] };
}
