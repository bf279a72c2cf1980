// From the paths, globs and coordinates of a configuration to files.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import type { ResolvedDependency } from "../maven/project.ts";
import type { ConfigContext } from "./context.ts";
import type { Wanted } from "./coordinates.ts";
import type { Place } from "./place.ts";
import type { DependencyInfo, GeneratedInput, Input, SourceInput } from "./types.ts";

export type Role = "inputs" | "dependencies" | "overlays";

/** One file or folder that an input stands for. */
export interface FoundFile {
  readonly input: SourceInput;
  readonly place: Place;
  readonly role: Role;
  readonly isFolder: boolean;
  /** Its path in the archive if it is not unpacked. */
  readonly name: string;
  readonly label: string;
  readonly info: DependencyInfo;
}

export type Found = FoundFile | { readonly input: GeneratedInput; readonly place: Place; readonly role: Role };

type Match = Pick<FoundFile, "isFolder" | "name" | "label" | "info">;

/** Two letters at least, so that `C:x` is a path. */
const COORDINATES = /^[\w.-]{2,}:[\w.-]+(:[^:/\\]*){0,3}$/;

/** The content of a file that a setting names. */
export function readNamedFile(name: string, place: Place): Buffer {
  const file = place.resolve(name);
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readFileSync(file);
  throw place.error(`there is no file ${file}`, undefined, "input-missing");
}

function pathMatch(file: string, name: string, isFolder: boolean, { origin }: Place): Match {
  // Bazel's inputs lie outside the configuration's folder, in a working folder whose name differs in every run.
  const route = [origin.folder, "."].map((folder) => relative(folder, file)).find((path) => !path.startsWith(".."));
  return { isFolder, name, label: route === undefined ? file : route || ".", info: { file, direct: true } };
}

function artifactMatch(resolved: ResolvedDependency, isTaken: (name: string) => boolean): Match {
  const { groupId, artifactId, baseVersion: version, type, classifier, extension, file, trail } = resolved;
  const name = `${[artifactId, version, classifier].filter(Boolean).join("-")}.${extension}`;
  return {
    isFolder: false,
    name: isTaken(name) ? `${groupId}-${name}` : name,
    label: [groupId, artifactId, ...(classifier ? [type, classifier] : []), version].join(":"),
    info: { file, direct: trail.length === 0, groupId, artifactId, version, type, classifier },
  };
}

async function matchGlob(context: ConfigContext, glob: string, input: SourceInput, place: Place): Promise<Match[]> {
  const segments = glob.replaceAll("\\", "/").replace(/\/+$/, "").split("/");
  const start = segments.findIndex((segment) => /[*?]/.test(segment));
  const base = place.resolve(start === 0 ? "." : `${segments.slice(0, start).join("/")}/`);
  const select = [
    { includes: [segments.slice(start).join("/")] },
    input.defaultExcludes === false ? {} : DEFAULT_EXCLUDES,
  ];
  // `modules/*/classes` means folders, and `conf/*` only files.
  const takesFolders = glob.endsWith("/") || !/[*?]/.test(segments.at(-1) ?? "");
  const unwritten = [...context.unwritten];
  return (await context.outputs.listFolder(base, select))
    .filter(({ path, isDirectory }) => path !== "" && (isDirectory ? takesFolders : !glob.endsWith("/")))
    .map(({ path, isDirectory }) => pathMatch(join(base, path), path, isDirectory, place))
    .filter(({ info }) => !unwritten.some((output) => `${info.file}${sep}`.startsWith(output + sep)));
}

async function matchPath(context: ConfigContext, text: string, input: SourceInput, place: Place): Promise<Match[]> {
  const file = place.resolve(text);
  if (context.unwritten.has(file)) {
    const fix = "An archive can hold only those that are listed before it.";
    throw place.error(`${text} is the output of this archive or a later one`, fix, "output-is-input");
  }
  const isFolder = existsSync(file) && statSync(file).isDirectory();
  if (context.outputs.exists(file)) return [pathMatch(file, basename(file), isFolder, place)];
  const isGlob = /[*?]/.test(text);
  const matches = isGlob ? await matchGlob(context, text, input, place) : [];
  if (matches.length > 0 || input.optional) return matches;
  const message = isGlob ? `nothing matches ${text} in ${place.origin.folder}` : `${file} does not exist`;
  const fix = ["NFC", "NFD"].some((form) => existsSync(place.resolve(text.normalize(form))))
    ? "The name on disk looks the same but composes its accents differently. Copy it from there."
    : "Correct the path or, if it may be absent, set optional to true.";
  throw place.error(message, fix, "input-missing");
}

/** What a list of inputs stands for, in order. `place` is the list's. */
export async function findInputs(
  context: ConfigContext,
  inputs: readonly Input[] = [],
  role: Role,
  place: Place,
): Promise<Found[]> {
  const items = inputs.map((given, index) => {
    const input = typeof given === "string" ? { from: given } : given;
    const at = place.at(index);
    if ("content" in input) return { input, place: at, sources: [] };
    const exclusions = (input.transitive ?? role === "dependencies") ? (input.exclusions ?? []) : ["*:*"];
    const isCoordinates = (text: string): boolean => COORDINATES.test(text.trim()) && !existsSync(at.resolve(text));
    const sources = [input.from]
      .flat()
      .map((text): string | Wanted =>
        isCoordinates(text) ? { coordinates: text.trim(), exclusions, place: at } : text,
      );
    return { input, place: at, sources };
  });
  const wanted = items
    .flatMap(({ sources }) => sources)
    .filter((source): source is Wanted => typeof source !== "string");
  const shares =
    wanted.length > 0
      ? await (await import("./coordinates.ts")).resolveTogether(await context.repositories(), wanted)
      : undefined;

  const found: Found[] = [];
  const names = new Set<string>();
  const isTaken = (name: string): boolean => names.size === names.add(name).size;
  for (const { input, place: at, sources } of items) {
    if ("content" in input) {
      found.push({ input, place: at, role });
      continue;
    }
    const before = found.length;
    for (const source of sources) {
      const matches =
        typeof source === "string"
          ? await matchPath(context, source, input, at)
          : (shares?.get(source) ?? []).map((resolved) => artifactMatch(resolved, isTaken));
      for (const match of matches) found.push({ ...match, input, place: at, role });
    }
    if (input.name !== undefined && found.length > before + 1) {
      throw at
        .at("name")
        .error(`one name cannot serve ${found.length - before} files`, "Use mappers to rename several.");
    }
  }
  return found;
}
