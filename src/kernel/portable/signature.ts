const DEEPEST_NESTING = 256;
const NAME = /[^;<.:]*/y;

type MapName = (internalName: string) => string;

class SignatureCopier {
  out = "";
  readonly #text: string;
  readonly #mapName: MapName;
  #at = 0;

  constructor(text: string, mapName: MapName) {
    this.#text = text;
    this.#mapName = mapName;
  }

  copy(): boolean {
    if (this.#accept("<") && !this.#typeParameters()) return false;
    if (this.#accept("(")) {
      while (!this.#accept(")")) if (!this.#type(0)) return false;
    }
    do {
      this.#accept("^");
      if (!this.#type(0)) return false;
    } while (this.#at < this.#text.length);
    return true;
  }

  /** Copies the next character if it is one of these. */
  #accept(characters: string): boolean {
    const next = this.#text[this.#at];
    if (next === undefined || !characters.includes(next)) return false;
    this.out += next;
    this.#at++;
    return true;
  }

  #takeName(): string {
    NAME.lastIndex = this.#at;
    const name = NAME.exec(this.#text)?.[0] ?? "";
    this.#at += name.length;
    return name;
  }

  #typeParameters(): boolean {
    do {
      this.out += this.#takeName();
      if (!this.#accept(":") || (this.#text[this.#at] !== ":" && !this.#type(0))) return false;
      while (this.#accept(":")) if (!this.#type(0)) return false;
    } while (!this.#accept(">"));
    return true;
  }

  #type(depth: number): boolean {
    while (this.#accept("["));
    if (depth > DEEPEST_NESTING) return false;
    if (this.#accept("L")) return this.#classType(depth);
    if (!this.#accept("T")) return this.#accept("BCDFIJSZV");
    this.out += this.#takeName();
    return this.#accept(";");
  }

  #typeArguments(depth: number): boolean {
    if (!this.#accept("<")) return true;
    while (!this.#accept(">")) {
      if (this.#accept("*")) continue;
      this.#accept("+-");
      if (!this.#type(depth + 1)) return false;
    }
    return true;
  }

  #classType(outerDepth: number): boolean {
    let name = this.#takeName();
    if (name === "") return false;
    let moved = this.#mapName(name);
    this.out += moved;
    let depth = outerDepth;
    while (this.#typeArguments(depth)) {
      if (!this.#accept(".")) return this.#accept(";");
      if (++depth > DEEPEST_NESTING) break;
      // In `Outer<T>.Inner`, the inner part is what remains of the moved `Outer$Inner`.
      const outer = `${moved}$`;
      name += `$${this.#takeName()}`;
      moved = this.#mapName(name);
      this.out += moved.slice(moved.startsWith(outer) ? outer.length : moved.lastIndexOf("$") + 1);
    }
    return false;
  }
}

/** A descriptor (JVMS 4.3) or generic signature (4.7.9.1) with each class name mapped; undefined if it is neither. */
export function mapSignature(text: string, mapName: MapName): string | undefined {
  const copier = new SignatureCopier(text, mapName);
  return copier.copy() ? copier.out : undefined;
}

/** The name of a class constant, which for an array is a descriptor. */
export function mapClassName(text: string, mapName: MapName): string {
  return (text.startsWith("[") ? mapSignature(text, mapName) : undefined) ?? mapName(text);
}
