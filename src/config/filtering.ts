import { statSync } from "node:fs";
import type { Location, Log } from "../diagnostics/diagnostic.ts";
import { PlaceholderFilter } from "../filtering/placeholder-filter.ts";
import { DEFAULT_DELIMITERS, textSyntax } from "../filtering/syntax.ts";
import { charsetNamed, decodeText, UTF8 } from "../formats/encodings.ts";
import { parseProperties } from "../formats/properties.ts";
import type { TextFilter } from "../plan/text-filter.ts";
import { readNamedFile } from "./find-inputs.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig, PropertySources } from "./types.ts";

export interface Definition {
  readonly value: string;
  readonly location?: Location;
  /** Epoch milliseconds of the file that holds it. */
  readonly time: number;
}

export type Definitions = ReadonlyMap<string, Definition>;

/** `place` is that of the block that holds `properties` and `propertyFiles`. */
export function readDefinitions({ properties = {}, propertyFiles = [] }: PropertySources, place: Place): Definitions {
  const definitions = new Map<string, Definition>();
  for (const [index, name] of propertyFiles.entries()) {
    const file = place.resolve(name);
    const text = decodeText(readNamedFile(name, place.at("propertyFiles", index)));
    const time = statSync(file).mtimeMs;
    for (const { key, value, line } of parseProperties(text, { file }))
      definitions.set(key, { value, location: { file, line }, time });
  }
  const { file } = place.origin;
  const own = file === undefined ? { time: 0 } : { location: { file }, time: statSync(file).mtimeMs };
  for (const [key, value] of Object.entries(properties)) definitions.set(key, { ...own, value: String(value) });
  return definitions;
}

export interface FilterRequest {
  /** Later ones win. */
  readonly sources: readonly Definitions[];
  /** The keys that any environment defines. */
  readonly environmentKeys: ReadonlySet<string>;
  /** The placeholders that have been warned of. Without it none is. */
  readonly reported: Set<string> | undefined;
}

function withoutUnresolved(filter: TextFilter): TextFilter {
  const quiet = (log: Log): Log => ({
    warn: (diagnostic) => diagnostic.code === "placeholder-unresolved" || log.warn(diagnostic),
    notice: (diagnostic) => log.notice(diagnostic),
    info: (line) => log.info(line),
    debug: (line) => log.debug(line),
    progress: (task, done, total) => log.progress(task, done, total),
  });
  const { syntax, time, accepts } = filter;
  return { syntax, time, accepts, apply: (file, log) => filter.apply(file, quiet(log)) };
}

export function createFilter(archive: ArchiveConfig, place: Place, request: FilterRequest): TextFilter {
  const { filtering = {}, mavenExact = false } = archive;
  const { delimiters = DEFAULT_DELIMITERS, encoding = UTF8, propertiesEncoding = encoding } = filtering;
  const charset = place.at("filtering", "encoding").errorContext(() => charsetNamed(encoding));
  const ofProperties = place.at("filtering", "propertiesEncoding").errorContext(() => charsetNamed(propertiesEncoding));
  const definitions = new Map(request.sources.flatMap((source) => [...source]));
  const filter = new PlaceholderFilter({
    values: {
      property: (key) => definitions.get(key)?.value,
      model: () => undefined,
      locate: (key) => definitions.get(key)?.location,
      keys: () => definitions.keys(),
    },
    syntax: textSyntax(delimiters, filtering.escape ?? "", filtering.multiLine ?? false),
    time: Math.floor([...definitions.values()].reduce((newest, { time }) => Math.max(newest, time), 0)),
    mavenExact,
    expandsEscaped: false,
    replacesInvalidBytes: false,
    reported: request.reported ?? new Set(),
    definedElsewhere: (key) => request.environmentKeys.has(key),
    accepts: () => true,
    escapesWindowsPaths: () => filtering.escapeWindowsPaths ?? false,
    charsetFromContent: () => false,
    declaredCharset: ({ path }) => (/\.properties$/i.test(path) ? ofProperties : charset),
  });
  return request.reported ? filter : withoutUnresolved(filter);
}
