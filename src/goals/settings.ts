import { resolve } from "node:path";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import type { XmlElement } from "../formats/xml-element.ts";

/** How settings reach the project that they belong to. */
export interface SettingsScope {
  readonly basedir: string;
  /** Expands `${...}`, leaving what is undefined. */
  evaluate(text: string): string;
}

const ONE_EXPRESSION = /^\$\{[^}]*\}$/;

/**
 * A plugin's configuration, or a block inside it, read by Maven's rules: an empty element or one undefined
 * expression is unset, and only then does the `-D` or POM property named by `property` apply.
 */
export class Settings {
  readonly element: XmlElement | undefined;
  readonly #scope: SettingsScope;

  constructor(element: XmlElement | undefined, scope: SettingsScope) {
    this.element = element;
    this.#scope = scope;
  }

  get name(): string {
    return this.element?.name ?? "configuration";
  }

  get location(): Location | undefined {
    return this.element && { file: this.element.file, line: this.element.line };
  }

  /** This element's own text. */
  get value(): string | undefined {
    return this.#evaluate(this.element?.text ?? "");
  }

  get children(): Settings[] {
    return (this.element?.children ?? []).map((element) => new Settings(element, this.#scope));
  }

  has(name: string): boolean {
    return this.block(name).element !== undefined;
  }

  /** A nested block. One that is absent reads as empty. */
  block(name: string): Settings {
    return new Settings(
      this.element?.children.findLast((element) => element.name === name),
      this.#scope,
    );
  }

  /** The items of a list of blocks. */
  blocks(name: string): Settings[] {
    return this.block(name).children;
  }

  text(name: string, property?: string): string | undefined {
    return this.block(name).value ?? (property === undefined ? undefined : this.#evaluate(`\${${property}}`));
  }

  required(name: string, property?: string): string {
    const value = this.text(name, property);
    if (value !== undefined) return value;
    throw this.error(name, `<${name}> is missing from <${this.name}>`, `Add <${name}> with a value.`);
  }

  /** As in Maven, anything but `true` is false. */
  flag(name: string, fallback: boolean, property?: string): boolean {
    const value = this.text(name, property);
    return value === undefined ? fallback : value.toLowerCase() === "true";
  }

  integer(name: string, property?: string): number | undefined {
    const value = this.text(name, property);
    if (value === undefined) return undefined;
    if (/^[-+]?\d+$/.test(value)) return Number(value);
    throw this.error(name, `<${name}> must be a whole number, not "${value}"`);
  }

  /** An absolute path; a relative one starts at the project's folder. */
  path(name: string, property?: string): string | undefined {
    const value = this.text(name, property);
    return value === undefined ? undefined : this.resolvePath(value);
  }

  resolvePath(path: string): string {
    return resolve(this.#scope.basedir, path.replaceAll("\\", "/"));
  }

  /** The values of child elements, or else of comma-separated text. */
  list(name: string, property?: string): string[] {
    const items = this.blocks(name);
    const values = items.length > 0 ? items.map((item) => item.value) : this.text(name, property)?.split(",");
    return (values ?? []).map((value) => value?.trim() ?? "").filter((value) => value !== "");
  }

  /** Child elements by name, in order. An empty one has no value. */
  map(name: string): Map<string, string | undefined> {
    return new Map(this.blocks(name).map((item) => [item.name, item.value]));
  }

  /** Declines any child that is not named here, so that no setting is ignored in silence. */
  allow(names: readonly string[]): this {
    const unknown = this.element?.children.find((element) => !names.includes(element.name));
    if (!unknown) return this;
    const suggestion = nearest(unknown.name, names);
    throw new BuildError({
      code: "setting-unknown",
      message: `jarsmith does not know the setting <${unknown.name}> in <${this.name}>`,
      location: { file: unknown.file, line: unknown.line },
      fix: suggestion ? `Did you mean <${suggestion}>?` : "Remove it. docs/compatibility.md lists what is supported.",
      lacks: `<${unknown.name}> in <${this.name}>`,
    });
  }

  /** An error that points at the named child, or at this block if there is no such child. */
  error(name: string, message: string, fix?: string): BuildError {
    const location = this.block(name).location ?? this.location;
    return new BuildError({ code: "setting-invalid", message, location, fix });
  }

  /** As `error`, for a value that Maven may well accept. */
  unsupported(name: string, message: string, fix?: string): BuildError {
    return new BuildError({ ...this.error(name, message, fix).diagnostic, lacks: `<${name || this.name}>` });
  }

  #evaluate(text: string): string | undefined {
    const value = text.includes("$") ? this.#scope.evaluate(text) : text;
    return value === "" || (value === text && ONE_EXPRESSION.test(text)) ? undefined : value;
  }
}
