import { BuildError } from "../diagnostics/diagnostic.ts";

const POSIX_CLASSES: Readonly<Record<string, string>> = {
  Lower: "a-z",
  Upper: "A-Z",
  Alpha: "a-zA-Z",
  Digit: "0-9",
  Alnum: "a-zA-Z0-9",
  XDigit: "0-9a-fA-F",
  Space: "\\s",
  Blank: " \\t",
  Punct: "!-/:-@\\[-`{-~",
  ASCII: "\\x00-\\x7f",
};
const ANCHORS: Readonly<Record<string, string>> = { "\\A": "^", "\\z": "$", "\\Z": "(?=\\n?$)" };
const TOKEN = /\\Q.*?(?:\\E|$)|\\[pP]\{\w+\}|\\.|&&|./gs;

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

function translate(source: string): string {
  let inClass = false;
  return source.replace(TOKEN, (token) => {
    if (token.startsWith("\\Q")) return escapeRegExp(token.slice(2).replace(/\\E$/, ""));
    if (/^\\[pP]\{/.test(token)) {
      const range = POSIX_CLASSES[token.slice(3, -1)];
      const negated = token[1] === "P";
      if (!range || (negated && inClass)) throw new Error(`${token} is not supported`);
      return inClass ? range : `[${negated ? "^" : ""}${range}]`;
    }
    // JavaScript would read these as plain characters and match something else in silence.
    if (/^\\[GhHRVXae]$/.test(token) || (inClass && (token === "[" || token === "&&"))) {
      throw new Error(`${token} is not supported here`);
    }
    if (token === "[" || token === "]") inClass = token === "[";
    return ANCHORS[token] ?? token;
  });
}

/** Compiles a regular expression written for Java. What JavaScript cannot express is refused. */
export function javaRegExp(source: string, options: { whole?: boolean; global?: boolean } = {}): RegExp {
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  try {
    const body = translate(source.slice(prefix.length));
    return new RegExp(options.whole ? `^(?:${body})$` : body, flags + (options.global ? "g" : ""));
  } catch (error) {
    throw new BuildError({
      code: "regex-invalid",
      message: `Cannot use the regular expression ${source}: ${(error as Error).message}`,
      fix: "Correct it, or write it without possessive quantifiers, atomic groups and nested character classes.",
      lacks: "a regular expression",
    });
  }
}

/** Turns a replacement written for Java (`$1`, `${name}`, `\$`) into one for `String.replace`. */
export function javaReplacement(replacement: string): string {
  return replacement.replace(/\\(.)|\$\{(\w+)\}|\$0|\$(?!\d)/gs, (token, escaped?: string, name?: string) => {
    if (escaped !== undefined) return escaped === "$" ? "$$" : escaped;
    if (name !== undefined) return `$<${name}>`;
    return token === "$0" ? "$&" : "$$";
  });
}
