// Another build, Maven's too, may be reading these files, so it sees the old one or the new one and never a part.
import { constants, copyFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { errorCode } from "./files.ts";
import { SYSTEM_ERRORS } from "./system-errors.ts";
import { temporaryName } from "./temporary-names.ts";

export function discard(temporary: string): void {
  if (existsSync(temporary)) rmSync(temporary, { force: true });
}

export function unwritable(file: string, error: unknown): BuildError {
  const message = `The file cannot be written (${errorCode(error)})`;
  return new BuildError({
    code: "file-unwritable",
    message,
    location: { file },
    fix: SYSTEM_ERRORS.get(errorCode(error))?.[1],
  });
}

function replace(file: string, fill: (temporary: string) => void): void {
  const temporary = temporaryName(dirname(file));
  try {
    mkdirSync(dirname(file), { recursive: true });
    fill(temporary);
    renameSync(temporary, file);
  } catch (error) {
    discard(temporary);
    throw unwritable(file, error);
  }
}

export function writeAtomically(file: string, content: string | Uint8Array, mode?: number): void {
  replace(file, (temporary) => writeFileSync(temporary, content, { mode }));
}

export function copyAtomically(source: string, file: string): void {
  replace(file, (temporary) => copyFileSync(source, temporary, constants.COPYFILE_FICLONE));
}
