import { readStore, writeStore } from "../../fs/store.ts";
import type { Fact } from "./file-facts.ts";

const FORMAT = 1;

/** What one execution of the compiler left behind. */
export interface CompileRecord {
  /** The module's folder, since a copy of the module must not touch the original's files. */
  readonly basedir: string;
  /** The digest of its inputs. Absent unless it succeeded. */
  readonly inputs?: string;
  /** Each file that it wrote, with the digest of its content. */
  readonly products: readonly (readonly [string, string])[];
  /** Present while javac runs: the files that were there before, so that an interrupted run can be undone. */
  readonly bystanders?: readonly string[];
  readonly facts: readonly (readonly [string, Fact])[];
}

function isPairs(value: unknown): boolean {
  return Array.isArray(value) && value.every((pair) => Array.isArray(pair) && typeof pair[0] === "string" && pair[1]);
}

/** Undefined if there is none that this version can use. The paths of a module that has moved are moved too. */
export function readRecord(file: string, basedir: string): CompileRecord | undefined {
  const record = readStore<CompileRecord>(file, FORMAT, ({ products, facts }) => isPairs(products) && isPairs(facts));
  if (!record || record.basedir === basedir) return record;
  const products = record.products
    .filter(([path]) => path.startsWith(record.basedir))
    .map(([path, content]) => [basedir + path.slice(record.basedir.length), content] as const);
  return { basedir, products, facts: [] };
}

export function writeRecord(file: string, record: CompileRecord): void {
  writeStore(file, FORMAT, record);
}
