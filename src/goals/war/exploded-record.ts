import type { Stats } from "node:fs";
import { join, relative } from "node:path";
import { readStore, writeStore } from "../../fs/store.ts";
import type { GoalContext } from "../goal.ts";

const FORMAT = 1;

/** What jarsmith last exploded into one folder, so that it is never taken for another tool's work. */
export interface ExplodedRecord {
  /** By path, that of a folder with a slash. */
  readonly signatures: ReadonlyMap<string, string>;
  /** The start time of the build that wrote them. */
  readonly build?: number;
  /** Set if another tool exploded a webapp there: a time, in epoch milliseconds, by which it had finished. */
  readonly leftoversBefore?: number;
}

interface StoredRecord extends Omit<ExplodedRecord, "signatures"> {
  readonly folder: string;
  readonly signatures: [string, string][];
}

export function signatureOf(stats: Stats): string {
  return stats.isDirectory() ? "" : `${stats.size} ${Math.round(stats.mtimeMs)}`;
}

function recordFile({ stateDirectory }: GoalContext): string {
  return join(stateDirectory, "exploded.json");
}

function readAll(context: GoalContext): StoredRecord[] {
  const isWhole = ({ records }: { records: StoredRecord[] }): boolean =>
    records.every(({ signatures }) => signatures.every(Array.isArray));
  return readStore(recordFile(context), FORMAT, isWhole)?.records ?? [];
}

export function readRecord(context: GoalContext, folder: string): ExplodedRecord | undefined {
  const key = relative(context.project.basedir, folder);
  const stored = readAll(context).find((record) => record.folder === key);
  return stored && { ...stored, signatures: new Map(stored.signatures) };
}

export function writeRecord(context: GoalContext, folder: string, record: ExplodedRecord): void {
  const key = relative(context.project.basedir, folder);
  const records = readAll(context).filter((other) => other.folder !== key);
  records.push({ ...record, folder: key, signatures: [...record.signatures] });
  writeStore(recordFile(context), FORMAT, { records });
}
