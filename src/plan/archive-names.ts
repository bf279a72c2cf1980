/** The extensions of Java's archives, which are zips with a manifest. */
export const JAR_EXTENSIONS = ["jar", "war", "ear", "rar", "par", "sar"];

/** Each archive format, with the file extensions that stand for it. */
const EXTENSIONS = {
  zip: ["zip", ...JAR_EXTENSIONS],
  tar: ["tar"],
  "tar.gz": ["tar.gz", "tgz"],
  "tar.bz2": ["tar.bz2", "tbz2"],
  "tar.xz": ["tar.xz", "txz"],
  "tar.snappy": ["tar.snappy"],
};

export type ArchiveFormat = keyof typeof EXTENSIONS;

export const ARCHIVE_FORMATS = Object.keys(EXTENSIONS) as ArchiveFormat[];

export const FORMAT_BY_EXTENSION: ReadonlyMap<string, ArchiveFormat> = new Map(
  ARCHIVE_FORMATS.flatMap((format) => EXTENSIONS[format].map((extension) => [extension, format] as const)),
);

/** The format that a file's extension stands for, if it is an archive's. */
export function archiveFormat(name: string): ArchiveFormat | undefined {
  const lowerCase = name.toLowerCase();
  return [...FORMAT_BY_EXTENSION].find(([extension]) => lowerCase.endsWith(`.${extension}`))?.[1];
}
