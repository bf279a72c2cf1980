import { dirname } from "node:path";
import { Flag, STORED, Wide, Word } from "../kernel/entry-table.ts";
import { type Levels, Packed, type PartialMatches, type Recoded } from "../kernel/kernel.ts";
import { blameRows, type Composition } from "./compose.ts";
import { isHuge, streamRow } from "./content.ts";
import { allInOrder } from "./failures.ts";
import { packStream } from "./pack.ts";
import { throughCache } from "./relocation-cache.ts";
import { SHARD_WEIGHT, shard } from "./shards.ts";
import type { MemoryKind, Workspace } from "./workspace.ts";

/** The recoded entries of one layer. Each record's `item` counts in the rows that were asked for. */
export interface RecodedLayer extends Recoded {
  /** The file that the records point into. */
  readonly fd: number;
}

export type Findings = Pick<Recoded, "corrections" | "partialMatches">;

/** Deflate saves a few bytes at most of anything shorter, such as the `pom.properties` in every jar. */
const WORTH_DEFLATING = 128;

const RECODINGS: MemoryKind<Promise<RecodedLayer>> = {};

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
    const flags = table.word(row, Word.flags);
    if (flags & (Flag.directory | Flag.loose)) continue;
    if ((flags & classFlag) === 0) {
      if (!isZip || (flags & Flag.behindHeader) === 0 || table.wide(row, Wide.size) === 0) continue;
      const stored = table.word(row, Word.method) === STORED;
      // As a flag, so that the kernel leaves it alone too when `verify` hands it over.
      if (stored && table.wide(row, Wide.size) < WORTH_DEFLATING) table.addFlags(row, Flag.keepStored);
      const wrongMethod = stored ? !storing && !table.has(row, Flag.keepStored) : storing;
      if (!wrongMethod && !verify) continue;
      if (isHuge(table, row)) {
        if (verify || !stored) huge.push(row);
        continue;
      }
    }
    layers[table.word(row, Word.layer)]?.push(row);
  }
  return { layers, huge };
}

async function recodeRows(
  workspace: Workspace,
  composition: Composition,
  rows: number[],
  levels: Levels,
): Promise<RecodedLayer> {
  const { table, plan } = composition;
  const spool = workspace.spool(dirname(plan.output));
  const recoding = { correctMetadata: !plan.mavenExact, levels, verify: workspace.options.verify ?? false, spool };
  // Each shard brings the rules along, and few threads stay even with longer ones.
  const limit = SHARD_WEIGHT * Math.max(1, 8 / workspace.threads);
  const shards = shard(rows, limit, (row) => 4 + table.wide(row, Wide.size) / 250);
  const progress = workspace.progress[plan.relocations?.length ? "relocating" : "compressing"];
  const results = await allInOrder(
    shards.map(({ items, weight }) =>
      progress.of(
        items.length,
        workspace.run(
          "recodeEntries",
          [table.pick(items), recoding, plan.relocations ?? []],
          weight,
          blameRows(composition, items),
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

/** A dependency is recoded once for all plans that want the same entries under the same rules, in any run. */
function recodeLayer(
  workspace: Workspace,
  composition: Composition,
  rows: number[],
  levels: Levels,
  rules: string,
): Promise<RecodedLayer> {
  const { table, sources } = composition;
  const first = rows[0] as number;
  const archive = sources[table.word(first, Word.layer)]?.archive;
  const recode = (): Promise<RecodedLayer> => recodeRows(workspace, composition, rows, levels);
  if (!archive) return recode();
  // The entries' own checksums and sizes stand for their content, so no file's time is ever trusted.
  const bytes = table.identify(rows);
  const key = `${archive.fd}:${rows.length}:${workspace.kernel.crc32(bytes, 0)}:${rules}`;
  const memory = workspace.memory(RECODINGS);
  let recoded = memory.get(key);
  if (!recoded) {
    recoded = composition.plan.relocations?.length ? throughCache(workspace, [rules, bytes], recode) : recode();
    memory.set(key, recoded);
  }
  return recoded;
}

async function recodeHugeRow(
  workspace: Workspace,
  composition: Composition,
  row: number,
  levels: Levels,
): Promise<void> {
  const { table, plan } = composition;
  const blame = blameRows(composition, [row]);
  const pieces = streamRow(workspace.kernel, table, row, blame);
  if (levels.others > 0 || table.word(row, Word.method) === STORED) {
    for await (const _ of pieces) workspace.options.signal?.throwIfAborted();
    return;
  }
  const spool = workspace.spool(dirname(plan.output));
  table.adopt(
    row,
    spool.fd,
    await packStream(workspace, { size: table.wide(row, Wide.size), pieces }, 0, spool, blame),
    0,
  );
}

/** Relocates the packed classes, and for a zip brings each entry to the method that it should have there. */
export async function recodeAll(workspace: Workspace, composition: Composition, levels: Levels): Promise<Findings> {
  const { table, plan } = composition;
  const { layers, huge } = findRows(composition, levels, workspace.options.verify ?? false);
  const rules = JSON.stringify([plan.relocations ?? [], plan.mavenExact ?? false, levels]);
  const recoding = layers
    .filter((rows) => rows.length > 0)
    .map(async (rows) => {
      const recoded = await recodeLayer(workspace, composition, rows, levels, rules);
      const { packed, fd } = recoded;
      for (let at = 0; at < packed.length; at += Packed.length) {
        table.adopt(rows[packed[at + Packed.item] as number] as number, fd, packed, at);
      }
      return recoded;
    });
  const findings = joinFindings(await allInOrder(recoding));
  for (const row of huge) await recodeHugeRow(workspace, composition, row, levels);
  return findings;
}
