import { compileGlobs, compileSelectors } from "../../formats/glob.ts";
import type { Relocation } from "../../formats/relocator.ts";
import { EntryTable, F64Field, FileType, Flag, STORED, type TableData, U32Field } from "../entry-table.ts";
import { forEachItem } from "../io.ts";
import type { Selected, Selection } from "../kernel.ts";
import { NameMover } from "../name-mover.ts";
import { lowerAscii, rawName, rowBytes, TableBuilder } from "./table-builder.ts";

const CLIMBS_OUT = /(^|[/\\])\.\.($|[/\\])/;
const ABSOLUTE = /^([/\\]|.:[/\\])/s;
const VERSION_FOLDER = /^META-INF\/versions\/\d+\//;
const DEEPEST_PATH = 256;

function checkName(name: string, selection: Selection): void {
  if (name === "" || CLIMBS_OUT.test(name) || (ABSOLUTE.test(name) && !selection.allowAbsolute)) {
    throw new Error("its path leads outside the target");
  }
  if (name.includes("\0")) throw new Error("its name holds a zero byte");
  if (name.length > DEEPEST_PATH && name.split("/").length - 1 > DEEPEST_PATH) {
    throw new Error("its path is deeper than the limit of 256 folders");
  }
}

function place(table: EntryTable, row: number, selection: Selection): void {
  const isDirectory = table.has(row, Flag.directory);
  const mode = isDirectory ? selection.directoryMode : selection.fileMode;
  if (mode !== undefined && !table.isLink(row))
    table.setWord(row, U32Field.mode, (table.word(row, U32Field.mode) & FileType.mask) | mode);
  if (isDirectory || table.wide(row, F64Field.size) === 0) {
    if (!isDirectory && table.word(row, U32Field.crc) !== 0)
      throw new Error("its stated size is 0, but its CRC is that of content");
    table.setWide(row, F64Field.size, 0);
    table.setWide(row, F64Field.packedSize, 0);
    table.setWord(row, U32Field.crc, 0);
    table.setWord(row, U32Field.method, STORED);
    table.setWord(row, U32Field.flags, table.word(row, U32Field.flags) & ~(Flag.behindHeader | Flag.encrypted));
  }
  table.addFlags(row, selection.flags);
}

export function selectEntries(data: TableData, selection: Selection, relocations: readonly Relocation[]): Selected {
  const source = new EntryTable(data);
  const passes = compileSelectors(selection.selectors);
  const mover = new NameMover(relocations, "entry");
  const into = Buffer.from(selection.into).toString("latin1");
  const builder = new TableBuilder();
  let movedVersioned = false;
  forEachItem(source.count, (row) => {
    if (source.has(row, Flag.merged | Flag.minimized) || (source.has(row, Flag.directory) && !selection.directories))
      return;
    const path = source.path(row);
    if (path + into === "" || !passes(path)) return;
    const name = rawName(source, row);
    const suffix = name.endsWith(".class") ? ".class" : "";
    let own = "";
    if (path !== "") {
      const prefix = (selection.moveVersioned && VERSION_FOLDER.exec(name)?.[0]) || "";
      own = prefix + mover.path(name.slice(prefix.length, name.length - suffix.length)) + suffix;
      movedVersioned ||= prefix !== "" && own !== name;
      checkName(own, selection);
    }
    const added = builder.add(into + own, rowBytes(source, row));
    place(builder.table, added, selection);
    builder.table.addFlags(added, suffix ? Flag.class : 0);
    builder.table.setWord(added, U32Field.origin, row);
  });
  return { table: builder.finish(), movedVersioned, partialMatches: mover.partialMatches };
}

export function findResources(data: TableData, lowerCaseGlobs: readonly string[]): Uint32Array {
  const table = new EntryTable(data);
  const matches = compileGlobs(lowerCaseGlobs);
  const rows = Uint32Array.from({ length: table.count }, (_, row) => row);
  const isResource = (row: number): boolean =>
    !table.has(row, Flag.directory) && (!table.has(row, Flag.class) || table.name(row).endsWith("module-info.class"));
  return rows.filter((row) => isResource(row) && matches(lowerAscii(table.name(row))));
}
