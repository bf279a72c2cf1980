import type { PlaceholderSyntax } from "../formats/placeholder-syntax.ts";
import type { Relocation } from "../formats/relocator.ts";
import type { TableData } from "../kernel/entry-table.ts";
import type {
  Combination,
  FileBatch,
  FolderRequest,
  KernelFailure,
  Levels,
  Recoding,
  Spool,
  Targets,
  Writing,
} from "../kernel/kernel.ts";
import { loadKernel } from "../kernel/load.ts";
import { toFailure } from "./failures.ts";
import type { BlockCodec } from "./tar/write-tar.ts";

/** The work that any thread may take. Arguments and results are plain data. */
const TASKS = {
  ready: () => void loadKernel(),
  checksum: (fd: number, size: number) => loadKernel().checksum(fd, size),
  listFolders: (folders: readonly FolderRequest[]) => loadKernel().listFolders(folders),
  combineTables: (tables: readonly TableData[], combination: Combination) =>
    loadKernel().combineTables(tables, combination),
  layOut: (table: TableData, start: number) => loadKernel().layOut(table, start),
  recode: (rows: Uint8Array, recoding: Recoding, relocations: readonly Relocation[]) =>
    loadKernel().recodeEntries(rows, recoding, relocations),
  references: (rows: Uint8Array) => loadKernel().classReferences(rows),
  scan: (batch: FileBatch, syntax: PlaceholderSyntax) => loadKernel().scanFiles(batch, syntax),
  pack: (batch: FileBatch, levels: Levels, spool: Spool) => loadKernel().packFiles(batch, levels, spool),
  copy: (batch: FileBatch, targets: Targets) => loadKernel().copyFiles(batch, targets),
  writeEntries: (table: TableData, fd: number, offset: number, writing: Writing) =>
    loadKernel().writeEntries(table, fd, offset, writing),
  compress: async (codec: BlockCodec, block: Uint8Array, level: number | undefined) =>
    (await import("./tar/compress-block.ts")).compressBlock(codec, block, level),
};

export type TaskName = keyof typeof TASKS;
export type TaskArguments<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

/** Their data takes about as long to copy to a worker as they take to run. */
export const UNWIELDY: readonly TaskName[] = ["listFolders", "combineTables", "layOut"];

export interface Task {
  readonly name: TaskName;
  readonly args: readonly unknown[];
}

/** A failure travels as data, since an error loses its fields on the way from a worker. */
export type Outcome = { readonly result: unknown } | { readonly failure: KernelFailure };

type Work = (...args: readonly unknown[]) => unknown;

async function attempt(work: Work, args: Task["args"]): Promise<Outcome> {
  try {
    return { result: await work(...args) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}

export function runTask({ name, args }: Task): Promise<Outcome> {
  return attempt(TASKS[name] as Work, args);
}

/** Undefined if the kernel cannot run this kind of task on an I/O thread. */
export function runInBackground({ name, args }: Task): Promise<Outcome> | undefined {
  const work = (loadKernel().background as Partial<Record<TaskName, Work>> | undefined)?.[name];
  return work && attempt(work, args);
}
