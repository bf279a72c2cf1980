import type { Log } from "../../diagnostics/diagnostic.ts";
import { byteOrderMark, unmarkedUtf16 } from "../../formats/encodings.ts";
import { isBinary } from "../../formats/placeholder-scanner.ts";
import type { Rewrite } from "../../plan/plan.ts";
import type { Section } from "./section.ts";

const ENDINGS = new Map([
  ["unix", "\n"],
  ["lf", "\n"],
  ["dos", "\r\n"],
  ["windows", "\r\n"],
  ["crlf", "\r\n"],
]);

/** Works on code units, so that no encoding has to be known and no invalid byte changes. */
function convert(content: Uint8Array, breaks: RegExp, ending: string, wideCharset: string | undefined): Uint8Array {
  const bytes = Buffer.from(content);
  if (!wideCharset || bytes.length % 2 !== 0) {
    return Buffer.from(bytes.toString("latin1").replace(breaks, ending), "latin1");
  }
  const ordered = (units: Buffer): Buffer => (wideCharset.endsWith("be") ? units.swap16() : units);
  return ordered(Buffer.from(ordered(bytes).toString("utf16le").replace(breaks, ending), "utf16le"));
}

/** Undefined for a binary file. */
export function convertLineEndings(content: Uint8Array, ending: string): Uint8Array | undefined {
  if (isBinary(content)) return undefined;
  const charset = byteOrderMark(content)?.charset ?? unmarkedUtf16(content);
  return convert(content, /\r\n?|\n/g, ending, charset?.startsWith("utf-16") ? charset : undefined);
}

/** The `<lineEnding>` of a block, if it asks for a change. */
export function lineEndingRewrite(section: Section, mavenExact: boolean, log: Log): Rewrite | undefined {
  const name = section.text("lineEnding");
  if (!name || name === "keep") return undefined;
  const ending = ENDINGS.get(name);
  if (!ending) {
    throw section.error("lineEnding", `Unknown line ending "${name}"`, `Use keep, ${[...ENDINGS.keys()].join(", ")}.`);
  }
  const skipped = section.list("nonFilteredFileExtensions");
  const location = section.locate("lineEnding");
  return {
    accepts: (path) => !skipped.some((extension) => path.endsWith(`.${extension}`)),
    apply(content, path) {
      if (mavenExact) {
        if (!/\.(zip|jar)$/i.test(path))
          return convert(content, ending === "\n" ? /\r\n?/g : /\r?\n/g, ending, undefined);
        const fix = "Exclude it from this set, or build without --maven-exact.";
        throw section.error("lineEnding", `Cannot convert the line endings of the archive ${path}`, fix);
      }
      const converted = convertLineEndings(content, ending);
      const message = "Left the line endings of binary files alone (C4)";
      if (!converted) log.notice({ code: "binary-not-converted", message, location });
      return converted ?? content;
    },
  };
}
