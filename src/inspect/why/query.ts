import { nearest } from "../../diagnostics/nearest.ts";

/** Folders that a class loader looks into, so that a class's name does not include them. */
const CLASS_ROOTS = /^(?:(?:WEB|BOOT)-INF\/classes\/)?(?:META-INF\/versions\/\d+\/)?/;

/** `a.b.C.D` may be the class D of the package `a.b.C`, or a class nested in C, and so on. */
function classPaths(name: string): string[] {
  const parts = name.replace(/\.class$/, "").split(".");
  return parts.map((_, at) => `${[...parts.slice(0, at), parts.slice(at).join("$")].join("/")}.class`).reverse();
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** What the user asked about: an entry's path, or a class's name. */
export class Query {
  /** Each path that it may stand for. */
  readonly paths: readonly string[];
  readonly #paths: ReadonlySet<string>;
  readonly #seen = new Set<string>();
  readonly #text: string;

  constructor(text: string) {
    const path = text.replaceAll("\\", "/").replace(/^(\.?\/)+/, "");
    this.#text = path;
    this.#paths = new Set([text, path, ...(path.includes("/") ? [`${path}.class`] : classPaths(path))]);
    this.paths = [...this.#paths];
  }

  /** Remembers the paths that it is asked about, for `nearest`. */
  matches(path: string): boolean {
    this.#seen.add(path);
    return this.#paths.has(path) || this.#paths.has(path.replace(CLASS_ROOTS, ""));
  }

  /** A file of that name in another folder, else a path that is spelled nearly so, else a file name that is. */
  nearest(): string | undefined {
    const known = [...this.#seen].sort();
    const wanted = this.paths.filter((path, at) => at === 0 || !path.includes("$") || this.#text.includes("$"));
    const names = wanted.map(baseName);
    const namesakes = known.filter((path) => names.includes(baseName(path)));
    const among = (paths: readonly string[]): string | undefined =>
      wanted.map((path) => nearest(path, paths)).find(Boolean);
    const byName = (): string | undefined => {
      const name = names.map((wrong) => nearest(wrong, known.map(baseName))).find(Boolean);
      return known.find((path) => baseName(path) === name);
    };
    return among(namesakes) ?? namesakes[0] ?? among(known) ?? byName();
  }
}
