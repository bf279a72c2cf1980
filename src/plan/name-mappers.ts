import { BuildError } from "../diagnostics/diagnostic.ts";
import { javaRegExp } from "../formats/java-regexp.ts";

/** Ant's mappers. A file that `from` does not match is left out. */
export type NameMapper =
  | { readonly type: "flatten" }
  | { readonly type: "merge"; readonly to: string }
  | { readonly type: "glob" | "regexp" | "package" | "unpackage"; readonly from: string; readonly to: string };

/** Fits `Layer.rename`. */
export type Rename = (path: string, isDirectory: boolean) => string | undefined;

type MapFile = (path: string) => string | undefined;

function splitAtStar(pattern: string): readonly [string, string?] {
  const [prefix = "", suffix, ...more] = pattern.split("*");
  if (more.length === 0) return suffix === undefined ? [prefix] : [prefix, suffix];
  throw new BuildError({
    code: "mapper-invalid",
    message: `The name mapper's pattern ${pattern} has more than one *`,
    fix: "Use one *, which also matches slashes, or a regexp mapper.",
  });
}

function glob(from: string, to: string, convert: (part: string) => string): MapFile {
  const [prefix, suffix] = splitAtStar(from);
  const [newPrefix, newSuffix] = splitAtStar(to);
  const name = (part: string): string => (newSuffix === undefined ? newPrefix : newPrefix + convert(part) + newSuffix);
  if (suffix === undefined) return (path) => (path === prefix ? name("") : undefined);
  return (path) =>
    path.length >= prefix.length + suffix.length && path.startsWith(prefix) && path.endsWith(suffix)
      ? name(path.slice(prefix.length, path.length - suffix.length))
      : undefined;
}

/** `to` is the whole new name, with groups as `\1` (Ant) or `$1`. */
function regexp(from: string, to: string): MapFile {
  const pattern = javaRegExp(from);
  return (path) => {
    const groups = pattern.exec(path);
    return groups ? to.replace(/[\\$](\d)/g, (_, index: string) => groups[Number(index)] ?? "") : undefined;
  };
}

function fileMapper(mapper: NameMapper): MapFile {
  switch (mapper.type) {
    case "flatten":
      return (path) => path.slice(path.lastIndexOf("/") + 1);
    case "merge":
      return () => mapper.to;
    case "glob":
      return glob(mapper.from, mapper.to, (part) => part);
    case "package":
      return glob(mapper.from, mapper.to, (part) => part.replaceAll("/", "."));
    case "unpackage":
      return glob(mapper.from, mapper.to, (part) => part.replaceAll(".", "/"));
    case "regexp":
      return regexp(mapper.from, mapper.to);
  }
}

/** Applies mappers one after another. The source's folders are left out: the new names' parents take their place. */
export function compileNameMappers(mappers: readonly NameMapper[]): Rename {
  const steps = mappers.map(fileMapper);
  return (path, isDirectory) => {
    if (isDirectory && steps.length > 0) return undefined;
    return steps.reduce<string | undefined>((name, step) => (name ? step(name) : undefined), path) || undefined;
  };
}
