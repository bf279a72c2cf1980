import { type Relocation, Relocator } from "../formats/relocator.ts";
import { decodeModifiedUtf8, encodeModifiedUtf8 } from "./modified-utf8.ts";

/** Relocates names given as their bytes, one character each, and notes the partial matches. */
export class NameMover {
  readonly partialMatches: string[];
  readonly #relocator: Relocator;
  readonly #encode: (text: string) => string;

  constructor(relocations: readonly Relocation[], place: "entry" | "pool") {
    this.partialMatches = relocations.map(() => "");
    this.#relocator = new Relocator(relocations);
    this.#relocator.onPartialMatch = (rule, name) => {
      this.partialMatches[rule] ||= name;
    };
    this.#encode = place === "pool" ? encodeModifiedUtf8 : (text) => Buffer.from(text).toString("latin1");
  }

  /** Undefined if no rule applies. */
  readonly move = (bytes: string, isConstant: boolean): string | undefined => {
    const moved = this.#relocator.move(decodeModifiedUtf8(bytes), isConstant ? "constant" : "path");
    return moved && this.#encode(moved.name);
  };

  readonly path = (bytes: string): string => this.move(bytes, false) ?? bytes;
}
