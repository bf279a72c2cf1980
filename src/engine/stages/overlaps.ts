import { basename } from "node:path";
import { abridged, counted } from "../../diagnostics/counted.ts";
import { BuildError, type Diagnostic, type Log } from "../../diagnostics/diagnostic.ts";
import { F64Field, U32Field } from "../../kernel/entry-table.ts";
import { Correction, type Kernel } from "../../kernel/kernel.ts";
import { readSourceRows } from "../input/content.ts";
import type { Source } from "../input/sources.ts";
import { type Composition, sourceOf } from "./composition.ts";
import { type Findings, firstMatches } from "./relocate.ts";
import type { Chosen } from "./select.ts";

const SHOWN = 5;
const EXAMPLE_LENGTH = 120;
const LEGAL_TEXT = /(^|[/._-])(LICEN[CS]ES?|NOTICES?|COPYING|COPYRIGHT|AL2\.0|ASL2\.0|LGPL2\.1)([-._/]|$)/i;
const DESCRIPTION = /^(META-INF\/)?(MANIFEST\.MF|DEPENDENCIES|README|ABOUT)(\.(txt|md|html))?$/i;
const PROGRAM_INPUT = /\.(class|properties|xml|json|ya?ml|conf|js|so|dll|jar)$/i;

/** A path that two layers hold with different content. */
export interface Conflict {
  readonly path: string;
  readonly winner: Source;
  readonly loser: Source;
}

function checksum(kernel: Kernel, source: Source, row: number): number {
  if (!source.files) return source.table.word(row, U32Field.crc);
  return kernel.crc32(readSourceRows(kernel, source, [row])[0] as Uint8Array, 0);
}

export function findConflicts(kernel: Kernel, composition: Composition): Conflict[] {
  const { table, shadowed, sources, chosen } = composition;
  const conflicts: Conflict[] = [];
  for (let at = 0; at < shadowed.length; at += 3) {
    const [row, layer] = [shadowed[at] as number, shadowed[at + 1] as number];
    const [winner, loser] = [sourceOf(composition, row), sources[layer] as Source];
    const winnerRow = table.word(row, U32Field.origin);
    const loserRow = (chosen[layer] as Chosen).table.word(shadowed[at + 2] as number, U32Field.origin);
    const same =
      winner.table.wide(winnerRow, F64Field.size) === loser.table.wide(loserRow, F64Field.size) &&
      checksum(kernel, winner, winnerRow) === checksum(kernel, loser, loserRow);
    if (!same) conflicts.push({ path: table.name(row), winner, loser });
  }
  return conflicts;
}

/** Manifests, licences and other texts for people. `license.properties` is read by a program. */
function isUnremarkable(path: string): boolean {
  return DESCRIPTION.test(path) || (LEGAL_TEXT.test(path) && !PROGRAM_INPUT.test(path));
}

/** One line for each path: who won, and over whom. */
function outcomes(conflicts: readonly Conflict[]): string[] {
  const lines = new Map<string, string>();
  for (const { path, winner, loser } of conflicts) {
    const line = lines.get(path);
    lines.set(path, line ? `${line}, ${loser.label}` : `${path}: ${winner.label} wins over ${loser.label}`);
  }
  return [...lines.values()];
}

/** The pair of inputs with the most conflicts, and one of their paths. */
function largestOverlap(conflicts: readonly Conflict[]): string {
  const pairs = new Map<string, string[]>();
  for (const { path, winner, loser } of conflicts) {
    const outcome = `${winner.label} wins over ${loser.label}`;
    pairs
      .set(outcome, pairs.get(outcome) ?? [])
      .get(outcome)
      ?.push(path);
  }
  const [outcome, paths] = [...pairs].reduce((largest, pair) => (pair[1].length > largest[1].length ? pair : largest));
  return `${outcome} at ${abridged(paths, 1)}`;
}

/** It names no archive, so that the same overlap in twenty of them is reported once. */
function describeConflicts(conflicts: readonly Conflict[]): Diagnostic {
  const lines = outcomes(conflicts);
  const message = `Inputs differ at ${counted(lines.length, "path")}`;
  if (lines.length <= SHOWN) return { code: "duplicate-entry", message, notes: lines };
  return {
    code: "duplicate-entry",
    message: `${message}, which -X lists; ${largestOverlap(conflicts)}`,
    details: lines,
  };
}

function checkConflicts(kernel: Kernel, composition: Composition, log: Log): void {
  const { output, failOnConflicts } = composition.plan;
  const conflicts = findConflicts(kernel, composition);
  if (failOnConflicts && conflicts.length > 0) {
    throw new BuildError({
      ...describeConflicts(conflicts),
      location: { file: output },
      fix: "Exclude all copies but one, or merge them.",
    });
  }
  const remarkable = conflicts.filter(({ path }) => !isUnremarkable(path));
  if (remarkable.length > 0) log.warn(describeConflicts(remarkable));
}

function warnOfPartialMatches({ plan, chosen }: Composition, findings: Findings, log: Log): void {
  const examples = firstMatches([...chosen.map(({ partialMatches }) => partialMatches), findings.partialMatches]);
  const matches = examples.flatMap((example, rule) =>
    example ? `"${plan.relocations?.[rule]?.from}" in ${JSON.stringify(example.slice(0, EXAMPLE_LENGTH))}` : [],
  );
  if (matches.length === 0) return;
  log.warn({
    code: "relocation-inside-name",
    message: `${counted(matches.length, "relocation pattern")} matched inside a name: ${abridged(matches, SHOWN)}`,
    details: matches.length > SHOWN ? matches : undefined,
    fix: "End each such pattern, and its target, with a dot.",
  });
}

function warnOfCaseClashes({ plan, table, caseClashes }: Composition, log: Log): void {
  const pairs: string[] = [];
  for (let at = 0; at < caseClashes.length; at += 2) {
    pairs.push(`${table.name(caseClashes[at] as number)} and ${table.name(caseClashes[at + 1] as number)}`);
  }
  if (pairs.length === 0) return;
  // Leaves the archive's name out where environments share the clash, so that it is reported once.
  const archive = plan.warnOfOverlaps ? basename(plan.output) : "the archive";
  log.warn({
    code: "case-clash",
    message: `Paths differ only in case, so ${archive} cannot be unpacked on macOS or Windows: ${abridged(pairs, 1)}`,
    details: pairs.length > 1 ? pairs : undefined,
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
  if (composition.plan.warnOfOverlaps || composition.plan.failOnConflicts) checkConflicts(kernel, composition, log);
  warnOfPartialMatches(composition, findings, log);
  warnOfCaseClashes(composition, log);
  noteCorrections(composition, findings, log);
}
