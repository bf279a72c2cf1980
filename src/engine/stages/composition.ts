import type { Location } from "../../diagnostics/diagnostic.ts";
import { type EntryTable, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ErrorContext } from "../failures.ts";
import type { Archive, OpenInput } from "../input/archives.ts";
import { fromDosTime, toDosTime } from "../input/dos-time.ts";
import type { LooseFile } from "../input/loose-file.ts";
import { locate, type Source } from "../input/sources.ts";
import type { Chosen } from "./select.ts";

/** A plan's final list of entries. The later stages change `table` and `loose` in place. */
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

export function newestTime({ table }: Composition): number {
  return fromDosTime(Math.max(toDosTime(0), table.greatest(U32Field.dosTime)));
}

export function archivesOf({ sources }: Composition): Archive[] {
  return sources.flatMap(({ archive }) => archive ?? []);
}

export function sourceOf({ sources, table }: Composition, row: number): Source {
  return sources[table.word(row, U32Field.layer)] as Source;
}

export function locateRow(composition: Composition, row: number | undefined): Location {
  if (row === undefined || composition.table.has(row, Flag.generated)) return { file: composition.plan.output };
  return locate(sourceOf(composition, row), composition.table.word(row, U32Field.origin));
}

/** For a request whose items are these rows of the output. */
export function rowsContext(composition: Composition, rows: ArrayLike<number>): ErrorContext {
  return { input: (item) => locateRow(composition, rows[item ?? 0]), output: composition.plan.output };
}

/** Epoch milliseconds, for the formats that hold more than a zip's times. */
export function entryTime({ plan, loose, table }: Composition, row: number): number {
  return plan.time ?? loose.get(row)?.time ?? fromDosTime(table.word(row, U32Field.dosTime));
}
