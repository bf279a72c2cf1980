// Another build, Maven's too, may be reading these files, so it sees the old one or the new one and never a part.
import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { isRunning } from "../formats/process-id.ts";
import { errorCode, modifiedAt } from "./files.ts";

const TEMPORARY = /\.jarsmith-([\w-]*)-(\d+)-[a-z\d]*\.tmp$/;
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** Machines and containers share repositories, and a process id means nothing on another one. There the age decides. */
function removeAbandoned(folder: string, ownHost: string): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const [, host, pid] = TEMPORARY.exec(name) ?? [];
    if (pid === undefined) continue;
    const file = join(folder, name);
    if ((host === ownHost && !isRunning(Number(pid))) || Date.now() - modifiedAt(file) > ABANDONED_AFTER_MS) {
      discard(file);
    }
  }
}

/** A name beside `file` that no other writer uses. Clears away what killed builds left in that folder. */
export function temporaryName(file: string): string {
  const { hostname } = require("node:os") as typeof import("node:os");
  const host = hostname()
    .replace(/[^\w-]/g, "_")
    .slice(0, 64);
  try {
    removeAbandoned(dirname(file), host);
  } catch {
    // Another user's leftover harms nothing, and a folder that cannot be written fails the write that follows.
  }
  return `${file}.jarsmith-${host}-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

export function discard(temporary: string): void {
  if (existsSync(temporary)) rmSync(temporary, { force: true });
}

export function unwritable(file: string, error: unknown): BuildError {
  const message = `The file cannot be written (${errorCode(error)})`;
  return new BuildError({ code: "file-unwritable", message, location: { file } });
}

function replace(file: string, fill: (temporary: string) => void): void {
  const temporary = temporaryName(file);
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
