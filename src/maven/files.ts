import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? (error as Error).message;
}

/** A file's bytes, or undefined if there is no such file. */
export function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    const code = errorCode(error);
    if (code === "ENOENT" || code === "ENOTDIR" || code === "EISDIR") return undefined;
    throw new BuildError({ code: "file-unreadable", message: `The file cannot be read (${code})`, location: { file } });
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch {
    return false;
  }
}

/** Epoch milliseconds, or 0 if there is no such file. */
export function modifiedAt(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** A name beside `file` that no other writer uses. */
export function temporaryName(file: string): string {
  return `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

export function discard(temporary: string): void {
  if (existsSync(temporary)) rmSync(temporary, { force: true });
}

export function unwritable(file: string, error: unknown): BuildError {
  const message = `The file cannot be written (${errorCode(error)})`;
  return new BuildError({ code: "file-unwritable", message, location: { file } });
}

/** Another build, Maven's too, sees the old file or the new one and never a part. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const temporary = temporaryName(file);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(temporary, content);
    renameSync(temporary, file);
  } catch (error) {
    discard(temporary);
    throw unwritable(file, error);
  }
}
