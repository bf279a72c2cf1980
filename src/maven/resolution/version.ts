type Word = number | string;

/** Versions alternate between runs of numbers and runs of words: `1.2-rc-3` is [1, 2], [rc], [3]. */
type Runs = readonly (readonly (bigint | Word)[])[];

const QUALIFIERS = new Map([
  ["min", -6],
  ["alpha", -5],
  ["beta", -4],
  ["milestone", -3],
  ["rc", -2],
  ["cr", -2],
  ["snapshot", -1],
  ["ga", 0],
  ["final", 0],
  ["release", 0],
  ["sp", 1],
]);
const SHORT_QUALIFIERS = new Map([
  ["a", "alpha"],
  ["b", "beta"],
  ["m", "milestone"],
]);
const BEYOND_ANY_NUMBER = 1n << 512n;

function runsOf(version: string): Runs {
  const runs: (bigint | Word)[][] = [[]];
  const parts = version.toLowerCase().split(/[._-]/);
  for (const [index, part] of parts.entries()) {
    const tokens = part.match(/\d+|\D+/g) ?? ["0"];
    for (const [position, token] of tokens.entries()) {
      const item = itemOf(token, position < tokens.length - 1, index === parts.length - 1);
      if ((typeof item === "bigint") !== (runs.length % 2 === 1)) runs.push([]);
      runs.at(-1)?.push(item);
    }
  }
  return runs;
}

function itemOf(token: string, beforeDigit: boolean, last: boolean): bigint | Word {
  if (/^\d/.test(token)) return BigInt(token);
  if (last && token === "min") return -BEYOND_ANY_NUMBER;
  if (last && token === "max") return BEYOND_ANY_NUMBER;
  return QUALIFIERS.get((beforeDigit && SHORT_QUALIFIERS.get(token)) || token) ?? token;
}

function compareItems(left: bigint | Word, right: bigint | Word): number {
  // An unknown word comes after every known qualifier.
  if ((typeof left === "string") !== (typeof right === "string")) return typeof left === "string" ? 1 : -1;
  return left < right ? -1 : Number(left > right);
}

/** Maven's order: `1-alpha < 1-rc < 1-SNAPSHOT < 1 = 1.0 = 1-final < 1-sp < 1-other < 1.1`. */
export function compareVersions(left: string, right: string): number {
  const [leftRuns, rightRuns] = [runsOf(left), runsOf(right)];
  for (let run = 0; run < Math.max(leftRuns.length, rightRuns.length); run++) {
    const [these, those] = [leftRuns[run] ?? [], rightRuns[run] ?? []];
    for (let item = 0; item < Math.max(these.length, those.length); item++) {
      const order = compareItems(these[item] ?? 0, those[item] ?? 0);
      if (order !== 0) return order;
    }
  }
  return 0;
}

export function isRange(version: string): boolean {
  return version.startsWith("[") || version.startsWith("(");
}

export interface VersionRange {
  readonly text: string;
  /** The only version that it allows, as in `[1.0]`. */
  readonly exact?: string;
  contains(version: string): boolean;
}

/** Reads `[1,2)`, `(,1.0],[1.2,)`, `[1.5]` or `[1.2.*]`. Undefined if it is malformed. */
export function parseRange(text: string): VersionRange | undefined {
  const pieces = text.match(/[[(][^[\]()]*[\])]/g) ?? [];
  if (pieces.length === 0 || /[^,\s]/.test(text.replace(/[[(][^[\]()]*[\])]/g, ""))) return undefined;
  const intervals = pieces.map(parseInterval);
  if (intervals.includes(undefined)) return undefined;
  const exact = /^\[\s*([^\s,*\]]+)\s*\]$/.exec(text)?.[1];
  return { text, exact, contains: (version) => intervals.some((contains) => contains?.(version)) };
}

function parseInterval(text: string): ((version: string) => boolean) | undefined {
  const [lowIncluded, highIncluded] = [text.startsWith("["), text.endsWith("]")];
  const bounds = text.slice(1, -1).split(",");
  if (bounds.length > 2 || (bounds.length === 1 && !(lowIncluded && highIncluded))) return undefined;
  const low = (bounds[0] ?? "").trim().replace(/\.\*$/, ".min");
  const high = (bounds.at(-1) ?? "").trim().replace(/\.\*$/, ".max");
  if (low !== "" && high !== "" && compareVersions(low, high) > 0) return undefined;
  return (version) =>
    (low === "" || compareVersions(version, low) >= (lowIncluded ? 0 : 1)) &&
    (high === "" || compareVersions(high, version) >= (highIncluded ? 0 : 1));
}
