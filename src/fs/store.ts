// A JSON file that one build leaves for the next, such as {"format":1,"products":[...]}.
import { existsSync, readFileSync } from "node:fs";
import { writeAtomically } from "./atomic-files.ts";

/** Undefined if the file is missing, damaged or of another format. `check` may throw, as on a missing field. */
export function readStore<T>(file: string, format: number, check: (stored: T) => boolean): T | undefined {
  // Most are missing in a clean build, and an exception is slow.
  if (!existsSync(file)) return undefined;
  try {
    const stored = JSON.parse(readFileSync(file, "utf8")) as T & { readonly format: number };
    return stored.format === format && check(stored) ? stored : undefined;
  } catch {
    return undefined;
  }
}

export function writeStore(file: string, format: number, value: object): void {
  writeAtomically(file, JSON.stringify({ format, ...value }));
}
