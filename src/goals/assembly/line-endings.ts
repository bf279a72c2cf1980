import type { Log } from "../../diagnostics/diagnostic.ts";
import { convertLineEndings, replaceLineBreaks } from "../../formats/line-endings.ts";
import type { Rewrite } from "../../plan/plan.ts";
import type { Section } from "./section.ts";

const ENDINGS = new Map([
  ["unix", "\n"],
  ["lf", "\n"],
  ["dos", "\r\n"],
  ["windows", "\r\n"],
  ["crlf", "\r\n"],
]);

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
          return replaceLineBreaks(content, ending === "\n" ? /\r\n?/g : /\r?\n/g, ending);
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
