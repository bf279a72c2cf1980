import type { PlaceholderSyntax } from "../formats/placeholder-syntax.ts";
import type { Relocation } from "../formats/relocator.ts";
import type { TableData } from "../kernel/entry-table.ts";
import { writeAll } from "../kernel/io.ts";
import type { FileBatch, KernelFailure, Levels, Recoding, Spool, Targets } from "../kernel/kernel.ts";
import { loadKernel } from "../kernel/load.ts";
import { checksum } from "./checksum.ts";
import { toFailure } from "./failures.ts";
import type { BlockCodec } from "./tar/write-tar.ts";

/** Larger writes get large blocks of page cache, which a virtual machine must often fetch from its host first. */
const WRITE_BYTES = 1 << 18;

type PlacedData = readonly [data: Uint8Array, position: number];

/** The work that any thread may take. Arguments and results are plain data. */
const TASKS = {
  ready: () => void loadKernel(),
  checksum,
  recode: (rows: Uint8Array, recoding: Recoding, relocations: readonly Relocation[]) =>
    loadKernel().recodeEntries(rows, recoding, relocations),
  references: (rows: Uint8Array) => loadKernel().classReferences(rows),
  scan: (batch: FileBatch, syntax: PlaceholderSyntax) => loadKernel().scanFiles(batch, syntax),
  pack: (batch: FileBatch, levels: Levels, spool: Spool) => loadKernel().packFiles(batch, levels, spool),
  copy: (batch: FileBatch, targets: Targets) => loadKernel().copyFiles(batch, targets),
  write: (table: TableData, fd: number, offset: number, helped: boolean, apart: readonly PlacedData[]) => {
    loadKernel().writeEntries(table, fd, offset, helped);
    for (const [data, position] of apart) {
      for (let at = 0; at < data.length; at += WRITE_BYTES)
        writeAll(fd, data.subarray(at, at + WRITE_BYTES), position + at);
    }
  },
  compress: async (codec: BlockCodec, block: Uint8Array, level: number | undefined) =>
    (await import("./tar/compress-block.ts")).compressBlock(codec, block, level),
};

export type TaskName = keyof typeof TASKS;
export type TaskArguments<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task {
  readonly name: TaskName;
  readonly args: readonly unknown[];
}

/** A failure travels as data, since an error loses its fields on the way from a worker. */
export type Outcome = { readonly result: unknown } | { readonly failure: KernelFailure };

export async function runTask({ name, args }: Task): Promise<Outcome> {
  try {
    return { result: await (TASKS[name] as (...all: readonly unknown[]) => unknown)(...args) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
