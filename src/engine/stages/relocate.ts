import { dirname } from "node:path";
import { F64Field, Flag, STORED, U32Field } from "../../kernel/entry-table.ts";
import { type Levels, Packed, type PartialMatches, type Relocated } from "../../kernel/kernel.ts";
import { allInOrder } from "../failures.ts";
import { throughCache } from "../incremental/relocation-cache.ts";
import { isHuge, streamRow } from "../input/content.ts";
import { SHARD_WEIGHT, shard } from "../threads/shards.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";
import { type Composition, rowsContext } from "./composition.ts";
import { packStream } from "./pack.ts";

/** The relocated entries of one layer. Each record's `item` counts in the rows that were asked for. */
export interface RelocatedLayer extends Relocated {
  /** The file that the records point into. */
  readonly fd: number;
}

export type Findings = Pick<Relocated, "corrections" | "partialMatches">;

/** Deflate saves a few bytes at most of anything shorter, such as the `pom.properties` in every jar. */
const WORTH_DEFLATING = 128;

const RELOCATED_LAYERS: MemoryKind<Promise<RelocatedLayer>> = {};

export function firstMatches(all: readonly PartialMatches[]): PartialMatches {
  const first: string[] = [];
  for (const matches of all) {
    for (let rule = 0; rule < matches.length; rule++) first[rule] ||= matches[rule] as string;
  }
  return first;
}

function joinFindings(all: readonly Findings[]): Findings {
  return {
    corrections: all.reduce((bits, { corrections }) => bits | corrections, 0),
    partialMatches: firstMatches(all.map(({ partialMatches }) => partialMatches)),
  };
}

/** The rows that must be opened, by layer, and apart from them those too large to open whole. */
function findRows(composition: Composition, levels: Levels, verify: boolean): { layers: number[][]; huge: number[] } {
  const { table, plan, sources } = composition;
  const classFlag = plan.relocations?.length ? Flag.class : 0;
  const isZip = plan.format === "zip";
  const storing = levels.others === 0;
  const layers = sources.map((): number[] => []);
  const huge: number[] = [];
  for (let row = 0; row < table.count; row++) {
    const flags = table.word(row, U32Field.flags);
    if (flags & (Flag.directory | Flag.loose)) continue;
    if ((flags & classFlag) === 0) {
      if (!isZip || (flags & Flag.behindHeader) === 0 || table.wide(row, F64Field.size) === 0) continue;
      const stored = table.word(row, U32Field.method) === STORED;
      // As a flag, so that the kernel leaves it alone too when `verify` hands it over.
      if (stored && table.wide(row, F64Field.size) < WORTH_DEFLATING) table.addFlags(row, Flag.keepStored);
      const wrongMethod = stored ? !storing && !table.has(row, Flag.keepStored) : storing;
      if (!wrongMethod && !verify) continue;
      if (isHuge(table, row)) {
        if (verify || !stored) huge.push(row);
        continue;
      }
    }
    layers[table.word(row, U32Field.layer)]?.push(row);
  }
  return { layers, huge };
}

async function relocateRows(
  workspace: Workspace,
  composition: Composition,
  rows: number[],
  levels: Levels,
): Promise<RelocatedLayer> {
  const { table, plan } = composition;
  const spool = workspace.spool(dirname(plan.output));
  const request = { correctMetadata: !plan.mavenExact, levels, verify: workspace.options.verify ?? false, spool };
  // Each shard brings the rules along, and few threads stay even with longer ones.
  const limit = SHARD_WEIGHT * Math.max(1, 8 / workspace.threads);
  const shards = shard(rows, limit, (row) => 4 + table.wide(row, F64Field.size) / 250);
  const progress = workspace.progress[plan.relocations?.length ? "relocating" : "compressing"];
  const results = await allInOrder(
    shards.map(({ items, weight }) =>
      progress.of(
        items.length,
        workspace.run(
          "relocateEntries",
          [table.pick(items), request, plan.relocations ?? []],
          weight,
          rowsContext(composition, items),
        ),
      ),
    ),
  );
  const packed = new Float64Array(results.reduce((sum, result) => sum + result.packed.length, 0));
  let end = 0;
  results.forEach((result, at) => {
    packed.set(result.packed, end);
    for (const last = end + result.packed.length; end < last; end += Packed.length) {
      packed[end + Packed.item] = (packed[end + Packed.item] as number) + (shards[at]?.start as number);
    }
  });
  return { ...joinFindings(results), fd: spool.fd, packed };
}

/** A dependency is relocated once for all plans that want the same entries under the same rules, in any run. */
function relocateLayer(
  workspace: Workspace,
  composition: Composition,
  rows: number[],
  levels: Levels,
  rules: string,
): Promise<RelocatedLayer> {
  const { table, sources } = composition;
  const first = rows[0] as number;
  const archive = sources[table.word(first, U32Field.layer)]?.archive;
  const relocate = (): Promise<RelocatedLayer> => relocateRows(workspace, composition, rows, levels);
  if (!archive) return relocate();
  // The entries' own checksums and sizes stand for their content, so no file's time is ever trusted.
  const bytes = table.identify(rows);
  const key = `${archive.fd}:${rows.length}:${workspace.kernel.crc32(bytes, 0)}:${rules}`;
  const memory = workspace.memory(RELOCATED_LAYERS);
  let relocated = memory.get(key);
  if (!relocated) {
    relocated = composition.plan.relocations?.length
      ? throughCache(workspace, [rules, bytes], rows.length, relocate)
      : relocate();
    memory.set(key, relocated);
  }
  return relocated;
}

async function repackHugeRow(
  workspace: Workspace,
  composition: Composition,
  row: number,
  levels: Levels,
): Promise<void> {
  const { table, plan } = composition;
  const errorContext = rowsContext(composition, [row]);
  const pieces = streamRow(workspace.kernel, table, row, errorContext);
  if (levels.others > 0 || table.word(row, U32Field.method) === STORED) {
    for await (const _ of pieces) workspace.options.signal?.throwIfAborted();
    return;
  }
  const spool = workspace.spool(dirname(plan.output));
  table.adopt(
    row,
    spool.fd,
    await packStream(workspace, { size: table.wide(row, F64Field.size), pieces }, 0, spool, errorContext),
    0,
  );
}

/** Relocates the packed classes, and for a zip brings each entry to the method that it should have there. */
export async function relocateAll(workspace: Workspace, composition: Composition, levels: Levels): Promise<Findings> {
  const { table, plan } = composition;
  const { layers, huge } = findRows(composition, levels, workspace.options.verify ?? false);
  const rules = JSON.stringify([plan.relocations ?? [], plan.mavenExact ?? false, levels]);
  const request = layers
    .filter((rows) => rows.length > 0)
    .map(async (rows) => {
      const relocated = await relocateLayer(workspace, composition, rows, levels, rules);
      const { packed, fd } = relocated;
      for (let at = 0; at < packed.length; at += Packed.length) {
        table.adopt(rows[packed[at + Packed.item] as number] as number, fd, packed, at);
      }
      return relocated;
    });
  const findings = joinFindings(await allInOrder(request));
  for (const row of huge) await repackHugeRow(workspace, composition, row, levels);
  return findings;
}
