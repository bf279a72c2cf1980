import { posix } from "node:path";
import { javaRegExp, javaReplacement } from "../../formats/java-regexp.ts";
import type { Rename } from "../../plan/name-mappers.ts";
import type { Settings } from "../settings.ts";

/** Folders come with a trailing slash, as in Maven. */
type FileMapper = (name: string) => string;

const PACKAGE = "org.codehaus.plexus.components.io.filemappers.";

/** Folders have no place among names that are mapped this way. */
function filesOnly(map: FileMapper): FileMapper {
  return (name) => (name === "" || name.endsWith("/") ? "" : map(name));
}

function fileMapper(mapper: Settings): FileMapper {
  const implementation = mapper.element?.attributes.implementation ?? mapper.name;
  switch (implementation.replace(PACKAGE, "")) {
    case "IdentityMapper":
      mapper.allow([]);
      return (name) => name;
    case "FlattenFileMapper":
      mapper.allow([]);
      return filesOnly((name) => posix.basename(name));
    case "MergeFileMapper": {
      const target = mapper.allow(["targetName"]).required("targetName");
      return filesOnly(() => target);
    }
    case "PrefixFileMapper": {
      const prefix = mapper.allow(["prefix"]).text("prefix") ?? "";
      return (name) => name && prefix + name;
    }
    case "SuffixFileMapper": {
      const suffix = mapper.allow(["suffix"]).required("suffix");
      return filesOnly((name) => name.replace(/(\.[^/]*)?$/, (extensions) => suffix + extensions));
    }
    case "FileExtensionMapper": {
      const extension = mapper.allow(["targetExtension"]).required("targetExtension").replace(/^\.?/, ".");
      return filesOnly((name) => name.replace(/(\.[^./]*)?$/, () => extension));
    }
    case "RegExpFileMapper": {
      mapper.allow(["pattern", "replacement", "replaceAll"]);
      const pattern = javaRegExp(mapper.required("pattern"), { global: mapper.flag("replaceAll", false) });
      const replacement = javaReplacement(mapper.text("replacement") ?? "");
      return (name) => (name === "" ? "" : name.replace(pattern, replacement));
    }
    default:
      throw mapper.unsupported(
        "",
        `jarsmith does not know the file mapper ${implementation}`,
        `Use one from ${PACKAGE}*.`,
      );
  }
}

/** The `<fileMappers>` of a block, applied one after another. */
export function readFileMappers(settings: Settings): Rename | undefined {
  const mappers = settings.blocks("fileMappers").map(fileMapper);
  if (mappers.length === 0) return undefined;
  return (path, isDirectory) => {
    const mapped = mappers.reduce((name, map) => map(name), isDirectory ? `${path}/` : path);
    const name = posix.normalize(mapped).replace(/\/$/, "");
    return name === "." || name === "" ? undefined : name;
  };
}
