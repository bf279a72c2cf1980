import { getSystemErrorMap } from "node:util";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { SYSTEM_ERRORS } from "../fs/system-errors.ts";
import type { KernelFailure } from "../kernel/kernel.ts";

/** Where a failed request's item came from, and what was being written. */
export interface ErrorContext {
  readonly input: (item: number | undefined) => Location;
  readonly output?: string | ((item: number | undefined) => string);
}

/** What both kernels say of a file whose size is not the listed one. */
const FILE_CHANGED = "it changed during the build";

export function toFailure(error: unknown): KernelFailure {
  const { message, errno, item, writing } = error as KernelFailure;
  return { message, errno, item, writing };
}

function systemCause({ errno, message }: KernelFailure): { cause: string; fix?: string } {
  const [code, description] = getSystemErrorMap().get(errno ?? 0) ?? [];
  return code ? { cause: `${description} (${code})`, fix: SYSTEM_ERRORS.get(code)?.[1] } : { cause: message };
}

export function writeError(file: string, failure: KernelFailure): BuildError {
  const { cause, fix } = systemCause(failure);
  return new BuildError({ code: "output-failed", message: `Cannot write ${file}: ${cause}`, fix });
}

export function changedError(file: string): BuildError {
  return new BuildError({
    code: "input-changed",
    message: `Cannot use ${file}: ${FILE_CHANGED}`,
    location: { file },
    fix: "Build again once nothing else writes to it.",
  });
}

export function explain(failure: KernelFailure, { input, output }: ErrorContext): BuildError {
  if (failure.writing && output) return writeError(typeof output === "string" ? output : output(failure.item), failure);
  const location = input(failure.item);
  if (failure.message === FILE_CHANGED) return changedError(location.file);
  const subject = location.entry === undefined ? location.file : `${location.entry} in ${location.file}`;
  if (failure.errno !== undefined) {
    const { cause, fix } = systemCause(failure);
    return new BuildError({ code: "input-unreadable", message: `Cannot read ${subject}: ${cause}`, location, fix });
  }
  const fix =
    location.entry === undefined
      ? "Replace the file. If it came from a repository, delete it there so that it is fetched again."
      : "Replace the archive, or exclude the entry.";
  return new BuildError({ code: "input-invalid", message: `Cannot use ${subject}: ${failure.message}`, location, fix });
}

/** Runs kernel or file system calls on this thread, and turns their failure into a message. */
export function withContext<T>(errorContext: ErrorContext, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BuildError ? error : explain(toFailure(error), errorContext);
  }
}

export function reading<T>(file: string, work: () => T): T {
  return withContext({ input: () => ({ file }) }, work);
}

export function writingTo<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BuildError ? error : writeError(file, toFailure(error));
  }
}

/** Like `Promise.all`, but waits for everything and reports the first failure by position, whatever the timing. */
export async function allInOrder<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(promises)).map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
