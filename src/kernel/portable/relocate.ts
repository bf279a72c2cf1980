import type { Relocation } from "../../formats/relocator.ts";
import { EntryTable, Flag, STORED, U32Field } from "../entry-table.ts";
import { forEachItem, isZip } from "../io.ts";
import type { Relocated, RelocationRequest } from "../kernel.ts";
import { NameMover } from "../name-mover.ts";
import { ClassRewriter } from "./class-rewriter.ts";
import { Packer } from "./packer.ts";
import { readContent, readPacked } from "./reader.ts";

export function relocateEntries(
  rows: Uint8Array,
  request: RelocationRequest,
  relocations: readonly Relocation[],
): Relocated {
  const table = new EntryTable({ rows });
  const mover = new NameMover(relocations, "pool");
  const rewriter = new ClassRewriter(mover, request.correctMetadata);
  const packer = new Packer(request.levels);
  forEachItem(table.count, (row) => {
    const stored = table.word(row, U32Field.method) === STORED;
    const store =
      request.levels.others === 0 || (stored && (table.has(row, Flag.keepStored) || isZip(readPacked(table, row, 4))));
    const relocate = relocations.length > 0 && table.has(row, Flag.class);
    if (stored === store && !relocate && !request.verify) return;
    const content = readContent(table, row);
    const moved = relocate ? rewriter.rewrite(content) : undefined;
    if (moved || stored !== store) packer.add(row, moved ?? content, !store);
  });
  return {
    packed: packer.finish(request.spool),
    corrections: rewriter.corrections,
    partialMatches: mover.partialMatches,
  };
}
