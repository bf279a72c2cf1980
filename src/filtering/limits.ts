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

/** `chain` holds the properties being expanded, and `key` is the one that came up again. */
export function cycleError(
  chain: readonly string[],
  key: string,
  location: Location | undefined,
  locate?: (key: string) => Location | undefined,
): BuildError {
  const cycle = chain.slice(chain.indexOf(key));
  return new BuildError({
    code: "property-cycle",
    message: `Properties refer to each other in a cycle: ${[...cycle, key].join(" -> ")}`,
    location,
    notes: cycle.flatMap((name) => {
      const place = locate?.(name);
      return place ? [`${name} is defined at ${place.file}:${place.line}`] : [];
    }),
    fix: "Give one of them a value that does not depend on the others.",
  });
}
