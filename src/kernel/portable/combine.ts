import { EntryTable, FileType, Flag, type TableData, U32Field } from "../entry-table.ts";
import type { Combination, Combined } from "../kernel.ts";
import { lowerAscii, rawName, rowBytes, TableBuilder } from "./table-builder.ts";

const MANIFEST = "META-INF/MANIFEST.MF";

interface Candidate {
  readonly table: EntryTable;
  readonly position: number;
  readonly row: number;
  readonly name: string;
}

function candidatesInOrder(tables: readonly TableData[]): Candidate[] {
  const candidates = tables.flatMap((data, position) => {
    const table = new EntryTable(data);
    return Array.from({ length: table.count }, (_, row) => ({ table, position, row, name: rawName(table, row) }));
  });
  const manifest = candidates.findIndex(({ table, row, name }) => name === MANIFEST && !table.has(row, Flag.merged));
  return manifest < 0 ? candidates : candidates.splice(manifest, 1).concat(candidates);
}

export function combineTables(tables: readonly TableData[], combination: Combination): Combined {
  const builder = new TableBuilder();
  const rows = new Map<string, number>();
  const foldedRows = new Map<string, number>();
  const shadowed: number[] = [];
  const caseClashes: number[] = [];

  const insert = (name: string, position: number, template?: Uint8Array): number => {
    const row = builder.add(name, template);
    builder.table.setWord(row, U32Field.layer, position);
    rows.set(name, row);
    if (!combination.findCaseClashes) return row;
    const folded = lowerAscii(name).replace(/\/$/, "");
    const clash = foldedRows.get(folded);
    if (clash === undefined) foldedRows.set(folded, row);
    else caseClashes.push(clash, row);
    return row;
  };

  const addParents = ({ table, position, row, name }: Candidate): void => {
    for (let end = name.indexOf("/", 1); end >= 0 && end < name.length - 1; end = name.indexOf("/", end + 1)) {
      const folder = name.slice(0, end + 1);
      if (rows.has(folder)) continue;
      const parent = insert(folder, position);
      builder.table.setWord(parent, U32Field.dosTime, table.word(row, U32Field.dosTime));
      builder.table.setWord(
        parent,
        U32Field.mode,
        FileType.directory | (combination.directoryModes[position] as number),
      );
      builder.table.setWord(parent, U32Field.flags, Flag.directory | Flag.generated);
    }
  };

  for (const candidate of candidatesInOrder(tables)) {
    const { table, position, row, name } = candidate;
    if (table.has(row, Flag.minimized)) continue;
    const merged = table.has(row, Flag.merged);
    if (combination.parents && !table.has(row, Flag.noParents) && (!merged || combination.mergedHaveParents)) {
      addParents(candidate);
    }
    if (merged) continue;
    const winner = rows.get(name);
    if (winner === undefined) insert(name, position, rowBytes(table, row));
    else if (!table.has(row, Flag.directory)) shadowed.push(winner, position, row);
  }
  return { table: builder.finish(), shadowed: Uint32Array.from(shadowed), caseClashes: Uint32Array.from(caseClashes) };
}
