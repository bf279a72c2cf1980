// Files with one class name a line and `#` comments: service files, Sisu's index, Spring's imports.
import { Relocator } from "../formats/relocator.ts";
import { relocateSourceText } from "./source-text.ts";

const NAME = /^(\s*)([^\s#]+)/;

export type LineRelocator = (line: string) => string;

/**
 * With `mavenExact`, as Shade does it: every rule in turn, only for a name in the first column, and a name that is
 * the whole pattern is lost.
 */
export function lineRelocator(relocator: Relocator, mavenExact = false): LineRelocator {
  if (!mavenExact) return (line) => line.replace(NAME, (_, indent, name) => indent + relocator.className(name));
  const steps = relocator.relocations.map((relocation): LineRelocator => {
    const single = new Relocator([relocation]);
    return (line) => {
      if (!single.move(line, "class")) return line;
      return line === relocation.from ? "" : relocateSourceText(line, relocation);
    };
  });
  return (line) => steps.reduce((text, step) => step(text), line);
}

/** The distinct names, without comments and blank lines. */
export function namesIn(lines: readonly string[]): string[] {
  return [...new Set(lines.flatMap((line) => NAME.exec(line)?.[2] ?? []))];
}
