import { BuildError, type Location } from "../diagnostics/diagnostic.ts";

/** What the placeholder scanner looks for. Every text is given as its bytes, one character each (Latin-1). */
export interface PlaceholderSyntax {
  /** In declared order. */
  readonly delimiters: readonly { readonly open: string; readonly close: string }[];
  /** Empty for none. */
  readonly escape: string;
  readonly multiLine: boolean;
  /** The longest span, in characters, with its delimiters. */
  readonly maxLength: number;
}

/** What a scan learns about a file's bytes. The same bits are in native/placeholders/scanner.h. */
export const ContentTrait = {
  nonAscii: 1,
  invalidUtf8: 2,
  binary: 4,
  utf16: 8,
} as const;

/** A scan stops once it has more spans than this. The same number is in native/placeholders/scanner.h. */
export const MOST_SPANS = 5_000_000;

export function tooManySpans(location: Location): BuildError {
  const message = "The file has more than the limit of 5,000,000 placeholders";
  return new BuildError({ code: "limit-exceeded", message, location, fix: "Exclude it from filtering." });
}
