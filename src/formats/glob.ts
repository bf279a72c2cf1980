import { escapeRegExp, javaRegExp } from "./java-regexp.ts";

/** Ant globs (`*`, `?`, `**`) or `%regex[...]`. No includes means everything. */
export interface Selector {
  readonly includes?: readonly string[];
  readonly excludes?: readonly string[];
}

export type PathTest = (path: string) => boolean;

const REGEX_PREFIX = "%regex[";
const ANT_PREFIX = "%ant[";

export function isRegexPattern(pattern: string): boolean {
  return pattern.startsWith(REGEX_PREFIX) && pattern.endsWith("]");
}

/** Reads a pattern as Maven's directory scanner does: either slash separates, and a trailing one means `/**`. */
export function normalizeGlob(pattern: string): string {
  let glob = pattern.trim();
  if (isRegexPattern(glob)) return glob;
  if (glob.startsWith(ANT_PREFIX) && glob.endsWith("]")) glob = glob.slice(ANT_PREFIX.length, -1);
  glob = glob.replaceAll("\\", "/");
  return glob.endsWith("/") ? `${glob}**` : glob;
}

/** Matches `subject` against `pattern`, in which `star` stands for any run of items. Never exponential. */
function matchWithStars(
  pattern: ArrayLike<string>,
  subject: ArrayLike<string>,
  star: string,
  same: (wanted: string, found: string) => boolean,
): boolean {
  let at = 0;
  let next = 0;
  let lastStar = -1;
  let resume = 0;
  while (at < subject.length) {
    const wanted = pattern[next];
    if (wanted === star) {
      lastStar = next++;
      resume = at;
    } else if (wanted !== undefined && same(wanted, subject[at] as string)) {
      next++;
      at++;
    } else if (lastStar >= 0) {
      next = lastStar + 1;
      at = ++resume;
    } else {
      return false;
    }
  }
  while (pattern[next] === star) next++;
  return next === pattern.length;
}

function sameCharacter(wanted: string, found: string): boolean {
  return wanted === "?" || wanted === found;
}

/** Matches one name against `*` and `?`. A slash is an ordinary character here. */
export function matchWildcards(pattern: string, name: string): boolean {
  return pattern === "*" || pattern === name || matchWithStars(pattern, name, "*", sameCharacter);
}

function segments(path: string): string[] {
  return path.split("/").filter((segment) => segment !== "");
}

/** Text that every match holds. Most paths fail on it, which is far cheaper than splitting them. */
function longestLiteral(pattern: string): string {
  if (isRegexPattern(pattern)) return "";
  return pattern.split(/[*?/]/).reduce((longest, run) => (run.length > longest.length ? run : longest));
}

/** A test for one pattern exactly as written. */
export function compileGlob(pattern: string): PathTest {
  if (isRegexPattern(pattern)) {
    const regex = javaRegExp(pattern.slice(REGEX_PREFIX.length, -1), { whole: true });
    return (path) => regex.test(path);
  }
  if (pattern === "**" || pattern === "**/**") return () => true;
  const wanted = segments(pattern);
  const rooted = pattern.startsWith("/");
  const literal = longestLiteral(pattern);
  return (path) =>
    path.includes(literal) &&
    path.startsWith("/") === rooted &&
    matchWithStars(wanted, segments(path), "**", matchWildcards);
}

const MOST_COMPILED_LISTS = 4096;
const compiledLists = new Map<string, PathTest>();

/** A test for "matches any of these", each read by `normalizeGlob`. */
export function compileGlobs(patterns: readonly string[]): PathTest {
  if (patterns.length === 0) return () => false;
  const key = patterns.join("\0");
  let test = compiledLists.get(key);
  if (!test) {
    const globs = patterns.map(normalizeGlob);
    const tests = globs.map(compileGlob);
    const anyLiteral = new RegExp(globs.map((glob) => escapeRegExp(longestLiteral(glob))).join("|"));
    test = (path) => anyLiteral.test(path) && tests.some((matches) => matches(path));
    if (compiledLists.size === MOST_COMPILED_LISTS) compiledLists.clear();
    compiledLists.set(key, test);
  }
  return test;
}

/** A test for "passes every selector". */
export function compileSelectors(selectors: readonly Selector[] = []): PathTest {
  const included = selectors.flatMap(({ includes }) => (includes?.length ? compileGlobs(includes) : []));
  const excluded = compileGlobs(selectors.flatMap(({ excludes }) => excludes ?? []));
  return included.length === 0
    ? (path) => !excluded(path)
    : (path) => included.every((test) => test(path)) && !excluded(path);
}

function couldMatchBelow(glob: string, folder: readonly string[]): boolean {
  if (isRegexPattern(glob)) return true;
  const wanted = segments(glob);
  for (const [depth, name] of folder.entries()) {
    const segment = wanted[depth];
    if (segment === "**") return true;
    if (segment === undefined || !matchWildcards(segment, name)) return false;
  }
  return wanted.length > folder.length;
}

/** A test for "something below this folder could pass every selector", which lets a walk skip the rest. */
export function compileDescent(selectors: readonly Selector[] = []): PathTest {
  const tests = selectors.map(({ includes = [], excludes = [] }): PathTest => {
    const globs = includes.map(normalizeGlob);
    const wholeTrees = excludes.filter((pattern) => normalizeGlob(pattern).endsWith("/**"));
    const excluded = compileGlobs(wholeTrees);
    return (folder) =>
      !excluded(folder) && (globs.length === 0 || globs.some((glob) => couldMatchBelow(glob, segments(folder))));
  });
  return (folder) => tests.every((passes) => passes(folder));
}
