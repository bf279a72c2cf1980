import { EntryTable } from "../entry-table.ts";
import { forEachItem } from "../io.ts";
import { ClassUses } from "./class-uses.ts";
import { ConstantPool, Tag } from "./constant-pool.ts";
import { readContent } from "./reader.ts";
import { mapClassName, mapSignature } from "./signature.ts";

export function classReferences(rows: Uint8Array): string[] {
  const table = new EntryTable({ rows });
  const names = new Set<string>();
  const add = (name: string): string => {
    names.add(name);
    return name;
  };
  forEachItem(table.count, (row) => {
    const pool = new ConstantPool(readContent(table, row));
    const { uses, constants } = new ClassUses(pool, { listConstants: true });
    for (const { kind, index } of uses) if (kind === "signature") mapSignature(pool.text(index), add);
    for (const index of constants) if (pool.tag(index) === Tag.class) mapClassName(pool.className(index), add);
  });
  return [...names].sort().map((name) => Buffer.from(name, "latin1").toString());
}
