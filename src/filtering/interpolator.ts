import type { Location } from "../diagnostics/diagnostic.ts";
import { checkDepth, checkValueLength, cycleError } from "./limits.ts";
import type { Delimiter } from "./syntax.ts";

/** Where values come from. */
export interface Values {
  property(key: string): string | undefined;
  /** Asked when there is no such property, or when it refers to itself. */
  model(key: string): string | undefined;
  /** Where a property is defined, for messages. */
  locate(key: string): Location | undefined;
  /** The keys to suggest in place of a misspelt one. */
  keys(): Iterable<string>;
}

export interface InterpolatorOptions {
  readonly delimiters: readonly Delimiter[];
  /** Empty for none. */
  readonly escape: string;
  /** Whether an escape that starts a value is dropped and its placeholder expanded, as from maven-filtering 3.5.0. */
  readonly expandsEscaped: boolean;
  readonly escapeWindowsPaths: boolean;
  /** Correction C6. */
  readonly nesting: boolean;
}

/** A placeholder that stayed. */
export interface Unresolved {
  readonly delimiter: Delimiter;
  /** As written. */
  readonly key: string;
  /** The key after its nested placeholders were expanded. It holds values, so it is never printed. */
  readonly assembled?: string;
}

export interface Expansion {
  text: string;
  readonly unresolved: Set<Unresolved>;
  /** Whether a nested placeholder was resolved on the way. */
  nested: boolean;
}

/** Longer than any key, and keeps the search for a nested placeholder's end short. */
const MAX_NESTED_LENGTH = 1024;

/** Doubles the lone backslashes of a one-line value that holds a drive letter. */
function escapeWindowsPath(value: string): string {
  const isPath = /[a-zA-Z]:\\/.test(value) && !/[\n\r\u0085\u2028\u2029]/.test(value);
  return isPath ? value.replace(/\\\\?/g, "\\\\") : value;
}

function plain(text: string): Expansion {
  return { text, unresolved: new Set(), nested: false };
}

function append(whole: Expansion, part: Expansion, text = part.text): void {
  whole.text += text;
  whole.nested ||= part.nested;
  for (const unresolved of part.unresolved) whole.unresolved.add(unresolved);
}

/** Where the placeholder at `start` ends if the ones inside it pair up on its line, else -1. */
function balancedEnd(text: string, start: number, { open, close }: Delimiter): number {
  const limit = Math.min(text.length, start + MAX_NESTED_LENGTH);
  let depth = 0;
  for (let at = start; at < limit && text[at] !== "\n"; ) {
    const step = text.startsWith(open, at) ? 1 : text.startsWith(close, at) ? -1 : 0;
    at += step === 0 ? 1 : step > 0 ? open.length : close.length;
    depth += step;
    if (depth === 0) return at;
  }
  return -1;
}

/** All that an `Interpolator` can learn about a key. */
export function rawValues(values: Values, key: string): (string | undefined)[] {
  const property = values.property(key);
  return property === undefined || property.includes(key) ? [property, values.model(key)] : [property];
}

/** Expands the placeholders of a short text, and of the values that it brings in, by Maven's rules. */
export class Interpolator {
  /** The file being filtered, for errors. */
  location: Location | undefined;
  readonly #values: Values;
  readonly #options: InterpolatorOptions;
  readonly #resolved = new Map<string, Expansion | undefined>();
  readonly #chain = new Set<string>();

  constructor(values: Values, options: InterpolatorOptions) {
    this.#values = values;
    this.#options = options;
  }

  /** The keys that were looked up so far. Undefined if one had no value. */
  get keys(): string[] | undefined {
    return [...this.#resolved.values()].includes(undefined) ? undefined : [...this.#resolved.keys()];
  }

  /** Maven takes the first declared delimiter that occurs in the rest of the text, not the leftmost one. */
  expand(text: string): Expansion {
    const { escape: escapeString, expandsEscaped } = this.#options;
    const result = plain("");
    let at = 0;
    for (const delimiter of this.#options.delimiters) {
      const { open, close } = delimiter;
      let start = text.indexOf(open, at);
      for (; start >= 0; start = text.indexOf(open, at)) {
        const closer = text.indexOf(close, start + open.length);
        if (closer < 0) break;
        const before = text.slice(at, start);
        const escaped = escapeString !== "" && before.endsWith(escapeString);
        result.text += escaped ? before.slice(0, -escapeString.length) : before;
        at = closer + close.length;
        if (escaped && !(expandsEscaped && start === escapeString.length)) {
          result.text += text.slice(start, at);
          continue;
        }
        const key = text.slice(start + open.length, closer);
        const nested = key.includes(open) ? this.expandNested(text, start, at) : undefined;
        append(result, nested?.expansion ?? this.#placeholder(delimiter, key));
        at = nested?.end ?? at;
        checkValueLength(result.text.length, this.#chain.values().next().value ?? key, this.location);
      }
      if (start >= 0) break;
    }
    result.text += text.slice(at);
    return result;
  }

  /** The delimiter of a span in which it opens a second time, so that the span may be the start of a longer one. */
  nestingDelimiter(span: string): Delimiter | undefined {
    if (!this.#options.nesting) return undefined;
    return this.#options.delimiters.findLast(
      ({ open, close }) => open !== close && span.startsWith(open) && span.includes(open, open.length),
    );
  }

  /** Reads the span from `start` to `spanEnd` as the start of a nested placeholder. Undefined if it is none. */
  expandNested(text: string, start: number, spanEnd: number): { expansion: Expansion; end: number } | undefined {
    const span = text.slice(start, spanEnd);
    const delimiter = this.nestingDelimiter(span);
    const end = delimiter ? balancedEnd(text, start, delimiter) : -1;
    if (!delimiter || end < 0) return undefined;
    const key = text.slice(start + delimiter.open.length, end - delimiter.close.length);
    // `${key:${fallback}}` is for the application to resolve, and is treated as Maven treats it.
    if (key.includes(":")) return undefined;
    return { expansion: this.#placeholder(delimiter, key), end };
  }

  #placeholder(delimiter: Delimiter, key: string): Expansion {
    const whole = delimiter.open + key + delimiter.close;
    const value = this.#resolve(key, whole);
    if (value) return value;
    const mayNest = this.#options.nesting && delimiter.open !== delimiter.close && !key.includes(":");
    const inner = mayNest && key.length < MAX_NESTED_LENGTH ? this.expand(key) : undefined;
    const assembled = inner && inner.text !== key ? inner.text : undefined;
    const nested = assembled === undefined ? undefined : this.#resolve(assembled, whole, key);
    if (nested) return { ...nested, nested: true };
    const result = plain(whole);
    // An undefined inner key is the cause, and the one to report.
    if (inner?.unresolved.size) append(result, inner, "");
    else result.unresolved.add({ delimiter, key, assembled });
    return result;
  }

  /** `name` stands for the key in messages. */
  #resolve(written: string, whole: string, name = written): Expansion | undefined {
    const key = written.startsWith(".") ? written.slice(1) : written;
    if (this.#resolved.has(key)) return this.#resolved.get(key);
    if (this.#chain.has(key)) throw cycleError([...this.#chain], key, this.location, this.#values.locate);
    const property = this.#values.property(key);
    const raw = property === undefined || property.includes(whole) ? (this.#values.model(key) ?? property) : property;
    let value: Expansion | undefined;
    if (raw !== undefined) {
      checkDepth(this.#chain.size, name, this.location);
      this.#chain.add(key);
      try {
        value = this.expand(raw);
      } finally {
        this.#chain.delete(key);
      }
      if (this.#options.escapeWindowsPaths) value.text = escapeWindowsPath(value.text);
    }
    this.#resolved.set(key, value);
    return value;
  }
}
