import { basename } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import { Wide, Word } from "../kernel/entry-table.ts";
import { Correction, type Kernel } from "../kernel/kernel.ts";
import { type Composition, sourceOf } from "./compose.ts";
import { readSourceRows } from "./content.ts";
import { type Findings, firstMatches } from "./recode.ts";
import type { Chosen } from "./select.ts";
import type { Source } from "./sources.ts";

const UNREMARKABLE =
  /(^|\/)(MANIFEST\.MF|(LICEN[CS]E|NOTICE|COPYING|COPYRIGHT|DEPENDENCIES|README|ABOUT)([-._][^/]*)?)$/i;

/** A path that two layers hold with different content. */
export interface Conflict {
  readonly path: string;
  readonly winner: Source;
  readonly loser: Source;
}

function checksum(kernel: Kernel, source: Source, row: number): number {
  if (!source.files) return source.table.word(row, Word.crc);
  return kernel.crc32(readSourceRows(kernel, source, [row])[0] as Uint8Array, 0);
}

export function findConflicts(kernel: Kernel, composition: Composition): Conflict[] {
  const { table, shadowed, sources, chosen } = composition;
  const conflicts: Conflict[] = [];
  for (let at = 0; at < shadowed.length; at += 3) {
    const [row, layer] = [shadowed[at] as number, shadowed[at + 1] as number];
    const [winner, loser] = [sourceOf(composition, row), sources[layer] as Source];
    const winnerRow = table.word(row, Word.origin);
    const loserRow = (chosen[layer] as Chosen).table.word(shadowed[at + 2] as number, Word.origin);
    const same =
      winner.table.wide(winnerRow, Wide.size) === loser.table.wide(loserRow, Wide.size) &&
      checksum(kernel, winner, winnerRow) === checksum(kernel, loser, loserRow);
    if (!same) conflicts.push({ path: table.name(row), winner, loser });
  }
  return conflicts;
}

function warnOfConflicts(kernel: Kernel, composition: Composition, log: Log): void {
  const lines = findConflicts(kernel, composition)
    .filter(({ path }) => path.endsWith(".class") || !UNREMARKABLE.test(path))
    .map(({ path, winner, loser }) => `${path}: ${winner.label} wins over ${loser.label}`);
  if (lines.length === 0) return;
  log.warn({
    code: "duplicate-entry",
    message: `${lines.length} entries of ${basename(composition.plan.output)} are held by two inputs with different content`,
    notes: lines.slice(0, 3),
    details: lines.slice(3),
  });
}

function warnOfPartialMatches({ plan, chosen }: Composition, findings: Findings, log: Log): void {
  const matches = firstMatches([...chosen.map(({ partialMatches }) => partialMatches), findings.partialMatches]);
  matches.forEach((example, rule) => {
    const pattern = plan.relocations?.[rule]?.from;
    if (!example) return;
    log.warn({
      code: "relocation-inside-name",
      message: `The relocation pattern "${pattern}" also matched inside the name "${example}"`,
      fix: `End the pattern and its target with a dot: "${pattern}."`,
    });
  });
}

function warnOfCaseClashes({ table, caseClashes }: Composition, log: Log): void {
  const pairs: string[] = [];
  for (let at = 0; at < caseClashes.length; at += 2) {
    pairs.push(`${table.name(caseClashes[at] as number)} and ${table.name(caseClashes[at + 1] as number)}`);
  }
  if (pairs.length === 0) return;
  log.warn({
    code: "case-clash",
    message: `Paths differ only in case, so the archive cannot be unpacked on macOS or Windows: ${pairs[0]}`,
    details: pairs.slice(1),
  });
}

function noteCorrections({ chosen }: Composition, { corrections }: Findings, log: Log): void {
  const moved = [
    chosen.some(({ movedVersioned }) => movedVersioned) && "entries under META-INF/versions (C2)",
    corrections & Correction.lambda && "serializable lambdas (C3)",
    corrections & Correction.kotlin && "Kotlin metadata (C3)",
    corrections & Correction.scala && "Scala signatures (C3)",
  ].filter(Boolean);
  if (moved.length > 0) log.notice({ code: "corrected-relocation", message: `Also relocated ${moved.join(", ")}` });
}

/** Gives the warnings and notices that come from putting a plan's entries together. */
export function reportOverlaps(kernel: Kernel, composition: Composition, findings: Findings, log: Log): void {
  if (composition.plan.warnOfOverlaps) warnOfConflicts(kernel, composition, log);
  warnOfPartialMatches(composition, findings, log);
  warnOfCaseClashes(composition, log);
  noteCorrections(composition, findings, log);
}
