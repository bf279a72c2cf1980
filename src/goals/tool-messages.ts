import type { Diagnostic, Location } from "../diagnostics/diagnostic.ts";

/** One message of javac or javadoc. */
export interface ToolMessage {
  readonly kind: "error" | "warning" | "other";
  readonly text: string;
  readonly location?: Location;
  /** The lines that follow: the source line, a caret, the symbol. */
  readonly more: string[];
}

const HEADLINE = /^(?:(\S.*?):(\d+): |java(?:c|doc): )?(error|warning)(?::| -) (?:error: )?(.*)$/;
const NOISE = /^\d+ (errors?|warnings?)$|^\s+at \S+\(.*\)$|^\s+\.\.\. \d+ more$|^\s*$/;
const SHOWN_ERRORS = 25;

const FIXES: readonly (readonly [RegExp, string])[] = [
  [/illegal character: '\\u(feff|0000)'/, "Save the file without a byte order mark, in the project's source encoding."],
  [
    /unmappable character|unsupported encoding/,
    "Set project.build.sourceEncoding to the encoding that the sources are saved in.",
  ],
  [/option [\d.]+ is no longer supported/, "Set the property maven.compiler.release, or .source and .target."],
  [/release version \S+ not supported|invalid (source|target) release/, "Point JAVA_HOME at a JDK for that release."],
];

export function parseMessages(output: string): ToolMessage[] {
  const messages: ToolMessage[] = [];
  for (const line of output.split(/\r?\n/)) {
    const [, file, number, kind, text] = HEADLINE.exec(line) ?? [];
    const last = messages.at(-1);
    if (text !== undefined) {
      const location = file === undefined ? undefined : { file, line: Number(number) };
      messages.push({ kind: kind as ToolMessage["kind"], text, location, more: [] });
    } else if (NOISE.test(line)) continue;
    else if (last && last.kind !== "other" && !line.startsWith("Note: ")) last.more.push(line);
    else messages.push({ kind: "other", text: line, more: [] });
  }
  return messages;
}

function linesOf({ text, location, more }: ToolMessage): string[] {
  return [location ? `${location.file}:${location.line}: ${text}` : text, ...more];
}

/** The first error as the headline, the others as notes. Without errors, whatever else the tool said. */
export function describeFailure(code: string, messages: readonly ToolMessage[], fallback?: Location): Diagnostic {
  const errors = messages.filter(({ kind }) => kind === "error");
  const causedByWarnings = errors.length === 0 || errors.some(({ text }) => text.includes("-Werror"));
  const [first, ...others] = causedByWarnings
    ? [...errors, ...messages.filter(({ kind }) => kind !== "error")]
    : errors;
  const message = first?.text ?? "The tool failed without a message";
  // A located message is printed with its source line, so the tool's own copy is left out.
  const caret = first?.location ? first.more.findIndex((line) => line.trim() === "^") : -1;
  const own = (first?.more ?? []).filter((_, index) => index !== caret && index !== caret - 1);
  const hidden = others.length > SHOWN_ERRORS ? [`and ${others.length - SHOWN_ERRORS} more, shown with -X`] : [];
  return {
    code,
    message,
    location: first?.location ?? fallback,
    notes: [...own, ...others.slice(0, SHOWN_ERRORS).flatMap(linesOf), ...hidden],
    details: others.slice(SHOWN_ERRORS).flatMap(linesOf),
    fix: FIXES.find(([pattern]) => pattern.test(message))?.[1],
  };
}
