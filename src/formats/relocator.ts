import { compileGlob, isRegexPattern, type PathTest } from "./glob.ts";
import { javaRegExp, javaReplacement } from "./java-regexp.ts";

/** Moves every name that starts with `from`. As in Maven Shade, the match is a plain prefix and the first rule wins. */
export interface Relocation {
  /** Dotted or slashed. */
  readonly from: string;
  readonly to: string;
  /** Class patterns such as `org.kit.api.*`, or path globs. */
  readonly includes?: readonly string[];
  readonly excludes?: readonly string[];
  /** `from` is a Java regular expression, replaced wherever it matches; includes and excludes do not apply. */
  readonly regex?: boolean;
  /** Leaves string constants alone. */
  readonly skipStrings?: boolean;
}

/** A relocation spelled out for matching: slashed prefixes, and globs over slashed paths. */
export interface Rule {
  readonly from: string;
  readonly to: string;
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
  readonly regex: boolean;
  readonly skipStrings: boolean;
}

interface CompiledRule extends Rule {
  readonly selects: PathTest;
  readonly expression: RegExp | undefined;
}

const CLASS_SUFFIX = ".class";
const FEW_RULES = 16;
const WRAPPED_NAME = /^(\[*L)(.+);$/;

function slashed(name: string): string {
  return name.replaceAll(".", "/");
}

/** A pattern may be meant as a class name or as a path, and `a.b.*` also covers the package's own name. */
function pathGlobs(patterns: readonly string[] = []): string[] {
  const globs = patterns.flatMap((pattern) => {
    const path = slashed(pattern);
    return isRegexPattern(pattern) ? [pattern, path] : [pattern, path, path.replace(/\/\*\*?$/, "")];
  });
  return [...new Set(globs)];
}

export function toRule(relocation: Relocation): Rule {
  const { from, to, regex = false, skipStrings = false } = relocation;
  if (regex) return { from, to, includes: [], excludes: [], regex, skipStrings };
  const [includes, excludes] = [pathGlobs(relocation.includes), pathGlobs(relocation.excludes)];
  return { from: slashed(from), to: slashed(to), includes, excludes, regex, skipStrings };
}

function compile(rule: Rule): CompiledRule {
  const [includes, excludes] = [rule.includes.map(compileGlob), rule.excludes.map(compileGlob)];
  return {
    ...rule,
    selects: (path) =>
      (includes.length === 0 || includes.some((test) => test(path))) && !excludes.some((test) => test(path)),
    expression: rule.regex ? javaRegExp(rule.from, { global: true }) : undefined,
  };
}

/** Where the rule's prefix starts in `path`: 0, 1 behind a leading slash, or -1 if the rule does not apply. */
function prefixStart(rule: CompiledRule, path: string): number {
  const start = path.startsWith("/") ? 1 : 0;
  if (!path.startsWith(rule.from, start)) return -1;
  const bare = path.slice(start, path.endsWith(CLASS_SUFFIX) ? -CLASS_SUFFIX.length : undefined);
  return bare.length >= rule.from.length && rule.selects(bare) ? start : -1;
}

/** Looks many rules up by their prefixes, so that their number does not matter. */
function indexRules(rules: readonly Rule[]): (name: string) => readonly number[] {
  const all = [...rules.keys()];
  if (rules.length <= FEW_RULES) return () => all;
  const byPrefix = new Map<string, number[]>();
  for (const [index, { regex, from }] of rules.entries()) {
    const prefix = regex ? "" : from;
    byPrefix.get(prefix)?.push(index) ?? byPrefix.set(prefix, [index]);
  }
  const lengths = [...new Set([...byPrefix.keys()].map((prefix) => prefix.length))];
  return (name) => {
    const path = slashed(name).replace(/^\//, "");
    const found = lengths.flatMap((length) => (length <= path.length && byPrefix.get(path.slice(0, length))) || []);
    return found.sort((a, b) => a - b);
  };
}

/** A name that a rule changed, and that rule's position. */
export interface Moved {
  readonly name: string;
  readonly rule: number;
}

/** Applies relocations to single names. native/classfile/relocator.cc does the same in the addon. */
export class Relocator {
  readonly relocations: readonly Relocation[];
  readonly rules: readonly Rule[];
  readonly #compiled: readonly CompiledRule[];
  /** The positions of the rules that may apply to a name, in order. */
  readonly #candidates: (name: string) => readonly number[];
  /** Called when a rule's prefix ends in the middle of a word, as `de` does in `demo`. */
  onPartialMatch: ((rule: number, name: string) => void) | undefined;

  constructor(relocations: readonly Relocation[] = []) {
    this.relocations = relocations;
    this.rules = relocations.map(toRule);
    this.#compiled = this.rules.map(compile);
    this.#candidates = indexRules(this.rules);
  }

  /** An entry's path, or a class's internal name. */
  path(path: string): string {
    return this.move(path, "path")?.name ?? path;
  }

  /** A dotted class or package name, as in a service file. */
  className(name: string): string {
    return this.move(name, "class")?.name ?? name;
  }

  /** A string constant, which may hold either form, bare or as `Lname;`. */
  constant(text: string): string {
    return this.move(text, "constant")?.name ?? text;
  }

  /** What the first rule that applies makes of `text`. */
  move(text: string, role: "path" | "class" | "constant"): Moved | undefined {
    const wrapped = role !== "class" && text.endsWith(";") ? WRAPPED_NAME.exec(text) : null;
    const name = wrapped?.[2] ?? text;
    const asClass = role !== "path" && !name.includes("/") ? slashed(name) : undefined;
    for (const index of this.#candidates(name)) {
      if (role === "constant" && this.rules[index]?.skipStrings) continue;
      let moved = asClass === undefined ? undefined : this.#replacePrefix(index, name, asClass, ".");
      if (role !== "class") moved ??= this.#replacePath(index, name);
      if (moved !== undefined) return { name: wrapped ? `${wrapped[1]}${moved};` : moved, rule: index };
    }
    return undefined;
  }

  #replacePath(index: number, name: string): string | undefined {
    const { expression, to } = this.#compiled[index] as CompiledRule;
    if (!expression) return this.#replacePrefix(index, name, name, "/");
    return name.search(expression) < 0 ? undefined : name.replace(expression, javaReplacement(to));
  }

  #replacePrefix(index: number, name: string, asPath: string, separator: string): string | undefined {
    const rule = this.#compiled[index] as CompiledRule;
    const start = rule.regex ? -1 : prefixStart(rule, asPath);
    if (start < 0) return undefined;
    const end = start + rule.from.length;
    if (this.onPartialMatch && end > start && /^\w\w/.test(name.slice(end - 1))) this.onPartialMatch(index, name);
    return name.slice(0, start) + rule.to.replaceAll("/", separator) + name.slice(end);
  }
}
