import type { Relocation } from "../../formats/relocator.ts";
import { EntryTable, Flag, STORED, Word } from "../entry-table.ts";
import { forEachItem, isZip } from "../io.ts";
import type { Recoded, Recoding } from "../kernel.ts";
import { NameMover } from "../name-mover.ts";
import { ClassRewriter } from "./class-rewriter.ts";
import { Packer } from "./packer.ts";
import { readContent, readPacked } from "./reader.ts";

export function recodeEntries(rows: Uint8Array, recoding: Recoding, relocations: readonly Relocation[]): Recoded {
  const table = new EntryTable({ rows });
  const mover = new NameMover(relocations, "pool");
  const rewriter = new ClassRewriter(mover, recoding.correctMetadata);
  const packer = new Packer(recoding.levels);
  forEachItem(table.count, (row) => {
    const stored = table.word(row, Word.method) === STORED;
    const store =
      recoding.levels.others === 0 || (stored && (table.has(row, Flag.keepStored) || isZip(readPacked(table, row, 4))));
    const relocate = relocations.length > 0 && table.has(row, Flag.class);
    if (stored === store && !relocate && !recoding.verify) return;
    const content = readContent(table, row);
    const moved = relocate ? rewriter.rewrite(content) : undefined;
    if (moved || stored !== store) packer.add(row, moved ?? content, !store);
  });
  return {
    packed: packer.finish(recoding.spool),
    corrections: rewriter.corrections,
    partialMatches: mover.partialMatches,
  };
}
