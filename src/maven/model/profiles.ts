import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { child, childText, type XmlElement } from "../../formats/xml-element.ts";
import { invalidPom, isTrue, locationOf } from "./elements.ts";

export interface ProfileChoice {
  readonly on: ReadonlySet<string>;
  readonly off: ReadonlySet<string>;
}

export interface Activation {
  readonly choice: ProfileChoice;
  /** The folder of the module being built, also for its parents' profiles. A library has none. */
  readonly basedir?: string;
  /** A `-D` or system property. */
  property(name: string): string | undefined;
  /** Default: asks the disk. */
  exists?(path: string): boolean;
}

/** Splits `-P` and `-pl` values into names and their marks. */
export function markedNames(values: readonly string[]): { name: string; excluded: boolean; optional: boolean }[] {
  const words = values.flatMap((value) => value.split(",")).map((word) => /^([!+?-]*)(.*)$/s.exec(word.trim()));
  return words.flatMap((word) => {
    const [, marks = "", name = ""] = word ?? [];
    return name === "" ? [] : [{ name, excluded: /[!-]/.test(marks), optional: marks.includes("?") }];
  });
}

export function profileChoice(values: readonly string[]): ProfileChoice {
  const choice = { on: new Set<string>(), off: new Set<string>() };
  for (const { name, excluded } of markedNames(values)) choice[excluded ? "off" : "on"].add(name);
  return choice;
}

export function profileId(profile: XmlElement): string {
  return childText(profile, "id") ?? "default";
}

/** The active profiles of a POM, or with no `pom` of settings.xml, where `activeByDefault` never yields. */
export function activeProfiles(profiles: readonly XmlElement[], context: Activation, pom?: XmlElement): XmlElement[] {
  const allowed = profiles.filter((profile) => !context.choice.off.has(profileId(profile)));
  const byDefault = (profile: XmlElement): boolean =>
    isTrue(childText(child(profile, "activation"), "activeByDefault"));
  const active = allowed.filter(
    (profile) =>
      context.choice.on.has(profileId(profile)) ||
      conditionsHold(profile, context, pom) ||
      (!pom && byDefault(profile)),
  );
  return active.length > 0 ? active : allowed.filter(byDefault);
}

function conditionsHold(profile: XmlElement, context: Activation, pom: XmlElement | undefined): boolean {
  const conditions = child(profile, "activation")?.children.filter(({ name }) => name !== "activeByDefault") ?? [];
  return conditions.length > 0 && conditions.every((condition) => holds(condition, context, pom));
}

function holds(condition: XmlElement, context: Activation, pom: XmlElement | undefined): boolean {
  switch (condition.name) {
    case "property":
      return propertyHolds(condition, context);
    case "file":
      return fileHolds(condition, context, pom);
    case "jdk":
      return jdkHolds(condition.text, context.property("java.version"));
    case "os":
      return condition.children.length > 0 && condition.children.every((field) => osHolds(field, context));
    default:
      return false;
  }
}

function unlessNegated(text: string, test: (text: string) => boolean): boolean {
  return text.startsWith("!") ? !test(text.slice(1)) : test(text);
}

function propertyHolds(condition: XmlElement, context: Activation): boolean {
  const name = childText(condition, "name") ?? "";
  if (name === "" || name === "!") throw invalidPom("<property> needs a <name>", locationOf(condition));
  const actual = context.property(name.replace(/^!/, ""));
  const wanted = childText(condition, "value");
  return wanted ? unlessNegated(wanted, (value) => value === actual) : unlessNegated(name, () => Boolean(actual));
}

function fileHolds(condition: XmlElement, context: Activation, pom: XmlElement | undefined): boolean {
  const exists = childText(condition, "exists");
  let path = exists || childText(condition, "missing");
  if (!path || (context.basedir === undefined && path.includes("${basedir}"))) return false;
  const properties = child(pom, "properties");
  // A few rounds allow for properties that use properties, and end even if those form a cycle.
  for (let round = 0; round < 8 && path.includes("${") && path.length < 4096; round++) {
    path = path.replace(/\$\{([^}]*)\}/g, (whole, name: string) =>
      name === "basedir"
        ? (context.basedir ?? whole)
        : (childText(properties, name) ?? context.property(name) ?? whole),
    );
  }
  path = path.replaceAll("\\", "/");
  if (context.basedir === undefined && !isAbsolute(path)) return false;
  return (context.exists ?? existsSync)(resolve(context.basedir ?? "", path)) === Boolean(exists);
}

function jdkHolds(wanted: string, actual: string | undefined): boolean {
  if (actual === undefined) return false;
  if (!/^[[(]/.test(wanted)) return unlessNegated(wanted, (prefix) => actual.startsWith(prefix));
  // Maven reads only the first interval, and only three numbers of each version.
  const [low = "", high = ""] = wanted.split(",").map((bound) => bound.trim());
  const against = (bound: string): number | undefined => {
    const limit = bound.match(/\d+/g);
    const numbers = actual.match(/\d+/g) ?? [];
    if (!limit) return undefined;
    return [0, 1, 2].map((index) => Number(numbers[index] ?? 0) - Number(limit[index] ?? 0)).find(Boolean) ?? 0;
  };
  const [above, below] = [against(low) ?? 1, -(against(high) ?? -1)];
  return (above > 0 || (above === 0 && low.startsWith("["))) && (below > 0 || (below === 0 && high.endsWith("]")));
}

function osHolds({ name, text }: XmlElement, context: Activation): boolean {
  const actual = (context.property(name === "family" ? "os.name" : `os.${name}`) ?? "").toLowerCase();
  return unlessNegated(text.toLowerCase(), (wanted) => {
    if (name !== "family") return wanted === actual;
    if (wanted === "unix") return !actual.includes("windows");
    return actual.includes(wanted === "dos" || wanted === "winnt" ? "windows" : wanted);
  });
}
