import { BuildError, type Log } from "../diagnostics/diagnostic.ts";
import { decode, encode, LATIN1, UTF8 } from "../formats/encodings.ts";
import { isBinary, scanText } from "../formats/placeholder-scanner.ts";
import { ContentTrait, MOST_SPANS, type PlaceholderSyntax, tooManySpans } from "../formats/placeholder-syntax.ts";
import { unicodeEscapes } from "../formats/properties.ts";
import type { Filtered, FilterFingerprint, ScannedFile, Span, TextFilter } from "../plan/text-filter.ts";
import {
  actualCharset,
  decodeKeepingBytes,
  encodeKeepingBytes,
  extendsAscii,
  isSingleByte,
  replaceUnmappable,
} from "./file-text.ts";
import {
  type Expansion,
  Interpolator,
  type InterpolatorOptions,
  rawValues,
  type Unresolved,
  type Values,
} from "./interpolator.ts";
import { checkFileGrowth } from "./limits.ts";
import { isAsciiSyntax, isAsciiText, utf8Syntax } from "./syntax.ts";
import { type UnresolvedOptions, UnresolvedWarnings } from "./unresolved.ts";

export interface PlaceholderFilterOptions extends UnresolvedOptions {
  readonly values: Values;
  /** In characters. */
  readonly syntax: PlaceholderSyntax;
  readonly time: number;
  /** Turns corrections C4 to C6 off. */
  readonly mavenExact: boolean;
  readonly expandsEscaped: InterpolatorOptions["expandsEscaped"];
  /** Whether Maven replaces invalid bytes, where it otherwise fails. */
  readonly replacesInvalidBytes: boolean;
  accepts(path: string): boolean;
  escapesWindowsPaths(path: string): boolean;
  /** Reads the file only if `charsetFromContent` says so. */
  declaredCharset(file: ScannedFile): string;
  charsetFromContent(path: string): boolean;
  /** The settings that the four functions above depend on, as plain data. Without it no later build reuses a result. */
  readonly ruleSettings?: unknown;
}

/** The replacement for every span with the same text. */
interface Outcome {
  /** Undefined if the span stays. */
  readonly text?: string;
  readonly utf8?: Uint8Array;
  readonly ascii: boolean;
  readonly nested: boolean;
  /** Whether it may start a nested placeholder. Only the whole file can tell. */
  readonly opensAgain: boolean;
  readonly unresolved: readonly Unresolved[];
}

interface Expander {
  readonly interpolator: Interpolator;
  readonly outcomes: Map<string, Outcome>;
  /** The replacements that fit any file and need no message. */
  readonly settled: Map<string, Uint8Array>;
}

/** Keeps a file of countless distinct spans from filling memory. */
const MAX_CACHED_OUTCOMES = 100_000;

/**
 * Maven's resource filtering. ASCII and UTF-8 files are filtered from their spans alone. Any other file is read,
 * decoded and scanned again.
 */
export class PlaceholderFilter implements TextFilter {
  readonly syntax: PlaceholderSyntax;
  readonly time: number;
  readonly accepts: (path: string) => boolean;
  readonly fingerprint: FilterFingerprint | undefined;
  readonly #options: PlaceholderFilterOptions;
  readonly #warnings: UnresolvedWarnings;
  /** By whether they escape Windows paths. */
  readonly #expanders = new Map<boolean, Expander>();
  readonly #noticed = new Set<string>();

  constructor(options: PlaceholderFilterOptions) {
    this.syntax = utf8Syntax(options.syntax);
    this.time = options.time;
    this.accepts = options.accepts;
    this.#options = options;
    this.#warnings = new UnresolvedWarnings(options.values, options);
    const { ruleSettings, values, syntax, time, mavenExact, expandsEscaped, replacesInvalidBytes } = options;
    const settings = [ruleSettings, syntax, time, mavenExact, expandsEscaped, replacesInvalidBytes];
    const describe = (keys: readonly string[]): unknown => [settings, keys, keys.map((key) => rawValues(values, key))];
    this.fingerprint = ruleSettings === undefined ? undefined : { keys: () => this.#keys(), describe };
  }

  #keys(): string[] | undefined {
    const lists = [...this.#expanders.values()].map(({ interpolator }) => interpolator.keys);
    return this.#noticed.size === 0 && lists.every((keys) => keys !== undefined) ? lists.flat() : undefined;
  }

  /** Filters a short text such as a file name. */
  filterText(text: string, log: Log, location: ScannedFile["location"]): string {
    return this.#filterDecoded(text, { path: "", location }, log, (value) => value);
  }

  apply(file: ScannedFile, log: Log): Filtered {
    const { mavenExact } = this.#options;
    const opaque = file.traits & (ContentTrait.binary | ContentTrait.utf16);
    if (opaque && !mavenExact && this.#isBinary(file)) {
      this.#notice("filter-binary", "C4: binary files such as this one are copied unfiltered", file, log);
      return undefined;
    }
    const replacements = opaque ? undefined : this.#replaceSpans(file, log);
    if (replacements) return replacements.some(Boolean) ? { replacements } : undefined;
    return mavenExact ? this.#rewriteAsMaven(file, log) : this.#rewrite(file, log);
  }

  #isBinary(file: ScannedFile): boolean {
    if (file.traits & ContentTrait.utf16) return isBinary(file.read());
    return this.#options.charsetFromContent(file.path) || extendsAscii(this.#options.declaredCharset(file));
  }

  /** Undefined if the spans do not describe the file. */
  #replaceSpans(file: ScannedFile, log: Log): (Uint8Array | undefined)[] | undefined {
    const { charsetFromContent, declaredCharset, mavenExact } = this.#options;
    const asciiFile = file.traits === 0;
    const charset = asciiFile && charsetFromContent(file.path) ? undefined : declaredCharset(file);
    // Unless the file is known to be UTF-8, only an ASCII value can be inserted without decoding it.
    const isUtf8 = charset === UTF8 && !(file.traits & ContentTrait.invalidUtf8);
    if (!isUtf8 && charset !== undefined) {
      const singleBytes = !mavenExact && isSingleByte(charset) && isAsciiSyntax(this.syntax);
      if (!(asciiFile ? extendsAscii(charset) : singleBytes)) return undefined;
    }
    const expander = this.#expander(file.path);
    const { spans } = file;
    const replacements = new Array<Uint8Array | undefined>(spans.length);
    let growth = 0;
    for (let at = 0; at < spans.length; at++) {
      const { text, line } = spans[at] as Span;
      // Most spans were seen before, and only need their bytes.
      let replacement = expander.settled.get(text);
      if (!replacement) {
        const asciiSpan = asciiFile || isAsciiText(text);
        if (!asciiSpan && !isUtf8) return undefined;
        const outcome = this.#outcome(expander, asciiSpan ? text : decode(encode(text, LATIN1), UTF8), file, line);
        if (outcome.opensAgain || (!outcome.ascii && !isUtf8)) return undefined;
        this.#report(outcome, file, line, log);
        replacement = outcome.utf8;
        const isSettled = asciiSpan && outcome.ascii && outcome.unresolved.length === 0;
        if (replacement && isSettled && expander.settled.size < MAX_CACHED_OUTCOMES)
          expander.settled.set(text, replacement);
      }
      growth += replacement?.length ?? 0;
      replacements[at] = replacement;
    }
    checkFileGrowth(growth, file.location);
    return replacements;
  }

  #rewrite(file: ScannedFile, log: Log): Filtered {
    const content = file.read();
    const declared = this.#options.declaredCharset(file);
    const charset = actualCharset(content, declared);
    const { text, valid } = decodeKeepingBytes(content, charset);
    const filtered = this.#filterDecoded(text, file, log, (value) => this.#fitTo(charset, value, file, log));
    if (filtered === text) return undefined;
    if (!charset.startsWith(declared)) {
      const message = `C5: files such as this one stay in ${charset.toUpperCase()}, though ${declared.toUpperCase()} is declared`;
      this.#notice("filter-encoding", message, file, log);
    } else if (!valid) {
      const message = `C5: bytes that are invalid in ${declared.toUpperCase()} pass through files such as this one`;
      this.#notice("filter-encoding", message, file, log);
    }
    return { content: valid ? encode(filtered, charset) : encodeKeepingBytes(filtered, charset) };
  }

  #rewriteAsMaven(file: ScannedFile, log: Log): Filtered {
    const content = file.read();
    const charset = this.#options.declaredCharset(file);
    if (!this.#options.replacesInvalidBytes && !decodeKeepingBytes(content, charset).valid) {
      throw new BuildError({
        code: "filter-undecodable",
        message: `This file is filtered, but is not valid ${charset.toUpperCase()}`,
        location: file.location,
        fix: "List its extension in <nonFilteredFileExtensions>, declare its encoding, or build without --maven-exact.",
      });
    }
    const fit = (value: string): string => this.#fitTo(charset, value, file, log);
    return { content: encode(this.#filterDecoded(decode(content, charset), file, log, fit), charset) };
  }

  /** Deals with the characters of a value that the file's charset lacks. */
  #fitTo(charset: string, value: string, file: ScannedFile, log: Log): string {
    const canEscape = !this.#options.mavenExact && file.path.endsWith(".properties");
    const fitted = replaceUnmappable(value, charset, canEscape ? unicodeEscapes : () => "?");
    if (fitted === value) return value;
    const lacks = `characters that ${charset.toUpperCase()} lacks`;
    if (canEscape) {
      this.#notice("filter-encoding", `C5: ${lacks} are written as \\u escapes in files such as this one`, file, log);
    } else {
      log.warn({
        code: "filter-unmappable",
        message: `A value holds ${lacks}; each is written as a question mark`,
        location: file.location,
        fix: "Save the file as UTF-8, and declare that encoding.",
      });
    }
    return fitted;
  }

  #filterDecoded(text: string, file: Place, log: Log, fit: (value: string) => string): string {
    const expander = this.#expander(file.path);
    const spans = scanText(text, this.#options.syntax);
    if (spans.length > MOST_SPANS * 3) throw tooManySpans(file.location);
    let result = "";
    let done = 0;
    for (let at = 0; at < spans.length; at += 3) {
      const [start, end, line] = [spans[at], spans[at + 1], spans[at + 2]] as [number, number, number];
      if (start < done) continue;
      const span = text.slice(start, end);
      let outcome = this.#outcome(expander, span, file, line);
      expander.interpolator.location = { ...file.location, line };
      const nested = outcome.opensAgain ? expander.interpolator.expandNested(text, start, end) : undefined;
      if (nested) outcome = this.#summarize(nested.expansion, text.slice(start, nested.end), false);
      if (nested || !outcome.opensAgain) this.#report(outcome, file, line, log);
      const after = nested?.end ?? end;
      const replacement = outcome.ascii || outcome.text === undefined ? outcome.text : fit(outcome.text);
      result += text.slice(done, start) + (replacement ?? text.slice(start, after));
      done = after;
      checkFileGrowth(result.length - done, file.location);
    }
    return result + text.slice(done);
  }

  #expander(path: string): Expander {
    const { values, syntax, mavenExact, expandsEscaped } = this.#options;
    const escapeWindowsPaths = this.#options.escapesWindowsPaths(path);
    let expander = this.#expanders.get(escapeWindowsPaths);
    if (!expander) {
      const interpolator = new Interpolator(values, {
        delimiters: syntax.delimiters,
        escape: syntax.escape,
        expandsEscaped,
        escapeWindowsPaths,
        nesting: !mavenExact,
      });
      expander = { interpolator, outcomes: new Map(), settled: new Map() };
      this.#expanders.set(escapeWindowsPaths, expander);
    }
    return expander;
  }

  #outcome({ interpolator, outcomes }: Expander, span: string, file: Place, line: number): Outcome {
    let outcome = outcomes.get(span);
    if (outcome) return outcome;
    interpolator.location = { ...file.location, line };
    const expansion = interpolator.expand(span === this.#options.syntax.escape ? "" : span);
    outcome = this.#summarize(expansion, span, interpolator.nestingDelimiter(span) !== undefined);
    if (outcomes.size < MAX_CACHED_OUTCOMES) outcomes.set(span, outcome);
    return outcome;
  }

  #summarize(expansion: Expansion, span: string, opensAgain: boolean): Outcome {
    const text = expansion.text === span ? undefined : expansion.text;
    return {
      text,
      utf8: text === undefined ? undefined : encode(text, UTF8),
      ascii: isAsciiText(text ?? ""),
      nested: expansion.nested,
      opensAgain,
      unresolved: [...expansion.unresolved].filter((unresolved) => this.#warnings.matters(unresolved)),
    };
  }

  #report(outcome: Outcome, file: Place, line: number, log: Log): void {
    for (const unresolved of outcome.unresolved) this.#warnings.report(unresolved, { ...file.location, line }, log);
    if (!outcome.nested) return;
    const place = { path: file.path, location: { ...file.location, line } };
    this.#notice("filter-nested", "C6: nested placeholders such as this one are resolved", place, log);
  }

  /** Says that a correction was applied, the first time that it is. */
  #notice(code: string, message: string, { location }: Place, log: Log): void {
    if (this.#noticed.has(message)) return;
    this.#noticed.add(message);
    log.notice({ code, message, location });
  }
}

type Place = Pick<ScannedFile, "path" | "location">;
