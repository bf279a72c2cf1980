import { EntryTable, ROW_BYTES, type TableData, U32Field } from "../entry-table.ts";

/** A table that grows. Names are their bytes, one character each. */
export class TableBuilder {
  /** Replaced as it grows. It has spare rows and no names. */
  table = new EntryTable({ rows: new Uint8Array(64 * ROW_BYTES) });
  readonly names: string[] = [];
  #nameBytes = 0;

  /** Adds a row of zeros, or a copy of `template`, and returns its number. */
  add(name: string, template?: Uint8Array): number {
    if (name.length > 0xffff) throw new Error("its name is longer than the 65,535 bytes that a zip allows");
    const row = this.names.length;
    if (row === this.table.count) {
      const rows = new Uint8Array(this.table.rows.length * 2);
      rows.set(this.table.rows);
      this.table = new EntryTable({ rows });
    }
    if (template) this.table.rows.set(template, row * ROW_BYTES);
    this.table.setWord(row, U32Field.nameOffset, this.#nameBytes);
    this.table.setWord(row, U32Field.nameLength, name.length);
    this.names.push(name);
    this.#nameBytes += name.length;
    return row;
  }

  finish(): TableData {
    const rows = this.table.rows.slice(0, this.names.length * ROW_BYTES);
    return { rows, names: Buffer.from(this.names.join(""), "latin1") };
  }
}

export function rowBytes(table: EntryTable, row: number): Uint8Array {
  return table.rows.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES);
}

export function rawName(table: EntryTable, row: number): string {
  return table.nameBytes(row).toString("latin1");
}

export function lowerAscii(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
