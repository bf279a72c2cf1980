import type { Format } from "./plan.ts";

const FORMATS: readonly (readonly [RegExp, Format])[] = [
  [/\.(zip|[jwerpsa]ar)$/i, "zip"],
  [/\.tar$/i, "tar"],
  [/\.(tar\.gz|tgz)$/i, "tar.gz"],
  [/\.(tar\.bz2|tbz2)$/i, "tar.bz2"],
  [/\.(tar\.xz|txz)$/i, "tar.xz"],
  [/\.tar\.snappy$/i, "tar.snappy"],
];

/** The format that a file's extension stands for, if it is an archive's. */
export function archiveFormat(name: string): Format | undefined {
  return FORMATS.find(([pattern]) => pattern.test(name))?.[1];
}
