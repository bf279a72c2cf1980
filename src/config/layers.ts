// From what the inputs stand for to the layers of a plan.
import { relative, sep } from "node:path";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import { compileGlobs, compileSelectors, type Selector } from "../formats/glob.ts";
import { convertLineEndings } from "../formats/line-endings.ts";
import { compileNameMappers, type Rename } from "../plan/name-mappers.ts";
import type { Layer, Rewrite } from "../plan/plan.ts";
import type { TextFilter } from "../plan/text-filter.ts";
import type { Found, FoundFile } from "./find-inputs.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig, InputOptions, SourceInput } from "./types.ts";
import { bytesOf, callUserCode, wrongResult } from "./user-code.ts";

export type Layout = NonNullable<ArchiveConfig["layout"]>;

export interface LayerSettings {
  readonly archive: ArchiveConfig;
  readonly layout: Layout;
  /** Outputs that a folder may hold and must not supply. */
  readonly unwritten: readonly string[];
  /** Asked for only by an input that is filtered. */
  filter?(): TextFilter;
  /** Runs before each input's own changes. */
  readonly rewrite?: Rewrite;
}

const LIBRARY_FOLDERS: Readonly<Record<Layout, string>> = { jar: "", war: "WEB-INF/lib", plain: "lib" };
const STATE_FOLDERS: Selector = { excludes: ["**/.jarsmith/**"] };

export function modeOf(octal: string | undefined): number | undefined {
  return octal === undefined ? undefined : Number.parseInt(octal, 8);
}

function renameOf({ mappers = [] }: SourceInput, place: Place): Rename | undefined {
  const steps = mappers.map((mapper, index): Rename => {
    const at = place.at("mappers", index);
    if (typeof mapper !== "function") return at.errorContext(() => compileNameMappers([mapper]));
    return (path) => {
      const what = `The name mapper, given ${path},`;
      const name: unknown = callUserCode(what, at, () => mapper(path)) ?? undefined;
      if (name === undefined || typeof name === "string") return name;
      throw wrongResult(what, at, "no string", "Return the new path, or nothing to leave the file out.");
    };
  });
  if (steps.length === 0) return undefined;
  return (path, isDirectory) =>
    isDirectory ? undefined : steps.reduce<string | undefined>((name, step) => name && step(name, false), path);
}

function rewriteOf({ lineEndings, transform }: InputOptions, place: Place, first?: Rewrite): Rewrite | undefined {
  if (!lineEndings && !transform) return first;
  return {
    accepts: () => true,
    apply(original, path) {
      let content = first?.accepts(path) ? first.apply(original, path) : original;
      if (transform) {
        const [what, at] = [`The transform, given ${path},`, place.at("transform")];
        const result = bytesOf(callUserCode(what, at, () => transform(Buffer.from(content), path)) ?? content);
        if (!result) throw wrongResult(what, at, "neither text nor bytes", "Return the new content, or nothing.");
        content = result;
      }
      return (lineEndings && convertLineEndings(content, lineEndings === "lf" ? "\n" : "\r\n")) || content;
    },
  };
}

function filterOf({ filter }: InputOptions, settings: LayerSettings): TextFilter | undefined {
  const whole = filter ? settings.filter?.() : undefined;
  if (!whole || typeof filter !== "object") return whole;
  const accepts = compileGlobs(filter);
  return { syntax: whole.syntax, time: whole.time, accepts, apply: (file, log) => whole.apply(file, log) };
}

function isUnpacked({ input, role, name }: FoundFile, layout: Layout): boolean {
  const usually = layout === "jar" && input.name === undefined && /\.(jar|zip|war)$/i.test(name);
  return input.unpack ?? (role === "overlays" || usually);
}

function targetFolder(found: Found, { archive, layout }: LayerSettings): string | undefined {
  const isClasses = layout === "war" && "isFolder" in found && (found.isFolder || found.input.unpack);
  const usual = found.role !== "dependencies" ? "" : isClasses ? "WEB-INF/classes" : LIBRARY_FOLDERS[layout];
  return [archive.into, found.input.into ?? usual].filter(Boolean).join("/") || undefined;
}

function folderSelectors({ input, info }: FoundFile, unwritten: readonly string[]): Selector[] {
  const inside = unwritten.filter((output) => output.startsWith(info.file + sep));
  const outputs = { excludes: inside.map((output) => `${relative(info.file, output)}/**`) };
  return [outputs, STATE_FOLDERS, ...(input.defaultExcludes === false ? [] : [DEFAULT_EXCLUDES])];
}

/** Undefined for a single file that its input's own globs or mappers leave out. */
export function layerOf(found: Found, settings: LayerSettings): Layer | undefined {
  const { archive, layout } = settings;
  const { place } = found;
  const common = {
    into: targetFolder(found, settings),
    filter: filterOf(found.input, settings),
    rewrite: rewriteOf(found.input, place, settings.rewrite),
    fileMode: modeOf(found.input.fileMode ?? archive.fileMode),
  };
  if (!("info" in found)) {
    const { name, content } = found.input;
    return { ...common, kind: "bytes", label: `${place}`, name, content: bytesOf(content) as Uint8Array };
  }
  const { input, label, isFolder } = found;
  const own = { includes: input.includes, excludes: input.excludes };
  const selects = place.errorContext(() => compileSelectors([own]));
  const rename = renameOf(input, place);
  const directoryMode = modeOf(input.directoryMode ?? archive.directoryMode);
  const source = { ...common, path: found.info.file, label, directoryMode };
  if (!isFolder && !isUnpacked(found, layout)) {
    const given = input.name ?? found.name;
    const name = rename ? rename(given, false) : given;
    return name && selects(found.name) ? { ...source, kind: "file", name } : undefined;
  }
  if (input.name !== undefined) {
    throw place.at("name").error(`${label} supplies many entries, not one`, "Use into to place them, or mappers.");
  }
  const tree = { ...source, rename, directories: input.emptyDirectories ?? layout !== "jar" };
  if (!isFolder) return { ...tree, kind: "archive", select: [own] };
  const select = [own, ...folderSelectors(found, settings.unwritten)];
  return { ...tree, kind: "folder", select, followSymlinks: input.followSymlinks };
}
