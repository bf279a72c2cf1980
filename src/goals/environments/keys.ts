import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../../formats/encodings.ts";
import { parseProperties } from "../../formats/properties.ts";
import type { GoalContext } from "../goal.ts";

/** The keys of a properties file. A missing or faulty one is for whatever uses it to report, if anything does. */
export function keysOfFile(file: string): string[] {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  const text = decodeText(readFileSync(file));
  // A `\u` without its four digits, as in `C:\users`, is all that the parser refuses.
  const lenient = text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (whole) => (whole === "\\u" ? "u" : whole));
  return parseProperties(lenient, { file }).map(({ key }) => key);
}

/** The keys that an environment takes from its filter files. One that the POM or `-D` sets is missing nowhere. */
export function filterKeys(
  { project, session }: GoalContext,
  files: readonly { readonly path: string }[],
): Set<string> {
  const keys = files.flatMap(({ path }) => keysOfFile(path));
  return new Set(keys.filter((key) => !project.properties.has(key) && !session.request.properties.has(key)));
}
