import { isRegexPattern } from "../formats/glob.ts";
import { type Relocation, type Rule, toRule } from "../formats/relocator.ts";
import type { TableData } from "./entry-table.ts";
import type { Kernel, PartialMatches, Relocated, RelocationRequest, Selected, Selection } from "./kernel.ts";
import { NameMover } from "./name-mover.ts";

type AddonRules = readonly Rule[] | NameMover["move"];

interface Addon extends Omit<Kernel, "name" | "selectEntries" | "relocateEntries"> {
  selectEntries(table: TableData, selection: Selection, rules: AddonRules): Selected;
  relocateEntries(rows: Uint8Array, request: RelocationRequest, rules: AddonRules): Relocated;
}

const knownRules = new WeakMap<readonly Relocation[], readonly Rule[]>();

/** The addon has no regular expressions, and compares bytes, which class files spell differently beyond U+FFFF. */
function needsJavaScript({ regex, from, to, includes, excludes }: Rule): boolean {
  return (
    regex || [from, to, ...includes, ...excludes].some((text) => isRegexPattern(text) || /[\ud800-\udfff]/.test(text))
  );
}

function withRules<Result extends { partialMatches: PartialMatches }>(
  relocations: readonly Relocation[],
  place: "entry" | "pool",
  call: (rules: AddonRules) => Result,
): Result {
  const rules = knownRules.get(relocations) ?? relocations.map(toRule);
  knownRules.set(relocations, rules);
  if (!rules.some(needsJavaScript)) return call(rules);
  const mover = new NameMover(relocations, place);
  return { ...call(mover.move), partialMatches: mover.partialMatches };
}

export function nativeKernel(file: string): Kernel {
  const module = { exports: {} };
  process.dlopen(module, file);
  const addon = module.exports as Addon;
  return {
    ...addon,
    name: "native",
    selectEntries: (table, selection, relocations) =>
      withRules(relocations, "entry", (rules) => addon.selectEntries(table, selection, rules)),
    relocateEntries: (rows, request, relocations) =>
      withRules(relocations, "pool", (rules) => addon.relocateEntries(rows, request, rules)),
  };
}
