import { type Relocation, Relocator } from "../formats/relocator.ts";
import type { Outputs } from "../plan/outputs.ts";
import type { Layer } from "../plan/plan.ts";
import type { Place } from "./place.ts";
import type { ArchiveConfig, RelocateDependenciesConfig } from "./types.ts";

/** Never relocated: some libraries bundle a few of these classes, and references to the JDK's would move too. */
const PLATFORM = /^(java|javax|jdk|sun|com\/sun|org\/w3c|org\/xml|org\/ietf)(\/|$)/;

/** The slashed packages that hold classes. */
async function packagesOf(outputs: Outputs, layers: readonly Layer[]): Promise<Set<string>> {
  const packages = new Set<string>();
  for (const layer of layers) {
    if (layer.kind !== "archive" && layer.kind !== "folder") continue;
    const select = [{ includes: ["**/*.class"] }, ...(layer.select ?? [])];
    const list =
      layer.kind === "archive" ? outputs.listArchive(layer.path, select) : outputs.listFolder(layer.path, select);
    for (const { path } of await list) {
      const name = /^(?:META-INF\/versions\/\d+\/)?(.*)\/[^/]*$/.exec(path)?.[1];
      if (name && !name.includes("-")) packages.add(name);
    }
  }
  return packages;
}

/** One rule for each outermost package of the dependencies. A package that holds classes of the project stays. */
function prefixRules(config: RelocateDependenciesConfig, theirs: Set<string>, ours: Set<string>): Relocation[] {
  const prefix = config.prefix.replaceAll(".", "/").replace(/\/$/, "");
  const moving = [...theirs].filter((name) => !ours.has(name) && !PLATFORM.test(name)).map((name) => `${name}/`);
  const roots: string[] = [];
  for (const name of moving.sort()) if (!name.startsWith(roots.at(-1) ?? "/")) roots.push(name);
  return roots.map((from) => ({
    from,
    to: `${prefix}/${from}`,
    excludes: [
      ...(config.excludes ?? []),
      ...[...ours].filter((name) => name.startsWith(from)).map((name) => `${name}/*`),
    ],
    skipStrings: config.skipStrings,
  }));
}

/** The archive's own rules, and after them those of `relocateDependencies`. */
export async function relocationsOf(
  { relocations = [], relocateDependencies: rest }: ArchiveConfig,
  place: Place,
  outputs: Outputs,
  layers: { readonly own: readonly Layer[]; readonly dependencies: readonly Layer[] },
): Promise<readonly Relocation[]> {
  for (const [index, rule] of relocations.entries()) {
    const at = place.at("relocations", index);
    if (rule.regex && (rule.includes || rule.excludes)) throw at.error("a regex rule takes no includes or excludes");
    if (!rule.regex && rule.from.includes("*")) {
      throw at
        .at("from")
        .error("this is a prefix, and takes no star", "Narrow it with includes, or set regex to true.");
    }
    if (rule.from === "" && !rule.includes?.length)
      throw at.error("an empty from needs includes that say what to move");
    at.errorContext(() => new Relocator([rule]));
  }
  if (rest === undefined) return relocations;
  const [theirs, ours] = [await packagesOf(outputs, layers.dependencies), await packagesOf(outputs, layers.own)];
  return [...relocations, ...prefixRules(typeof rest === "string" ? { prefix: rest } : rest, theirs, ours)];
}
