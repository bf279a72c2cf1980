import { posix } from "node:path";
import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import { compileSelectors, isRegexPattern, normalizeGlob, type Selector } from "../formats/glob.ts";
import { perKey } from "../formats/per-key.ts";
import type { Relocation } from "../formats/relocator.ts";
import { EntryTable, Flag, Word } from "../kernel/entry-table.ts";
import type { Kernel, PartialMatches, Selected, Selection } from "../kernel/kernel.ts";
import type { Plan } from "../plan/plan.ts";
import { blaming } from "./failures.ts";
import { locate, type Source } from "./sources.ts";

export interface Chosen {
  /** Under their output names. `origin` is the row in the source's table. */
  readonly table: EntryTable;
  readonly movedVersioned: boolean;
  readonly partialMatches: PartialMatches;
  /** The same object for every plan that has made this choice from this source, from the second on. */
  readonly shared?: object;
}

const NO_RELOCATIONS = [] as const;

export function targetFolder(into: string | undefined, plan: Plan, label: string): string {
  if (!into) return "";
  const folder = posix.normalize(`./${into.replaceAll("\\", "/")}/`);
  if (!folder.startsWith("../")) return folder === "./" ? "" : folder;
  throw new BuildError({
    code: "path-outside",
    message: `The target path ${into} of ${label} leads outside ${plan.output}`,
    fix: "Give a path inside the output.",
  });
}

/** The slow way, with a string for each entry: for what the kernel's globs cannot express. */
function mapEntries(
  table: EntryTable,
  map: (path: string, isDirectory: boolean) => string | undefined,
): { table: EntryTable; rows: number[] } {
  const rows: number[] = [];
  const names: string[] = [];
  for (let row = 0; row < table.count; row++) {
    const isDirectory = table.has(row, Flag.directory);
    const path = map(table.path(row), isDirectory);
    if (path === undefined || (path === "" && !isDirectory)) continue;
    rows.push(row);
    names.push(isDirectory ? `${path}/` : path);
  }
  return { table: EntryTable.named(names, table, rows), rows };
}

const hasRegex = perKey(({ includes = [], excludes = [] }: Selector): boolean =>
  [...includes, ...excludes].some((pattern) => isRegexPattern(pattern.trim())),
);

const normalized = perKey(
  ({ includes = [], excludes = [] }: Selector): Required<Selector> => ({
    includes: includes.map(normalizeGlob),
    excludes: excludes.map(normalizeGlob),
  }),
);

/** By source table, rules and selection. The first use only leaves a mark, so a build of one archive keeps no copies. */
const selections = new WeakMap<EntryTable, Map<string, Map<string, Selected>>>();

/** The layers of a plan share these objects, and each is spelled out once. */
const keyOf = perKey((part: readonly Relocation[] | Selector) => JSON.stringify(part));

function selectOnce(
  kernel: Kernel,
  table: EntryTable,
  selection: Selection,
  relocations: readonly Relocation[],
): Chosen {
  const byRules = selections.get(table);
  if (!byRules) {
    selections.set(table, new Map());
    const selected = kernel.selectEntries(table, selection, relocations);
    return { ...selected, table: new EntryTable(selected.table) };
  }
  const known = byRules.get(keyOf(relocations)) ?? new Map<string, Selected>();
  byRules.set(keyOf(relocations), known);
  const { layer, selectors, ...others } = selection;
  const key = `${Object.values(others)}${selectors.map(keyOf)}`;
  const shared = known.get(key) ?? kernel.selectEntries(table, selection, relocations);
  known.set(key, shared);
  // Later stages mark rows, so each plan gets its own.
  const own = new EntryTable({ rows: new Uint8Array(shared.table.rows), names: shared.table.names });
  if (own.count > 0 && own.word(0, Word.layer) !== layer) own.fill(Word.layer, layer);
  return { table: own, movedVersioned: shared.movedVersioned, partialMatches: shared.partialMatches, shared };
}

/** Applies one layer's selectors, renaming, target path and modes, and the plan's relocations and selectors. */
export function choose(kernel: Kernel, plan: Plan, source: Source, position: number): Chosen {
  const { layer } = source;
  const tree = layer.kind === "folder" || layer.kind === "archive" ? layer : undefined;
  const selectors = (source.archive && tree?.select) || [];
  const passes = tree?.rename || selectors.some(hasRegex) ? compileSelectors(selectors) : undefined;
  const mapped =
    passes &&
    mapEntries(source.table, (path, isDirectory) => {
      if (!passes(path)) return undefined;
      return tree?.rename ? tree.rename(path, isDirectory) : path;
    });
  const selection = {
    selectors: mapped ? [] : selectors.map(normalized),
    into: targetFolder(layer.into, plan, source.label),
    directories: tree?.directories ?? true,
    moveVersioned: !plan.mavenExact,
    // Java's class loaders cannot escape through such a name, and Shade keeps it.
    allowAbsolute: plan.parents === "inputs" && plan.format === "zip",
    fileMode: layer.fileMode === undefined ? undefined : layer.fileMode & 0o7777,
    directoryMode: layer.directoryMode === undefined ? undefined : layer.directoryMode & 0o7777,
    layer: position,
    flags: layer.kind === "archive" && layer.keepStored ? Flag.keepStored : 0,
  };
  const relocations = (position < plan.layers.length && plan.relocations) || NO_RELOCATIONS;
  const input = (item: number | undefined): Location =>
    locate(source, mapped && item !== undefined ? mapped.rows[item] : item);
  const selected = blaming({ input }, () => selectOnce(kernel, mapped?.table ?? source.table, selection, relocations));
  const { table } = selected;
  for (let row = 0; mapped && row < table.count; row++) {
    table.setWord(row, Word.origin, mapped.rows[table.word(row, Word.origin)] as number);
  }
  if (!plan.select?.length) return selected;
  const kept = compileSelectors(plan.select);
  return { ...selected, table: mapEntries(table, (path) => (kept(path) ? path : undefined)).table, shared: undefined };
}
