import { BuildError, type Location } from "../diagnostics/diagnostic.ts";

/** Characters that one placeholder may expand to. */
const MAX_VALUE_LENGTH = 16 * 2 ** 20;
/** Properties that may refer to each other in one chain. */
const MAX_DEPTH = 500;
/** Characters that the placeholders of one file may expand to together. */
const MAX_FILE_GROWTH = 256 * 2 ** 20;

function limitError(message: string, location: Location | undefined): BuildError {
  return new BuildError({
    code: "filter-limit",
    message,
    location,
    fix: "Look for properties that repeat each other, or leave this file unfiltered.",
  });
}

export function checkValueLength(length: number, key: string, location: Location | undefined): void {
  if (length > MAX_VALUE_LENGTH) throw limitError(`The property ${key} expands past the limit of 16 MiB`, location);
}

export function checkDepth(depth: number, key: string, location: Location | undefined): void {
  if (depth <= MAX_DEPTH) return;
  throw limitError(`The references that lead to ${key} are nested past the limit of ${MAX_DEPTH}`, location);
}

export function checkFileGrowth(length: number, location: Location): void {
  if (length > MAX_FILE_GROWTH) throw limitError("The placeholders expand past the limit of 256 MiB a file", location);
}
