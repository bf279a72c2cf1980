import { dirname } from "node:path";
import { abridged, counted } from "../../diagnostics/counted.ts";
import type { Log } from "../../diagnostics/diagnostic.ts";
import { decodeText } from "../../formats/encodings.ts";
import { compileGlobs } from "../../formats/glob.ts";
import { EntryTable, F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Plan } from "../../plan/plan.ts";
import { allInOrder, type ErrorContext } from "../failures.ts";
import { readSourceRows } from "../input/content.ts";
import { locate, type Source } from "../input/sources.ts";
import { SHARD_WEIGHT, shard } from "../threads/shards.ts";
import type { Workspace } from "../workspace.ts";
import { packLooseFiles } from "./pack.ts";

const CLASS_PATH = /^(?:META-INF\/versions\/\d+\/)?(.*)\.class$/s;
const SERVICES = "META-INF/services/";

/** One source's classes by internal name, and a table from which they can be read. */
interface Classes {
  readonly source: Source;
  readonly table: EntryTable;
  readonly rows: Map<string, number[]>;
}

function pruning({ layer }: Source): { readonly keep?: readonly string[] } | undefined {
  return layer.kind === "folder" || layer.kind === "archive" ? layer.prune : undefined;
}

/** Shade never drops a class with a hyphen in its path: `package-info`, and everything under `META-INF/versions`. */
function isUnseenByShade(path: string): boolean {
  return path.includes("-");
}

function internalName(dotted: string): string {
  return dotted.trim().replaceAll(".", "/");
}

function errorContext(source: Source, rows: readonly number[]): ErrorContext {
  return { input: (item) => locate(source, rows[item ?? -1]) };
}

async function findClasses(workspace: Workspace, plan: Plan, source: Source): Promise<Classes> {
  const rows = new Map<string, number[]>();
  for (let row = 0; row < source.table.count; row++) {
    const path = source.table.name(row);
    const name = plan.mavenExact && isUnseenByShade(path) ? undefined : CLASS_PATH.exec(path)?.[1];
    if (name !== undefined && !name.endsWith("-info")) rows.set(name, [...(rows.get(name) ?? []), row]);
  }
  const { files } = source;
  if (!files) return { source, table: source.table, rows };
  const table = new EntryTable({ rows: new Uint8Array(source.table.rows) });
  const loose = new Map([...rows.values()].flat().map((row) => [row, files[row] as (typeof files)[number]]));
  const request = { table, loose, levels: workspace.levels(false), folder: dirname(plan.output) };
  await packLooseFiles(workspace, request, (packed) => errorContext(source, packed));
  return { source, table, rows };
}

/** Each service interface's providers. */
function findServices(workspace: Workspace, sources: readonly Source[]): [string, string[]][] {
  return sources.flatMap((source) => {
    const found = workspace.kernel.findResources(source.table, [`${SERVICES.toLowerCase()}*`]);
    const rows = [...found].filter((row) => source.table.name(row).startsWith(SERVICES));
    return readSourceRows(workspace.kernel, source, rows).map((content, at): [string, string[]] => [
      internalName(source.table.name(rows[at] as number).slice(SERVICES.length)),
      decodeText(content)
        .replace(/#.*/g, "")
        .split(/[\r\n]+/)
        .map(internalName)
        .filter(Boolean),
    ]);
  });
}

/** Adds `roots` and everything that they use to `reached`, a wave of classes at a time. */
async function reach(
  workspace: Workspace,
  all: readonly Classes[],
  reached: Set<string>,
  roots: string[],
): Promise<void> {
  let wave = roots;
  while (wave.length > 0) {
    const fresh = [...new Set(wave)].filter((name) => !reached.has(name));
    for (const name of fresh) reached.add(name);
    const tasks = all.flatMap(({ source, table, rows }) => {
      const wanted = fresh.flatMap((name) => rows.get(name) ?? []).sort((a, b) => a - b);
      return shard(wanted, SHARD_WEIGHT, (row) => 10 + table.wide(row, F64Field.size) / 100).map(({ items, weight }) =>
        workspace.run("classReferences", [table.pick(items)], weight, errorContext(source, items)),
      );
    });
    wave = (await allInOrder(tasks)).flat();
  }
}

/** Shade counts a service as used only if its interface is among the inputs, so it drops JDBC drivers. */
function warnOfLostProviders(lost: readonly (readonly [string, readonly string[]])[], log: Log): void {
  const names = lost.flatMap(([service, providers]) => providers.map((provider) => `${provider} (${service})`));
  if (names.length === 0) return;
  const dotted = [...new Set(names)].map((name) => name.replaceAll("/", "."));
  log.warn({
    code: "provider-minimized",
    message: `Minimizing dropped ${counted(dotted.length, "provider")} of services that kept code uses: ${abridged(dotted, 3)}`,
    details: dotted.length > 3 ? dotted : undefined,
    fix: "Keep them by name: in a POM, with a filter's <includes> and <excludeDefaults>false</excludeDefaults>.",
  });
}

/** Marks the classes in `tables` that nothing reaches. As in Shade, references from excluded classes still count. */
export async function minimize(
  workspace: Workspace,
  plan: Plan,
  sources: readonly Source[],
  tables: readonly EntryTable[],
  log: Log,
): Promise<void> {
  const all = await allInOrder(sources.map((source) => findClasses(workspace, plan, source)));
  const reached = new Set<string>();
  const own = all.flatMap(({ source, rows }) => (pruning(source) ? [] : [...rows.keys()]));
  await reach(workspace, all, reached, own.concat((plan.minimize?.entryPoints ?? []).map(internalName)));
  const kept = all.flatMap(({ source, rows }) => {
    const keeps = compileGlobs(pruning(source)?.keep ?? []);
    return [...rows.keys()].filter((name) => keeps(`${name}.class`));
  });
  await reach(workspace, all, reached, kept);
  const services = findServices(workspace, sources);
  const isHeld = (name: string): boolean => all.some(({ rows }) => rows.has(name));
  for (let before = -1; before < reached.size; ) {
    before = reached.size;
    await reach(
      workspace,
      all,
      reached,
      services.flatMap(([service, providers]) => (reached.has(service) && isHeld(service) ? providers : [])),
    );
  }

  const used = services.filter(([service]) => reached.has(service));
  warnOfLostProviders(
    used.map(([service, providers]) => [service, providers.filter((name) => isHeld(name) && !reached.has(name))]),
    log,
  );

  let dropped = 0;
  all.forEach(({ source, rows }, layer) => {
    if (!pruning(source)) return;
    const unused = new Set([...rows].flatMap(([name, found]) => (reached.has(name) ? [] : found)));
    const table = tables[layer] as EntryTable;
    for (let row = 0; row < table.count; row++) {
      const origin = table.word(row, U32Field.origin);
      if (!unused.has(origin) || isUnseenByShade(source.table.name(origin))) continue;
      table.addFlags(row, Flag.minimized);
      dropped++;
    }
  });
  log.debug(`Minimizing left ${dropped} classes out of ${plan.output}`);
}
