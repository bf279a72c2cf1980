// The files that an archive's configuration asks for, and whether its settings fit them.
import { archiveFormat } from "../plan/archive-names.ts";
import type { Format } from "../plan/plan.ts";
import type { Layout } from "./layers.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig } from "./types.ts";

export interface Target {
  readonly file: string;
  readonly format: Format;
  /** Undefined for the base archive. */
  readonly environment?: string;
}

export function layoutOf({ layout, output }: ArchiveConfig): Layout {
  const extensions = [output].flat().map((name) => /\.([jw]ar)$/i.exec(name)?.[1]?.toLowerCase());
  return layout ?? (extensions.find(Boolean) as Layout | undefined) ?? "plain";
}

function refuseMisfits(archive: ArchiveConfig, formats: readonly Format[], place: Place): void {
  const refuse = (keys: readonly (keyof ArchiveConfig)[], need: string, fix?: string): void => {
    const key = keys.find((name) => archive[name] && !(Array.isArray(archive[name]) && archive[name].length === 0));
    if (key) throw place.at(key).error(`this needs ${need}`, fix);
  };
  const layout = layoutOf(archive);
  if (layout !== "jar") {
    const fix = "Make a jar as an archive of its own, and list it among this one's inputs or dependencies.";
    refuse(["relocations", "relocateDependencies", "relocateSources", "minimize"], "the jar layout", fix);
  }
  if (layout !== "plain") refuse(["into"], "the plain layout", "Give into to single inputs.");
  if (formats.some((format) => format !== "zip")) refuse(["launchScript"], "every output to be a zip or jar");
  if (!formats.some((format) => format.startsWith("tar"))) refuse(["owner"], "a tar among the outputs");
  if (!archive.dependencies) refuse(["dependencyFilter", "relocateDependencies", "minimize"], "dependencies");
  if (!archive.inputs?.length && !archive.dependencies?.length && !archive.overlays?.length) {
    throw place.error("the archive has no inputs, dependencies or overlays");
  }
}

/** The base archive in each format, then each environment's. */
export function targetsOf(archive: ArchiveConfig, place: Place): Target[] {
  const bases = [archive.output].flat().map((name) => {
    const format = archive.format ?? (/[/\\]$/.test(name) ? "directory" : archiveFormat(name));
    if (format) return { file: place.resolve(name), format };
    const fix = "End it in .jar, .war, .zip, .tar.gz or the like, or in a slash for a folder, or set format.";
    throw place.at("output").error(`the name ${name} does not tell the format`, fix);
  });
  refuseMisfits(
    archive,
    bases.map(({ format }) => format),
    place,
  );
  const copies = Object.keys(archive.environments ?? {}).flatMap((environment) => {
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(environment)) {
      const fix = "Use letters, digits, dots, hyphens and underscores.";
      throw place.at("environments", environment).error("this name cannot be part of a file name", fix);
    }
    return bases.map(({ file, format }) => {
      const end = format === "directory" ? file.length : file.search(/(\.tar)?(\.[a-z]\w*)?$/i);
      return { file: `${file.slice(0, end)}-${environment}${file.slice(end)}`, format, environment };
    });
  });
  return [...bases, ...copies];
}
