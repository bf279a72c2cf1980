import { decode, encode, LATIN1, UTF8 } from "../formats/encodings.ts";
import type { PlaceholderSyntax } from "../formats/placeholder-syntax.ts";

export type Delimiter = PlaceholderSyntax["delimiters"][number];

export const DEFAULT_DELIMITERS: readonly string[] = ["${*}", "@"];

/** `{{*}}` gives both sides. Without a star, or with nothing after it, one text opens and closes. */
function parseDelimiter(spec: string): Delimiter {
  const star = spec.indexOf("*");
  const open = star < 0 ? spec : spec.slice(0, star);
  return { open, close: (star >= 0 && spec.slice(star + 1)) || open };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** The syntax for decoded text, with the length past which Maven's reader gives up on a placeholder. */
export function textSyntax(specs: readonly string[], escapeString: string, multiLine: boolean): PlaceholderSyntax {
  const distinct = [...new Set(specs)];
  const delimiters = distinct.map(parseDelimiter).filter(({ open }) => open !== "");
  const maxLength = escapeString
    ? 255 + escapeString.length + sum(delimiters.map(({ open, close }) => open.length + close.length))
    : 258 + 2 * sum(distinct.map((spec) => spec.length));
  return { delimiters, escape: escapeString, multiLine, maxLength };
}

export function isAsciiText(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

export function isAsciiSyntax(syntax: PlaceholderSyntax): boolean {
  return isAsciiText(syntax.escape) && syntax.delimiters.every(({ open, close }) => isAsciiText(open + close));
}

/** The same syntax for the bytes of a UTF-8 file. */
export function utf8Syntax(syntax: PlaceholderSyntax): PlaceholderSyntax {
  if (isAsciiSyntax(syntax)) return syntax;
  const bytes = (text: string): string => decode(encode(text, UTF8), LATIN1);
  const delimiters = syntax.delimiters.map(({ open, close }) => ({ open: bytes(open), close: bytes(close) }));
  return { ...syntax, delimiters, escape: bytes(syntax.escape) };
}
