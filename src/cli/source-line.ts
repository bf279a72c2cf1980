import { readFileSync, statSync } from "node:fs";
import type { Location } from "../diagnostics/diagnostic.ts";
import { decodeText } from "../formats/encodings.ts";

const LARGEST_FILE = 4 << 20;
const LONGEST_LINE = 160;

const BUILD_FILE = /<(project|assembly|component)[\s>]/;

/** Elements whose text names a part of the build. Any other text could be a password. */
const NAMING_ELEMENTS =
  /^<(groupId|artifactId|version|classifier|type|scope|packaging|module|goal|phase|relativePath)>$/;

function withoutValues(line: string): string {
  const parts = line.split(/(<\/?[\w.:-]+(?:\s[^<>]*)?\/?>)/);
  const hide = (part: string, index: number): string => {
    if (index % 2 === 1) return part.replace(/(?<!implementation)=\s*("[^"]*"?|'[^']*'?)/g, '="..."');
    return part.trim() === "" || NAMING_ELEMENTS.test(parts[index - 1] ?? "") ? part : "...";
  };
  return parts.length === 1 ? "" : parts.map(hide).join("");
}

/** The line of a POM or descriptor that an error points at, without its values. Other files are never quoted. */
export function sourceLine({ file, line, entry }: Location): string | undefined {
  if (!line || entry !== undefined || !/\.(xml|pom)$/.test(file)) return undefined;
  try {
    if (statSync(file).size > LARGEST_FILE) return undefined;
    const text = decodeText(readFileSync(file));
    const source = BUILD_FILE.test(text) ? text.split(/\r\n?|\n/, line)[line - 1]?.trim() : undefined;
    return source && source.length <= LONGEST_LINE ? withoutValues(source) || undefined : undefined;
  } catch {
    return undefined;
  }
}
