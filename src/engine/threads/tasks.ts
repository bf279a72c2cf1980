import type { BackgroundCall, Kernel, KernelFailure } from "../../kernel/kernel.ts";
import { loadKernel } from "../../kernel/load.ts";
import { toFailure } from "../failures.ts";
import type { BlockCodec } from "../output/tar/write-tar.ts";

const OWN_TASKS = {
  ready: () => void loadKernel(),
  compress: async (codec: BlockCodec, block: Uint8Array, level: number | undefined) =>
    (await import("../output/tar/compress-block.ts")).compressBlock(codec, block, level),
};

/** The work that any thread may take. Arguments and results are plain data. */
type Tasks = typeof OWN_TASKS & Pick<Kernel, BackgroundCall | "relocateEntries" | "classReferences">;

export type TaskName = keyof Tasks;
export type TaskArguments<Name extends TaskName> = Parameters<Tasks[Name]>;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface Task {
  readonly name: TaskName;
  readonly args: readonly unknown[];
}

/** A failure is returned as data, since an error loses its fields between threads. */
export type Outcome = { readonly result: unknown } | { readonly failure: KernelFailure };

async function attempt(calls: object, { name, args }: Task): Promise<Outcome> {
  try {
    return { result: await (calls as Record<TaskName, (...all: readonly unknown[]) => unknown>)[name](...args) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}

export function runTask(task: Task): Promise<Outcome> {
  return attempt(task.name in OWN_TASKS ? OWN_TASKS : loadKernel(), task);
}

export function canRunInBackground(name: TaskName): boolean {
  return name in (loadKernel().background ?? {});
}

export function runInBackground(task: Task): Promise<Outcome> {
  return attempt(loadKernel().background as object, task);
}
