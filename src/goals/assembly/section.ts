import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { child, listItems, type XmlElement } from "../../formats/xml-element.ts";

/** These may name the artifact or module at hand, so they are expanded when that is known. */
const EXPANDED_LATER = ["outputDirectory", "outputFileNameMapping", "outputDirectoryMapping"];

/**
 * A block of a descriptor. Unlike in a plugin's settings, an empty element is a value, and an undefined
 * expression stays as it is written.
 */
export class Section {
  readonly #element: XmlElement;
  readonly #expand: (text: string) => string;

  constructor(element: XmlElement, expand: (text: string) => string) {
    this.#element = element;
    this.#expand = expand;
  }

  locate(name = ""): Location {
    const { file, line } = child(this.#element, name) ?? this.#element;
    return { file, line };
  }

  get value(): string {
    const { name, text } = this.#element;
    return EXPANDED_LATER.includes(name) ? text : this.#expand(text).trim();
  }

  section(name: string): Section | undefined {
    const element = child(this.#element, name);
    return element && new Section(element, this.#expand);
  }

  sections(list: string): Section[] {
    return listItems(this.#element, list).map((element) => new Section(element, this.#expand));
  }

  text(name: string): string | undefined {
    return this.section(name)?.value;
  }

  required(name: string): string {
    const value = this.text(name);
    if (value) return value;
    throw this.error(name, `<${name}> is missing from <${this.#element.name}>`, `Add <${name}> with a value.`);
  }

  list(name: string): string[] {
    return this.sections(name).map((item) => item.value);
  }

  /** As in Maven, anything but `true` is false. */
  flag(name: string, fallback: boolean): boolean {
    const value = this.text(name);
    return value === undefined ? fallback : value.toLowerCase() === "true";
  }

  mode(name: string): number | undefined {
    const value = this.text(name);
    if (!value) return undefined;
    if (/^[0-7]+$/.test(value)) return Number.parseInt(value, 8) & 0o7777;
    throw this.error(name, `<${name}> must be an octal number, not "${value}"`, "Write it like 0644 or 0755.");
  }

  /** An error that points at the named child, or else at this block. */
  error(name: string, message: string, fix?: string): BuildError {
    return new BuildError({ code: "descriptor-invalid", message, location: this.locate(name), fix });
  }
}
