import { createHash } from "node:crypto";
import { createReadStream, lutimesSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import type { ReadEntry } from "tar";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { sevenZip } from "../../formats/seven-zip.ts";
import type { Artifact } from "../../maven/project.ts";
import type { Rename } from "../../plan/name-mappers.ts";
import type { ArchiveLayer, FolderLayer } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";

const TAR = /(?:^|\.)(?:tar|tgz|tbz2|txz|tar\.(?:gz|bz2|xz))$/;
const UNREADABLE = /(?:^|\.)(?:gz|bz2|xz|snappy|zst|7z|pom)$/;

async function tarBytes(file: string, extension: string): Promise<Iterable<Uint8Array> | AsyncIterable<Uint8Array>> {
  // The tar library recognises gzip by itself.
  if (!/(?:bz2|xz)$/.test(extension)) return createReadStream(file);
  return [await sevenZip("expand", extension.endsWith("xz") ? "xz" : "bzip2", readFileSync(file))];
}

/** A tar cannot be read in place, so it is extracted among the goal's own records. */
async function extractTar(
  { outputs, stateDirectory }: GoalContext,
  { file, extension }: Artifact,
): Promise<FolderLayer> {
  const { UnpackSync } = await import("tar");
  const folder = join(stateDirectory, "unpacked", createHash("sha256").update(file).digest("hex").slice(0, 16));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const times = new Map<string, Date>();
  const onReadEntry = ({ path, type, mtime }: ReadEntry): void => {
    if (type === "Directory" || type === "SymbolicLink") times.set(posix.join(path, "."), mtime ?? new Date(0));
  };
  // Strict, so that a path that leads outside by `..`, a root or a link is an error and is not just left out.
  const unpack = new UnpackSync({
    cwd: folder,
    strict: true,
    chmod: true,
    processUmask: 0,
    preserveOwner: false,
    onReadEntry,
  });
  let failure: (Error & { entry?: { path?: string } }) | undefined;
  unpack.on("error", (error) => {
    failure ??= error;
  });
  try {
    for await (const piece of await tarBytes(await outputs.locate(file), extension)) {
      if (!failure) unpack.write(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
    }
    unpack.end();
    // Extracting leaves folders and links with the clock's time.
    if (!failure) for (const [path, time] of times) lutimesSync(join(folder, path), time, time);
  } catch (error) {
    failure ??= error as Error;
  }
  // A folder that exists only as a parent is no entry of the tar.
  const rename: Rename = (path, isDirectory) => (isDirectory && !times.has(path) ? undefined : path);
  if (!failure) return { kind: "folder", path: folder, label: file, followSymlinks: false, rename };
  rmSync(folder, { recursive: true, force: true });
  throw new BuildError({
    code: "tar-invalid",
    message: `Cannot unpack this tar: ${failure.message}`,
    location: { file, entry: failure.entry?.path },
    fix: "Replace it with one that is whole, and whose entries and links all stay inside it.",
  });
}

/** A layer with the contents of an artifact: a zip, a tar, or a module's classes folder. */
export async function unpackSource(
  context: GoalContext,
  artifact: Artifact,
  location: Location | undefined,
): Promise<ArchiveLayer | FolderLayer> {
  const { file, extension } = artifact;
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) return { kind: "folder", path: file };
  if (TAR.test(extension)) return extractTar(context, artifact);
  if (!UNREADABLE.test(extension)) return { kind: "archive", path: file };
  throw new BuildError({
    code: "unpack-unsupported",
    message: `jarsmith cannot unpack ${file}, which is of type ${artifact.type}`,
    location,
    fix: "Exclude it. Zips, jars, tar, tar.gz, tar.bz2 and tar.xz can be unpacked.",
    lacks: `unpacking ${extension}`,
  });
}
