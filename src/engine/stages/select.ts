import { posix } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { compileSelectors, isRegexPattern, normalizeGlob, type Selector } from "../../formats/glob.ts";
import type { Relocation } from "../../formats/relocator.ts";
import { EntryTable, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Kernel, PartialMatches, Selection } from "../../kernel/kernel.ts";
import { perKey, remembered } from "../../memo/per-key.ts";
import type { Plan } from "../../plan/plan.ts";
import { withContext } from "../failures.ts";
import { locate, type Source } from "../input/sources.ts";

export interface Chosen {
  /** Under their output names. `origin` is the row in the source's table. */
  readonly table: EntryTable;
  readonly movedVersioned: boolean;
  readonly partialMatches: PartialMatches;
  /** Other plans with the same selection share this object, so its table is never changed. */
  readonly isShared: boolean;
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

/**
 * By source table, rules and selection. A result is kept from its second use on, so a build of one archive keeps none.
 */
const selections = new WeakMap<EntryTable, Map<string, Map<string, Chosen>>>();

/** The layers of a plan share these objects, so each is serialized once. */
const keyOf = perKey((part: readonly Relocation[] | Selector) => JSON.stringify(part));

function selectOnce(
  kernel: Kernel,
  table: EntryTable,
  selection: Selection,
  relocations: readonly Relocation[],
): Chosen {
  const select = (isShared: boolean): Chosen => {
    const selected = kernel.selectEntries(table, selection, relocations);
    return { ...selected, table: new EntryTable(selected.table), isShared };
  };
  const byRules = selections.get(table);
  if (!byRules) {
    selections.set(table, new Map());
    return select(false);
  }
  const { selectors, ...others } = selection;
  const known = remembered(byRules, keyOf(relocations), () => new Map<string, Chosen>());
  return remembered(known, `${Object.values(others)}${selectors.map(keyOf)}`, () => select(true));
}

/** The same choice with a table that may be changed. */
export function unshared(chosen: Chosen): Chosen {
  if (!chosen.isShared) return chosen;
  const { rows, names } = chosen.table;
  return { ...chosen, table: new EntryTable({ rows: new Uint8Array(rows), names }), isShared: false };
}

const variantsOf = perKey((_shared: Chosen) => new Map<string, Chosen>());

/** The same choice, of which mergers have taken these rows. */
export function withMerged(chosen: Chosen, rows: readonly number[]): Chosen {
  const mark = (): Chosen => {
    const own = unshared(chosen);
    for (const row of rows) own.table.addFlags(row, Flag.merged);
    return { ...own, isShared: chosen.isShared };
  };
  return chosen.isShared ? remembered(variantsOf(chosen), rows.join(), mark) : mark();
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
    allowAbsolute: plan.keepsInputNames === true && plan.format === "zip",
    fileMode: layer.fileMode === undefined ? undefined : layer.fileMode & 0o7777,
    directoryMode: layer.directoryMode === undefined ? undefined : layer.directoryMode & 0o7777,
    flags: layer.kind === "archive" && layer.keepStored ? Flag.keepStored : 0,
  };
  const relocations = (position < plan.layers.length && plan.relocations) || NO_RELOCATIONS;
  const input = (item: number | undefined): Location =>
    locate(source, mapped && item !== undefined ? mapped.rows[item] : item);
  const selected = withContext({ input }, () =>
    selectOnce(kernel, mapped?.table ?? source.table, selection, relocations),
  );
  const { table } = selected;
  for (let row = 0; mapped && row < table.count; row++) {
    table.setWord(row, U32Field.origin, mapped.rows[table.word(row, U32Field.origin)] as number);
  }
  if (!plan.select?.length) return selected;
  const kept = compileSelectors(plan.select);
  return { ...selected, table: mapEntries(table, (path) => (kept(path) ? path : undefined)).table, isShared: false };
}
